#pragma once

#include "core/fit/likelihood/fit.h"
#include "core/score/model.h"

namespace blockfit {

// Model::source of the user's own models.

/// A problem's rows, split as an equation has them and weighted as one of its models was fitted: what inspecting and
/// steering work on. It is a light value, and any thread may use it.
class Study {
public:
    Study() = default;
    /// Without a model, the rows have only their own weights.
    Study(std::shared_ptr<const Problem> problem, std::shared_ptr<const RowSplit> split, const Model& model = {});

    [[nodiscard]] const Problem& problem() const { return *m_problem; }
    [[nodiscard]] const RowSplit& split() const { return *m_split; }
    /// Whether the model's prediction error is that on the split's held-out rows.
    [[nodiscard]] bool testedOnHeldOut() const { return m_testedOnHeldOut; }

    /// A fair sample of at most `limit` rows, with the weights that fits use.
    [[nodiscard]] Samples sample(std::size_t limit) const;
    /// The given rows, with those weights. Only the columns of `inputs` are sure to be filled.
    [[nodiscard]] Samples rows(std::span<const std::uint32_t> numbers, std::span<const int> inputs) const;
    /// A formula fitted to every row that it can use, by maximum likelihood under the model's kind of noise. The
    /// outliers are the model's, and least squares with those weights gives it its start.
    [[nodiscard]] Fit fitted(const Expression& formula, const FitOptions& options) const;
    /// The places in `numbers` of the rows that the model sets aside.
    [[nodiscard]] std::vector<std::uint32_t> outliersAmong(std::span<const std::uint32_t> numbers) const;

    /// A formula that was fitted so, with its errors. `fitted` is its noise, if that was estimated anew.
    [[nodiscard]] Model measured(Expression formula, Source source, const NoiseEstimate* fitted = nullptr) const;

    bool operator==(const Study&) const = default;

private:
    /// With the inputs that the weights depend on.
    [[nodiscard]] std::vector<int> withOwn(std::span<const int> inputs) const;
    [[nodiscard]] Samples weighted(Samples part) const;
    /// The noise for another formula: without outliers, and not the rounding error that an exact one leaves.
    [[nodiscard]] NoiseEstimate generalNoise() const;

    std::shared_ptr<const Problem> m_problem;
    std::shared_ptr<const RowSplit> m_split;
    Expression m_formula;  ///< Whose predictions the noise is relative to.
    NoiseEstimate m_noise;
    bool m_testedOnHeldOut = false;
};

}  // namespace blockfit
