#include "core/search/final_fit.h"

#include "core/fit/least_squares.h"
#include "core/formula/evaluator.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"

#include <cmath>

namespace blockfit {
namespace {

constexpr int stepsFromACloseStart = 8;
constexpr int stepsForGroups = 100;  // some may never have been fitted

Expression refittedOn(const Expression& formula, const NoiseEstimate& noise, const Samples& samples, int steps,
                      Budget* budget) {
    const std::vector<double> weights =
        fittingWeights(noise, samples, evaluate(formula, samples.inputs, samples.rows()));
    // A step far within the constants' standard errors is not worth a pass.
    const LeastSquaresOptions options{.maxIterations = steps,
                                      .tolerance = 1e-3 / samples.rows(),
                                      .budget = budget,
                                      .weights = weights,
                                      .standardErrors = false};
    return fitLeastSquares(formula, samples, options).expression;
}

/// With the rows that lack only inputs which it does not use.
Expression refittedOnAll(const Expression& formula, const NoiseEstimate& noise, const SearchedRows& rows, int steps,
                         Budget* budget) {
    const std::vector<int> used = formula.variables();
    Samples further = rows.problem.furtherRowsFor(used);
    if (further.rows() == 0) return refittedOn(formula, noise, rows.problem.samples, steps, budget);
    further.append(rows.problem.samples.select(rows.split.firstRows(), used));
    return refittedOn(formula, noise, further, steps, budget);
}

/// Where the search met no outlier, rows that it did not see may still be some. They must stand well clear of the rest.
NoiseEstimate withUnseenOutliers(NoiseEstimate noise, const Expression& formula, const SearchedRows& rows) {
    constexpr double wellClear = 1.3 * outlierDeviations;
    if (noise.exact || noise.kind != NoiseKind::Gaussian || noise.outliers > 0 ||
        rows.seen.size() == rows.problem.samples.rows())
        return noise;
    NoiseEstimate strict = noise;
    strict.outlierLimit = wellClear;
    if (!outlierRows(formula, strict, rows.ledger.training()).empty()) return noise;
    strict.outliers = outlierRows(formula, strict, rows.problem.samples).size();
    // Had mistakes been commoner than this, the search would have met one. More are where the formula fails.
    constexpr double mostInAsManyRows = 5;
    const double mostByChance =
        mostInAsManyRows * static_cast<double>(rows.problem.samples.rows()) / static_cast<double>(rows.seen.size());
    return strict.outliers > 0 && static_cast<double>(strict.outliers) <= mostByChance ? strict : noise;
}

Expression withEveryGroupFitted(Expression formula, const NoiseEstimate& noise, const SearchedRows& rows,
                                Budget* budget) {
    // Until a group has its own constants, its rows would pass for outliers.
    if (rows.seen.size() < rows.problem.samples.rows())
        formula = refittedOn(formula, {}, rows.problem.samples, stepsForGroups, budget);
    return refittedOnAll(formula, noise, rows, stepsForGroups, budget);
}

Expression withSharedConstantsHeld(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes) node.fitted = false;
    return Expression(std::move(nodes));
}

/// The formula `from`, with each group's constants as far on their way to those of `to` as the constraints allow.
Expression withGroupsMovedTowards(const Expression& from, const Expression& to, const SearchedRows& rows) {
    constexpr int halvings = 10;
    const std::vector<Node> starts = groupParametersOf(from);
    const std::vector<Node> ends = groupParametersOf(to);
    const auto valueAt = [&](std::size_t parameter, std::size_t group, double share) {
        return std::lerp(starts[parameter].byGroup.all()[group], ends[parameter].byGroup.all()[group], share);
    };
    Columns values(starts.size());
    for (std::size_t group = 0; group < starts.front().byGroup.all().size(); ++group) {
        const auto unmetAt = [&](double share) {
            Expression own = from;
            for (std::size_t k = 0; k < starts.size(); ++k)
                own = withParameter(own, starts[k].name, valueAt(k, group, share), true);
            return unmetConstraintsOf(own, rows);
        };
        const int atEnd = unmetAt(1);
        const int atStart = atEnd == 0 ? 0 : unmetAt(0);
        double share = atEnd > atStart ? 0 : 1;
        for (int i = 1; i <= halvings && atEnd > atStart; ++i)
            if (const double further = share + std::exp2(-i); unmetAt(further) <= atStart) share = further;
        for (std::size_t k = 0; k < starts.size(); ++k) values[k].push_back(valueAt(k, group, share));
    }
    Expression moved = from;
    for (std::size_t k = 0; k < starts.size(); ++k)
        if (starts[k].byGroup.fitted())
            moved = withGroupValues(moved, starts[k].name, groupInputOf(from), std::move(values[k]));
    return moved;
}

/// Groups that the search did not see need their own constants even where a free fit would cross a constraint.
Expression refittedByGroup(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    Expression free = withEveryGroupFitted(ranked.expression, ranked.noise, rows, budget);
    if (unmetConstraintsOf(free, rows) <= ranked.unmet) return free;
    const Expression own = withEveryGroupFitted(withSharedConstantsHeld(ranked.expression), ranked.noise, rows, budget);
    const Expression moved = withGroupsMovedTowards(ranked.expression, own, rows);
    return unmetConstraintsOf(moved, rows) <= ranked.unmet ? moved : ranked.expression;
}

}  // namespace

FinalFit finalFitOf(const Ranked& ranked, const SearchedRows& rows, Budget* budget) {
    FinalFit fit{ranked.expression, NoiseEstimate(ranked.noise)};
    if (hasGroupParameters(fit.formula)) {
        if (!ranked.asItStands) fit.formula = refittedByGroup(ranked, rows, budget);
        return fit;
    }
    if (budget != nullptr && budget->spent()) return fit;
    fit.noise = withUnseenOutliers(fit.noise, fit.formula, rows);
    if (ranked.asItStands || fit.noise.exact) return fit;
    Expression refitted = refittedOnAll(fit.formula, fit.noise, rows, stepsFromACloseStart, budget);
    if (unmetConstraintsOf(refitted, rows) <= ranked.unmet) fit.formula = std::move(refitted);
    return fit;
}

}  // namespace blockfit
