#pragma once

#include "core/score/objective.h"

namespace blockfit {

/// What is known of the rows of an objective besides their numbers.
struct RowContext {
    std::vector<Label> labels;  ///< With a code for each of those rows.
    bool hasErrorBars = false;
};

/// What the residuals of a formula are, and how that is known.
struct Residuals {
    enum class Kind {
        // Noise, on positive evidence:
        WithinErrorBars,
        WithinReplicates,
        NoPatternOnCloseRows,
        // Not known:
        RowsTooFarApart,
        // Not noise:
        AboveErrorBars,
        AboveReplicates,
        ByLabel,
        TrendAlongInput,
        CycleAlongInput,
        NeighboursAgree,
        RowsDeviateTogether,
        PileAtExtremes
    };

    Kind kind = Kind::RowsTooFarApart;
    int index = 0;    ///< Of the label or input that it concerns.
    double size = 0;  ///< A ratio to the error bars or the replicates' scatter, a share of the variance, or a lag.
    std::uint32_t worstRow = 0;  ///< Where a pattern is strongest.

    [[nodiscard]] bool areNoise() const { return kind < Kind::RowsTooFarApart; }
    [[nodiscard]] bool havePattern() const { return kind > Kind::RowsTooFarApart; }
};

/// Looks for a pattern in the residuals of an inexact formula, and then for evidence that they are noise: finding no
/// pattern is such evidence only if the rows lie close enough together for one to have shown.
[[nodiscard]] Residuals examineResiduals(const Objective& objective, const Ranked& model, const RowContext& context);

}  // namespace blockfit
