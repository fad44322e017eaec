#include "core/search/verdict.h"

#include "core/base/indices.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/engines/precision.h"
#include "core/fit/logistic.h"
#include "core/notation/print.h"
#include "core/problem/value_text.h"
#include "core/score/branches.h"
#include "core/score/lookalikes.h"
#include "core/score/series.h"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <set>

namespace blockfit {
namespace {

std::string placeOf(std::uint32_t seenRow, const SearchedRows& rows) {
    return fmt::format("{} {}", rows.problem.lines.empty() ? "row" : "line", rows.problem.lineOf(rows.seen[seenRow]));
}

/// With the digits that tell places apart within the input's range.
std::string valueNear(const Residuals& residuals, const SearchedRows& rows) {
    constexpr int digitsInRange = 4;
    return valueText(rows.archive.training().inputs[residuals.index][residuals.worstRow],
                     rows.problem.inputs[residuals.index], digitsInRange);
}

/// Whether an input's few whole values are more likely names than amounts, as those of a subject are.
bool looksLikeALabel(int input, const SearchedRows& rows) {
    const std::vector<double>& values = rows.archive.training().inputs[input];
    const std::set<double> levels(values.begin(), values.end());
    constexpr std::size_t fewestRowsInAGroup = 3;
    return rows.problem.inputs[rows.archive.objective().origins().inputOf(input)].groups.empty() && levels.size() > 3 &&
           fewestRowsInAGroup * levels.size() <= values.size() && std::ranges::all_of(levels, isInteger) &&
           *levels.rbegin() - *levels.begin() < static_cast<double>(levels.size());
}

std::string groundsFor(const Residuals& residuals, const SearchedRows& rows) {
    using Kind = Residuals::Kind;
    const Problem& problem = rows.problem;
    const std::string size = numberText(residuals.size, 2);
    const auto input = [&] { return problem.inputs[residuals.index].name; };
    switch (residuals.kind) {
    case Kind::WithinErrorBars:
        return fmt::format("The residuals are {} times their error bars, and show no pattern.", size);
    case Kind::WithinReplicates:
        return "The residuals are no larger than the scatter of the replicates, and show no pattern.";
    case Kind::NoPatternOnCloseRows:
        return "The residuals show no pattern, and the rows are dense enough to have revealed one.";
    case Kind::RowsTooFarApart:
        if (rows.archive.best().noise.kind == NoiseKind::YesOrNo)
            return "The residuals show no pattern, but too few of the outcomes were in doubt for one to show.";
        return "The residuals show no pattern, but the rows are too few or too far apart to tell whether they are "
               "noise. Error bars or replicates would tell.";
    case Kind::AboveErrorBars: return fmt::format("The residuals are {} times their error bars.", size);
    case Kind::AboveReplicates: return fmt::format("The residuals are {} times the scatter of the replicates.", size);
    case Kind::ByLabel:
        return fmt::format("The column '{}' explains {:.0f}% of the scatter that is left: its groups differ.",
                           problem.labels[residuals.index].name, 100 * residuals.size);
    case Kind::TrendAlongInput:
        if (constexpr double largeShare = 0.25; residuals.size > largeShare && looksLikeALabel(residuals.index, rows))
            return fmt::format(
                "The column '{}' explains {:.0f}% of the scatter that is left. If it is a label, its groups differ.",
                input(), 100 * residuals.size);
        return fmt::format("A pattern remains in the residuals along '{}', most clearly near {} ({}).", input(),
                           valueNear(residuals, rows), placeOf(residuals.worstRow, rows));
    case Kind::CycleAlongInput:
        return fmt::format("A pattern remains in the residuals: it repeats every {} values of '{}'.", size, input());
    case Kind::NeighboursAgree:
        return fmt::format("A pattern remains: neighbouring rows deviate alike, most clearly around {}.",
                           placeOf(residuals.worstRow, rows));
    case Kind::RowsDeviateTogether:
        return fmt::format("Some rows deviate far and together, most of all {}.", placeOf(residuals.worstRow, rows));
    case Kind::PileAtExtremes:
        return "The residuals pile up at their extremes, unlike noise. Two branches, by a switch that no column "
               "records, "
               "or a sinusoid too fast for the rows would do that.";
    case Kind::BranchesByDirection:
        return fmt::format("The rows form two branches, which follow the direction in which '{0}' is swept. No formula "
                           "in '{0}' alone can meet both. To fit them, derive the column step({1} - lag({1})) and "
                           "group by it.",
                           input(), problem.inputs[residuals.index].symbol);
    case Kind::OutliersInARun:
        return fmt::format("The rows that were set aside are no scattered mistakes: they follow each other, from about "
                           "{}. They are a second branch or an episode, which the formula does not describe.",
                           placeOf(residuals.worstRow, rows));
    case Kind::OutliersOnACurve:
        return "The rows form two branches: those that were set aside are no scattered mistakes, but lie on a curve of "
               "their own, which the formula does not describe.";
    }
    return {};
}

/// Whether the rows are enough for a search to have met some part of a relation: five values of each input, in any
/// three of them.
bool coverTheirInputs(const Objective& objective) {
    constexpr double valuesOfAnInput = 5;
    constexpr std::size_t inputsOfAPart = 3;
    const std::size_t inputs = objective.origins().inputs();
    return inputs == 1 || static_cast<double>(objective.neighbours().designPoints().count) >=
                              std::pow(valuesOfAnInput, std::min(inputs, inputsOfAPart));
}

/// On a few rows, an intricate formula's values look like noise. A measured target is then likely to be noise, but one
/// with more digits than an instrument gives is as likely to follow a formula that has not been found.
bool showNoRelation(const Residuals& ofConstant, const Objective& objective) {
    return !ofConstant.havePattern() &&
           (ofConstant.areNoise() || coverTheirInputs(objective) || !looksComputed(objective.samples().target));
}

void judgeConstant(Summary& summary, const Residuals& residuals, const SearchedRows& rows) {
    const Objective& objective = rows.archive.objective();
    if (residuals.havePattern()) {
        summary.grounds = groundsFor(residuals, rows);
    } else if (rows.problem.incomplete.hasCensoredRows()) {
        summary.grounds = "The measured rows show no relation, but censoring can hide one. To test a formula on all "
                          "the rows, fit it.";
    } else {
        if (showNoRelation(residuals, objective)) summary.finding = Finding::NoRelation;
        if (!residuals.areNoise() && !coverTheirInputs(objective))
            summary.grounds =
                fmt::format("No formula that was tried beats a constant, but {} in {} are too few to rule "
                            "out an intricate one. More rows would tell.",
                            countText(rows.seen.size(), "row"), countText(objective.origins().inputs(), "input"));
    }
}

/// By the rule of three, n rows without an exception leave room for 3 in n, at 95% confidence.
std::string groundsOfSeparation(const Model& model, const SearchedRows& rows) {
    const std::size_t count = rows.problem.samples.rows();
    return fmt::format(
        "It separates the two outcomes on all {}. That does not show that the boundary is sharp: one new "
        "row in {} or so could still fall on the wrong side, and the rows do not fix {}.",
        countText(count, "row"), std::max<std::size_t>(count / 3, 2),
        logitOf(model.expression) ? "how steep the curve is" : "where in their gap the step lies");
}

void noteChance(std::vector<std::string>& notes, const Ranked& ranked, const SearchedRows& rows) {
    if (ranked.source == Source::LogisticLink && logitOf(ranked.expression))
        notes.emplace_back(
            "The constants are shrunk by a weak Cauchy prior, as in ridge regression. It keeps them finite "
            "where the outcomes separate.");
    else if (ranked.noise.kind == NoiseKind::YesOrNo && !rows.functions.allows(Op::Exp))
        notes.emplace_back(
            "A chance must stay within 0 and 1, which few formulas do without exp. Allow that function.");
}

void noteLookalikes(std::vector<std::string>& notes, const std::vector<int>& used, const SearchedRows& rows) {
    const std::vector<int> all = indicesBelow(rows.problem.inputs.size());
    std::set<int> told;
    for (const int input : used) {
        if (told.contains(input)) continue;
        std::vector<std::string> names;
        for (const int other : lookalikesOf(input, rows.archive.rows(), all)) {
            names.push_back("'" + rows.problem.inputs[other].name + "'");
            told.insert(other);
        }
        constexpr std::size_t mostNamed = 8;
        if (!names.empty())
            notes.push_back(fmt::format("'{}' moves in step with {}, so the rows cannot tell which of them matters.",
                                        rows.problem.inputs[input].name, shortListText(names, mostNamed)));
    }
}

void noteThinEvidence(std::vector<std::string>& notes, const Ranked& ranked, const SearchedRows& rows) {
    const Objective& objective = rows.archive.objective();
    const DesignPoints& designPoints = objective.neighbours().designPoints();
    if (designPoints.onlyCopies && rows.seen.size() == rows.problem.samples.rows())
        notes.push_back(fmt::format("Only {} of the {} rows are distinct. The copies were not counted as evidence.",
                                    designPoints.count, rows.seen.size()));
    else if (designPoints.onlyCopies)
        notes.emplace_back("Some rows are copies of others. The copies were not counted as evidence.");
    if (const std::optional<int> input = ranked.saturatedInput;
        input && !ranked.noise.exact && looksLikeALabel(*input, rows))
        notes.push_back(fmt::format("The column '{}' explains the scatter only by a constant for each of its values. "
                                    "If it is a label, its groups differ.",
                                    rows.problem.inputs[objective.origins().inputOf(*input)].name));
    else if (input)
        notes.push_back(fmt::format("'{}' takes only {} values, and the formula has enough constants to meet them all. "
                                    "It may not hold between them.",
                                    rows.problem.inputs[objective.origins().inputOf(*input)].name,
                                    objective.levels().of(*input)));
    const std::set<double> targets(objective.samples().target.begin(), objective.samples().target.end());
    if (ranked.noise.exact && targets.size() > 1 && std::ssize(targets) <= ranked.expression.size() &&
        2 * targets.size() <= designPoints.count)
        notes.push_back(fmt::format("Only {} values of '{}' were met, and a formula this long could meet any so few. "
                                    "It may not hold between the rows.",
                                    targets.size(), rows.problem.target.name));
}

/// What the constraints cost, if the rows clearly go against them.
void noteRefusal(std::vector<std::string>& notes, const Ranked& ranked, const SearchedRows& rows) {
    constexpr double clearly = 10;
    const std::optional<Ranked>& refused = rows.archive.bestRefused();
    if (!refused || ranked.unmet > 0 || refused->noise.nats + refused->cost > ranked.length() - clearly) return;
    const std::vector<std::string> unmet =
        rows.archive.objective().assumptions().constraints.unmetBy(refused->expression);
    notes.push_back(fmt::format(
        "A formula that ranks better, with {:.2g} times the error, was refused: it was not shown that it {}.",
        refused->error / ranked.error, listText(unmet)));
}

/// The user may have named a parameter that only another formula has.
void noteIdleChoices(std::vector<std::string>& notes, const Ranked& ranked, const Knowledge& known) {
    std::vector<std::string> idle = known.shared;
    idle.insert(idle.end(), known.byGroup.begin(), known.byGroup.end());
    idle.insert(idle.end(), known.random.begin(), known.random.end());
    for (const ParameterRange& bound : known.parameters) idle.push_back(bound.name);
    std::erase_if(idle, [&](const std::string& name) {
        return std::ranges::count(ranked.expression.nodes(), ParameterName(name), &Node::name) > 0;
    });
    if (!idle.empty())
        notes.push_back(fmt::format(
            "The formula has no parameter called {}, so what was asked of that had no effect on it.", listText(idle)));
}

}  // namespace

bool hasEarnedVerdict(const Archive& archive) {
    const Residuals& residuals = archive.residuals();
    return archive.best().expression.variables().empty() ? showNoRelation(residuals, archive.objective())
                                                         : residuals.areNoise();
}

void giveVerdict(Summary& summary, const Ranked& ranked, const Model& model, const SearchedRows& rows) {
    const std::vector<int> used = model.expression.variables();
    summary.finding = Finding::Approximate;
    const int phases = rows.archive.objective().sinusoids().sightOf(ranked.form).fewestPhases;
    if (model.noise.exactOnEveryRow() && phases > 2 && phases <= model.expression.size()) {
        summary.grounds = fmt::format("It meets every row, but only by passing through a pattern that repeats after {} "
                                      "values. It may not hold between them.",
                                      phases);
    } else if (model.noise.exactOnEveryRow() && isTruncatedSeries(ranked, rows.archive.objective())) {
        summary.grounds = "It is very close on every row, but as a series is: by many constants, which each add a few "
                          "digits. It may not hold beyond the rows.";
    } else if (model.noise.exactOnEveryRow()) {
        summary.finding = Finding::Exact;
    } else if (model.noise.exact) {
        summary.grounds = "It is exact on every row but the outliers.";
        if (const auto branch = secondBranchOf(rows.archive.objective(), ranked, rows.archive.context()))
            summary.grounds += " " + groundsFor(*branch, rows);
    } else if (ranked.noise.exact) {
        summary.grounds = fmt::format("It is exact on the {} that the search saw, but not on all the others.",
                                      countText(rows.seen.size(), "row"));
    } else if (model.noise.kind == NoiseKind::YesOrNo && separatingValueOf(model.expression, rows.problem.samples)) {
        summary.grounds = groundsOfSeparation(model, rows);
    } else if (const Residuals residuals = examineResiduals(rows.archive.objective(), ranked, rows.archive.context());
               used.empty()) {
        judgeConstant(summary, residuals, rows);
    } else {
        summary.grounds = groundsFor(residuals, rows);
        if (residuals.areNoise() && !ranked.saturatedInput) summary.finding = Finding::WithinNoise;
    }
    noteChance(summary.notes, ranked, rows);
    noteRefusal(summary.notes, ranked, rows);
    noteIdleChoices(summary.notes, ranked, rows.problem.knowledge);
    noteLookalikes(summary.notes, used, rows);
    noteThinEvidence(summary.notes, ranked, rows);
}

}  // namespace blockfit
