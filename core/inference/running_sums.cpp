#include "core/inference/running_sums.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// Whether the new values are the fitted ones, wherever both tables have a row. Their headers may differ in length.
bool repeatsFittedRows(const Problem& problem, std::span<const double> fitted, const Table& table,
                       std::span<const double> values) {
    const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::max(std::abs(a), std::abs(b)); };
    // The first fitted row has no more rows above it than lines.
    for (std::size_t first = 0; !fitted.empty() && first < std::min(values.size(), problem.lineOf(0)); ++first) {
        bool agrees = same(values[first], fitted[0]);
        for (std::size_t row = 1; agrees && row < fitted.size(); ++row) {
            const std::size_t line = table.lines[first] + problem.lineOf(row) - problem.lineOf(0);
            const auto found = std::ranges::lower_bound(table.lines, line);
            agrees =
                found == table.lines.end() || *found != line || same(values[found - table.lines.begin()], fitted[row]);
        }
        if (agrees) return true;
    }
    return false;
}

bool hasOnlyNewGroups(const Problem& problem, const Table& table, int column) {
    if (column < 0) return false;
    const std::string& name = table.columns[column].name;
    std::set<std::string> known;
    if (const auto label = std::ranges::find(problem.labels, name, &Label::name); label != problem.labels.end())
        known.insert(label->levels.begin(), label->levels.end());
    if (const auto input = std::ranges::find(problem.inputs, name, &Variable::name); input != problem.inputs.end())
        known.insert(input->groups.begin(), input->groups.end());
    return !known.empty() && std::ranges::none_of(table.labelsIn(column),
                                                  [&](const std::string& label) { return known.contains(label); });
}

}  // namespace

bool sumsStartAsFitted(const Problem& problem, const Variable& variable, const TracedColumn& traced, const Table& table,
                       int column) {
    if (std::ranges::all_of(traced.sums, [&](int group) { return hasOnlyNewGroups(problem, table, group); }))
        return true;
    const auto input = static_cast<std::size_t>(std::ranges::find(problem.inputs, variable) - problem.inputs.begin());
    const Samples& rows = problem.samples;
    return repeatsFittedRows(problem, input < rows.inputs.size() ? rows.inputs[input] : rows.target, table,
                             table.columns[column].values);
}

}  // namespace blockfit
