#pragma once

#include "core/score/objective.h"

namespace blockfit {

/// What is known of the rows of an objective besides their numbers.
struct RowContext {
    std::vector<Label> labels;  ///< With a code for each of those rows.
    bool hasErrorBars = false;
    std::vector<std::uint32_t> places;  ///< Of each of those rows in the file. Empty if their order is not known.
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
        PileAtExtremes,
        BranchesByDirection,
        OutliersInARun,
        OutliersOnACurve
    };

    Kind kind = Kind::RowsTooFarApart;
    int index = 0;  ///< Of the label or input that it concerns.
    /// A ratio to the error bars or the replicates' scatter, a share of the variance, a lag, or a number of rows.
    double size = 0;
    std::uint32_t worstRow = 0;  ///< Where a pattern is strongest.

    [[nodiscard]] bool areNoise() const { return kind < Kind::RowsTooFarApart; }
    [[nodiscard]] bool havePattern() const { return kind > Kind::RowsTooFarApart; }
};

/// The critical z score, Bonferroni-corrected for so many tests: a false alarm on about one table in 300.
[[nodiscard]] double criticalZ(std::size_t tests);

/// Whether rows lie close enough together for misfit to have shown. A misfit as smooth as the formula itself would make
/// neighbours agree as their predictions do, so the agreement that the residuals may have, over that of the
/// predictions, bounds its share of them. Both are correlations over so many links, after a fit of so many numbers.
[[nodiscard]] bool misfitWouldShow(double ofResiduals, double ofPredictions, double links, double numbers);

/// Looks for a pattern in the residuals of an inexact formula, and then for evidence that they are noise: finding no
/// pattern is such evidence only if the rows lie close enough together for one to have shown.
[[nodiscard]] Residuals examineResiduals(const Objective& objective, const Ranked& model, const RowContext& context);

}  // namespace blockfit
