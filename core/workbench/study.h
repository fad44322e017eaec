#pragma once

#include "core/score/summary.h"
#include "core/search/options.h"

namespace blockfit {

/// A problem with its rows split and weighted as a search had them: what inspecting and steering work on.
/// Making one takes time in proportion to the rows, so keep it. It never changes, and any thread may use it.
class Study {
public:
    /// Of the options, only the seed and the held-out share matter.
    Study(std::shared_ptr<const Problem> problem, const SearchOptions& options);
    /// After a search: fits also follow its noise estimate, and leave out its outliers.
    Study(std::shared_ptr<const Problem> problem, const SearchOptions& options, const Summary& summary);

    [[nodiscard]] const Problem& problem() const { return *m_problem; }
    [[nodiscard]] const RowSplit& split() const { return m_split; }
    /// `options` with the seed and the held-out share that give this split.
    [[nodiscard]] SearchOptions withSameSplit(SearchOptions options) const;

    /// A fair sample of at most `limit` training rows, with the weights that fits use.
    [[nodiscard]] Samples trainingRows(std::size_t limit = SIZE_MAX) const;
    /// The given rows of the problem, with those weights. The columns of all inputs but `inputs` are left empty, which
    /// saves time on a wide table.
    [[nodiscard]] Samples rows(std::span<const std::uint32_t> numbers, std::span<const int> inputs) const;
    /// The numbers of trainingRows().
    [[nodiscard]] std::span<const std::uint32_t> trainingNumbers(std::size_t limit = SIZE_MAX) const;

private:
    std::shared_ptr<const Problem> m_problem;
    std::uint64_t m_seed;
    double m_heldOutShare;
    RowSplit m_split;
    std::vector<double> m_noiseWeights;  ///< Empty where the problem's own weights serve.
};

}  // namespace blockfit
