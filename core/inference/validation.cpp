#include "core/inference/validation.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/formula/evaluator.h"
#include "core/inference/rounding.h"
#include "core/notation/print.h"
#include "core/problem/design_points.h"
#include "core/problem/table_problem.h"
#include "core/problem/value_text.h"
#include "core/search/folds.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostGroupsNamed = 4;

struct FoldPlan {
    Validation validation;  ///< With no fold ended.
    std::vector<std::vector<std::uint32_t>> rows;
    std::vector<std::vector<std::string>> groups;
};

/// Each value of an input is a group.
Label labelOfInput(const Problem& problem, std::size_t input) {
    const std::vector<double>& column = problem.samples.inputs[input];
    std::vector<double> values = column;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    const Variable& variable = problem.inputs[input];
    Label label{variable.name};
    for (const double value : values)
        label.levels.push_back(variable.time             ? dateText(value, *variable.time)
                               : variable.groups.empty() ? placeText(value)
                                                         : valueText(value, variable));
    for (const double value : column)
        label.codes.push_back(static_cast<std::uint32_t>(std::ranges::lower_bound(values, value) - values.begin()));
    return label;
}

Label groupsNamed(const Problem& problem, const std::string& column) {
    constexpr std::size_t mostListed = 12;
    std::vector<std::string> names = groupingColumns(problem);
    auto found = std::ranges::find(names, column);
    if (found == names.end())
        found = std::ranges::find(names, lowerCased(column), [](const std::string& name) { return lowerCased(name); });
    if (found == names.end()) {
        for (std::string& name : names) name = fmt::format("'{}'", name);
        throw InputError(fmt::format("The project has no column '{}' to group by. It keeps the inputs, and other "
                                     "columns whose values recur: {}.",
                                     column, shortListText(std::move(names), mostListed)));
    }
    const auto place = static_cast<std::size_t>(found - names.begin());
    return place < problem.labels.size() ? problem.labels[place] : labelOfInput(problem, place - problem.labels.size());
}

FoldPlan planByGroups(const Problem& problem, const ValidationRequest& request, std::uint64_t seed) {
    constexpr std::size_t mostSingleGroups = 20;
    constexpr std::size_t foldsOfManyGroups = 10;
    const Label label = groupsNamed(problem, request.column);
    std::vector<std::uint32_t> order = label.codes;
    std::ranges::sort(order);
    order.erase(std::unique(order.begin(), order.end()), order.end());
    const std::size_t groups = order.size();
    if (groups < 2) throw InputError(fmt::format("'{}' has only one group, so none can be left out.", label.name));
    const std::size_t count = request.folds.value_or(groups <= mostSingleGroups ? groups : foldsOfManyGroups);
    if (count > groups)
        throw InputError(fmt::format("{} folds need as many groups, and '{}' has only {}.", count, label.name, groups));
    if (count < groups) Random(seed, 2).shuffle(order);

    FoldPlan plan{{.scheme = ValidationScheme::Groups, .column = label.name}};
    plan.rows.resize(count);
    plan.groups.resize(count);
    std::vector<std::size_t> foldOf(label.levels.size());
    for (std::size_t i = 0; i < groups; ++i) {
        foldOf[order[i]] = i % count;
        if (i / count < mostGroupsNamed) plan.groups[i % count].push_back(label.levels[order[i]]);
        if (i / count == mostGroupsNamed) plan.groups[i % count].emplace_back("...");
    }
    for (std::uint32_t row = 0; row < label.codes.size(); ++row) plan.rows[foldOf[label.codes[row]]].push_back(row);
    return plan;
}

FoldPlan planAtRandom(const Samples& samples, std::optional<std::size_t> asked, std::uint64_t seed) {
    constexpr std::size_t usualFolds = 5;
    FoldPlan plan{.rows = foldsOf(samples, asked.value_or(usualFolds), seed)};
    if (const std::size_t dealt = plan.rows.size(); asked && dealt < *asked)
        throw InputError(dealt == samples.rows()
                             ? fmt::format("{} folds need as many rows, and there are only {}.", *asked, dealt)
                             : fmt::format("{} folds need as many distinct settings of the inputs, and there are only "
                                           "{}. Repeated rows stay in one fold.",
                                           *asked, dealt));
    return plan;
}

