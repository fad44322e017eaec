#include "core/search/verdict.h"

#include "core/base/indices.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/notation/print.h"
#include "core/problem/value_text.h"
#include "core/score/lookalikes.h"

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
        return "The residuals show no pattern, and the rows lie close enough together for a smooth one to show.";
    case Kind::RowsTooFarApart:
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
        return "The residuals pile up at their extremes, unlike noise. A sinusoid too fast for the rows, or a switch "
               "that no column records, would do that.";
    }
    return {};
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

void giveVerdict(Summary& summary, const Ranked& ranked, const Model& model, const SearchedRows& rows) {
    const std::vector<int> used = model.expression.variables();
    summary.finding = Finding::Approximate;
    const int phases = rows.archive.objective().sinusoids().sightOf(ranked.form).fewestPhases;
    if (model.noise.exactOnEveryRow() && phases > 2 && phases <= model.expression.size()) {
        summary.grounds = fmt::format("It meets every row, but only by passing through a pattern that repeats after {} "
                                      "values. It may not hold between them.",
                                      phases);
    } else if (model.noise.exactOnEveryRow()) {
        summary.finding = Finding::Exact;
    } else if (model.noise.exact) {
        summary.grounds = "It is exact on every row but the outliers.";
    } else if (ranked.noise.exact) {
        summary.grounds = fmt::format("It is exact on the {} that the search saw, but not on all the others.",
                                      countText(rows.seen.size(), "row"));
    } else {
        const Residuals residuals = examineResiduals(rows.archive.objective(), ranked, rows.archive.context());
        if (used.empty() && !residuals.havePattern() && rows.problem.incomplete.hasCensoredRows())
            summary.grounds = "The measured rows show no relation, but censoring can hide one. To test a formula on "
                              "all the rows, fit it.";
        else if (used.empty() && !residuals.havePattern())
            summary.finding = Finding::NoRelation;
        else
            summary.grounds = groundsFor(residuals, rows);
        if (!used.empty() && residuals.areNoise() && !ranked.saturatedInput) summary.finding = Finding::WithinNoise;
    }
    noteRefusal(summary.notes, ranked, rows);
    noteIdleChoices(summary.notes, ranked, rows.problem.knowledge);
    noteLookalikes(summary.notes, used, rows);
    noteThinEvidence(summary.notes, ranked, rows);
}

}  // namespace blockfit
