#pragma once

#include "core/problem/design_points.h"
#include "core/project/study.h"
#include "core/score/objective.h"
#include "core/score/summary.h"

#include <optional>
#include <span>
#include <stop_token>

namespace blockfit {

/// Enough rows to compare alternatives on; the one chosen is then refitted on all.
constexpr std::size_t rowsForComparing = 2000;

/// The rows on which alternative formulas are fitted and ranked.
struct Comparison {
    Samples weighted;
    Objective objective;

    explicit Comparison(const Study& study)
        : Comparison(study, firstRowsOfFewGroups(study.problem(), study.split(), rowsForComparing)) {}

private:
    Comparison(const Study& study, std::span<const std::uint32_t> rows);
};

/// How one model stands among others, all on the same rows.
struct ModelStanding {
    std::size_t parameters = 0;  ///< Fitted values: one by group counts once for each group.
    /// By the objective, behind the best that meets the constraints: the logarithm of the odds against it.
    double natsBehind = 0;
    bool meetsConstraints = true;
    double aicc = 0;                       ///< Infinite if the rows are too few for so many parameters.
    std::optional<double> validatedError;  ///< RMS. None if a row alone decides a constant.
};

struct Standings {
    std::vector<ModelStanding> models;
    /// Whether the errors are those on held-out rows. Otherwise each row was left out of the constants' fit in turn.
    bool heldOut = false;
    std::size_t rowsForEvidence = 0;
};

/// The AICc is by each model's own kind of noise, without the rows that the study's model sets aside. It passes over
/// the rows once for each model. The shapes that the `search` weighed keep the odds that it gave them. After a stop
/// the list is incomplete.
[[nodiscard]] Standings standingsOf(const Study& study, std::span<const Model> models, const Summary& search = {},
                                    const std::stop_token& stop = {});

}  // namespace blockfit
