#pragma once

#include "core/problem/problem.h"
#include "core/score/domain.h"

namespace blockfit {

/// Carries any values on a table's rows over to probes between them, with the uncertainty of that. It is Kriging on the
/// nearest rows, with a Matérn kernel whose variance comes from how well those rows predict each other.
class BetweenRows {
public:
    BetweenRows(const Samples& rows, const Domain& domain);

    /// Throughout the domain if the rows fill it, and else between neighbouring rows.
    [[nodiscard]] const Columns& probes() const { return m_probes; }
    [[nodiscard]] bool fillsDomain() const { return m_fillsDomain; }

    struct Estimate {
        double value = 0;
        double deviation = 0;
    };
    /// For each probe. `values` has one for each row.
    [[nodiscard]] std::vector<Estimate> estimatesOf(std::span<const double> values) const;

private:
    /// How the value at one place is predicted.
    struct Stencil {
        std::vector<std::uint32_t> nodes;  ///< The nearest first.
        std::vector<double> weights;
        double deviation = 0;  ///< Under the kernel's unit variance.

        [[nodiscard]] double of(std::span<const double> atNodes) const;
    };
    class Nodes;

    std::vector<std::uint32_t> m_rows;  ///< The nodes: distinct rows, and not too many.
    Columns m_probes;
    bool m_fillsDomain = true;
    std::vector<Stencil> m_leftOut;  ///< For each node, from the others.
    std::vector<Stencil> m_atProbes;
};

}  // namespace blockfit