FoldPlan planLastRows(const Problem& problem, std::size_t last) {
    const std::size_t rows = problem.samples.rows();
    if (last == 0) throw InputError("Leave out at least one row.");
    if (last >= rows)
        throw InputError(fmt::format("The last {} rows cannot be left out of a table of {}.", last, rows));
    FoldPlan plan{{.scheme = ValidationScheme::LastRows}, {std::vector<std::uint32_t>(last)}};
    std::iota(plan.rows[0].begin(), plan.rows[0].end(), static_cast<std::uint32_t>(rows - last));
    if (!problem.timeInput()) return plan;
    const std::vector<std::uint32_t> ordered = rowsInTimeOrder(problem);
    for (std::uint32_t& row : plan.rows[0]) row = ordered[row];
    return plan;
}

FoldPlan planFolds(const Problem& problem, const ValidationRequest& request, std::uint64_t seed) {
    const bool grouped = !request.column.empty();
    if (request.last && (grouped || request.folds))
        throw InputError("The last rows are one fold: give no number of folds or column beside them.");
    if (request.folds && *request.folds < 2) throw InputError("A validation needs at least 2 folds.");
    if (problem.blackBox && (grouped || request.last))
        throw InputError("The rows of a typed expression are drawn at random, so they have no groups and no order.");
    const std::size_t rows = problem.samples.rows();
    constexpr std::size_t partsOfALog = 5;
    const bool forecasts = request.last || (problem.timeInput() && !grouped && !request.folds);
    FoldPlan plan = forecasts
                        ? planLastRows(problem, request.last.value_or(std::max<std::size_t>(rows / partsOfALog, 1)))
                    : grouped ? planByGroups(problem, request, seed)
                              : planAtRandom(problem.samples, request.folds, seed);
    for (const std::vector<std::uint32_t>& fold : plan.rows)
        if (rows - fold.size() < minimumRows)
            throw InputError(fmt::format("Leaving out {} of the {} would leave {}, and a search needs at least {}.",
                                         fold.size(), countText(rows, "row"), rows - fold.size(), minimumRows));
    plan.groups.resize(plan.rows.size());
    plan.validation.planned = plan.rows.size();
    return plan;
}

}  // namespace

std::vector<std::string> groupingColumns(const Problem& problem) {
    std::vector<std::string> names;
    if (problem.blackBox) return names;
    for (const Label& label : problem.labels) names.push_back(label.name);
    for (const Variable& input : problem.inputs) names.push_back(input.name);
    return names;
}

Validation validate(const Problem& problem, const ValidationRequest& request, const SearchOptions& options,
                    const std::stop_token& stop, const ValidationHandler& onProgress) {
    if (const auto fault = options.firstProblem()) throw InputError(*fault);
    FoldPlan plan = planFolds(problem, request, options.seed);
    Validation& validation = plan.validation;
    validation.seconds = options.seconds;
    if (onProgress) onProgress(validation);

    const Samples& samples = problem.samples;
    const double spread = spreadOf(samples.target);
    std::vector<FoldResult> results;
    const auto keep = [&](const FoldResult& found) {
        const std::size_t fold = results.size();
        const Samples unseen = samples.select(plan.rows[fold], found.formula.variables());
        const Expression shown = roundedConstants(found.formula, faithfulDigits({found.formula}, samples));
        results.push_back({shown, evaluate(shown, unseen.inputs, unseen.rows())});
        validation.folds.push_back(
            {plan.groups[fold], shown, errorsOf(results.back().predicted, unseen.target, spread)});
        validation.errors = errorOverFolds(samples, std::span(plan.rows).first(results.size()), results).errors;
        if (onProgress) onProgress(validation);
    };
    (void)searchInFolds(problem, plan.rows, options, stop, keep);
    return validation;
}

}  // namespace blockfit
