#include "core/table/selection.h"

#include "core/base/code_points.h"
#include "core/base/statistics.h"
#include "core/table/error_bars.h"
#include "core/table/recipe_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

bool holdsIndex(std::span<const int> list, int index) {
    return std::ranges::find(list, index) != list.end();
}

[[noreturn]] void refuseUncalculated(const Column& column) {
    throw InputError(
        fmt::format("The formulas in {} were never calculated, so it has no values. {} Or leave the column "
                    "out.",
                    inQuotes(column.name), recalculationAdvice));
}

int numericColumn(const Table& table, const std::string& name) {
    const int index = table.findColumn(name);
    const Column& column = table.columns[index];
    if (column.uncalculated) refuseUncalculated(column);
    if (column.values.empty())
        throw InputError(
            fmt::format("The column {} has no numbers: its kind is {}.", inQuotes(column.name), kindName(column.kind)));
    return index;
}

/// The columns that may play a part unasked: numbers and constants, without the stray cells beside a table.
std::vector<int> usableColumns(const Table& table) {
    const std::vector<bool> sparse = mostlyEmptyColumns(table);
    std::vector<int> usable;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
        const ColumnKind kind = table.columns[i].kind;
        if ((kind == ColumnKind::Number || kind == ColumnKind::Constant) && !sparse[i])
            usable.push_back(static_cast<int>(i));
    }
    return usable;
}

/// Unless they are all hidden.
std::vector<int> visibleColumns(const Table& table, std::vector<int> columns) {
    const auto hidden = [&table](int i) { return table.columns[i].hidden; };
    if (!std::ranges::all_of(columns, hidden)) std::erase_if(columns, hidden);
    return columns;
}

std::vector<int> varyingColumns(const Table& table, std::vector<int> columns, std::initializer_list<int> except) {
    std::erase_if(columns, [&](int i) { return table.columns[i].kind != ColumnKind::Number || holdsIndex(except, i); });
    return columns;
}

bool areErrorBarsOf(const Table& table, int errors, int target, const std::vector<int>& usable) {
    const Column& column = table.columns[errors];
    const ErrorName name = errorNameOf(column.name, table.columns[target].name);
    if (errors == target || name == ErrorName::No || name == ErrorName::Difference) return false;
    // Under a sure name, a few zeros cost only their rows.
    const auto zeros = static_cast<std::size_t>(std::ranges::count(column.values, 0.0));
    if (zeros > (name == ErrorName::Sure ? table.rows() / 4 : 0)) return false;
    if (std::ranges::any_of(column.values, [](double value) { return value < 0; })) return false;
    const std::vector<int> inputs = varyingColumns(table, usable, {errors, target});
    if (inputs.empty()) return false;
    if (name == ErrorName::Sure) return true;
    if (column.kind != ColumnKind::Constant) return behavesLikeErrorBars(table, errors, target, inputs);
    return rootMeanSquareOf(column.values) < spreadOf(table.columns[target].values);
}

std::map<int, int> inputErrorBarsOf(const Table& table, const ColumnChoices& choices, std::span<const int> measured,
                                    std::span<const int> usable) {
    const auto isNegative = [](double value) { return value < 0; };
    std::map<int, int> bars;
    for (const std::string& pair : choices.inputErrorBars) {
        const std::size_t sign = pair.find('=');
        if (sign == std::string::npos) throw InputError("For the error bars of an input, write INPUT=COLUMN.");
        const int errors = numericColumn(table, pair.substr(sign + 1));
        if (std::ranges::any_of(table.columns[errors].values, isNegative))
            throw InputError(fmt::format("{} has negative values, so it holds no error bars.",
                                         inQuotes(table.columns[errors].name)));
        bars[numericColumn(table, pair.substr(0, sign))] = errors;
    }
    for (const int errors : usable)
        if (choices.guessErrorBars && measured[errors] >= 0 &&
            std::ranges::none_of(table.columns[errors].values, isNegative))
            bars.emplace(measured[errors], errors);
    return bars;
}

/// The last column, unless that holds the error bars of another.
int guessTarget(const Table& table, const std::vector<int>& usable, std::span<const int> measured,
                bool guessErrorBars) {
    std::size_t last = usable.size() - 1;
    while (guessErrorBars && last > 0 &&
           (measured[usable[last]] >= 0 || areErrorBarsOf(table, usable[last], usable[last - 1], usable)))
        --last;
    return usable[last];
}

[[noreturn]] void refuseTableWithoutNumbers(const Table& table) {
    std::string message = "The table has no column of numbers";
    if (table.rows() > 0 && !table.columns.empty())
        message += fmt::format(": line {} ends with {}", table.lines[0], inQuotes(table.cells(0).back()));
    throw InputError(message + ". Check the delimiter and the decimal mark.");
}

}  // namespace

std::vector<bool> mostlyEmptyColumns(const Table& table) {
    std::vector<std::ptrdiff_t> counts;
    std::ptrdiff_t fullest = 0;
    for (const Column& column : table.columns) {
        counts.push_back(std::ranges::count_if(column.values, [](double value) { return !std::isnan(value); }) +
                         std::ssize(column.censored));
        if (column.kind == ColumnKind::Number) fullest = std::max(fullest, counts.back());
    }
    std::vector<bool> sparse;
    sparse.reserve(counts.size());
    for (const std::ptrdiff_t count : counts) sparse.push_back(2 * count < fullest);
    return sparse;
}

int likelyGroupColumn(const Table& table, const Selection& selection) {
    constexpr std::size_t rowsLookedAt = 3000;
    constexpr std::size_t columnsLookedAt = 30;
    constexpr std::size_t fewestInAGroup = 4;
    constexpr std::size_t fewestNumbered = 3;
    const std::size_t rows = std::min(table.rows(), rowsLookedAt);
    std::vector<std::set<std::string>> labels(selection.group < 0 ? std::min(table.columns.size(), columnsLookedAt)
                                                                  : 0);
    for (std::size_t row = 0; row < rows && !labels.empty(); ++row)
        for (std::size_t i = 0; const std::string& label : table.labels(row))
            if (i++ < labels.size() && !label.empty()) labels[i - 1].insert(label);
    int numbered = -1;
    for (int i = 0; i < std::ssize(labels); ++i) {
        const std::size_t count = labels[i].size();
        if (count < 2 || count * fewestInAGroup > rows || i == selection.target || i == selection.weightColumn)
            continue;
        const Column& column = table.columns[i];
        if (column.kind == ColumnKind::Text) return i;
        const auto countsUp = [&](double value) {
            return value >= 0 && value <= static_cast<double>(count) && value == std::floor(value);
        };
        if (numbered < 0 && count >= fewestNumbered && selection.inputs.size() > 1 && !column.values.empty() &&
            std::ranges::all_of(std::span(column.values).first(rows), countsUp))
            numbered = i;
    }
    return numbered;
}

Selection selectColumns(const Table& table, const ColumnChoices& choices) {
    if (!choices.errorBars.empty() && !choices.weights.empty())
        throw InputError("Choose a column of error bars or one of weights, not both.");
    Selection selection;
    if (!choices.target.empty()) selection.target = numericColumn(table, choices.target);
    if (!choices.errorBars.empty()) selection.weightColumn = numericColumn(table, choices.errorBars);
    if (!choices.weights.empty()) {
        selection.weightColumn = numericColumn(table, choices.weights);
        selection.weighting = Weighting::Weights;
    }
    std::vector<bool> ignored(table.columns.size());
    std::vector<bool> chosen(table.columns.size());
    for (const std::string& name : choices.ignored) ignored[table.findColumn(name)] = true;
    if (!choices.group.empty()) {
        selection.group = table.findColumn(choices.group);
        ignored[selection.group] = true;
    }
    for (const std::string& name : choices.inputs) {
        const int input = numericColumn(table, name);
        if (!chosen[input] && !ignored[input]) selection.inputs.push_back(input);
        chosen[input] = true;
    }
    // Without such a column, another would silently take its part.
    for (std::size_t i = 0; i < table.columns.size() && (selection.target < 0 || choices.inputs.empty()); ++i)
        if (table.columns[i].uncalculated && !table.columns[i].hidden && !ignored[i])
            refuseUncalculated(table.columns[i]);

    std::vector<int> usable = usableColumns(table);
    if (usable.empty() && selection.target < 0) refuseTableWithoutNumbers(table);
    std::erase_if(usable, [&](int i) { return ignored[i] || i == selection.weightColumn; });
    const std::vector<int> measured = measuredColumns(table);
    selection.inputErrorBars = inputErrorBarsOf(table, choices, measured, usable);
    if (!choices.inputErrorBars.empty())
        for (const auto& [input, errors] : selection.inputErrorBars)
            if (measured[errors] < 0 || !choices.guessErrorBars) std::erase(usable, errors);
    std::vector<int> free = usable;
    std::erase_if(free, [&](int i) { return chosen[i]; });
    free = visibleColumns(table, std::move(free));
    const auto derived = [&table](int i) { return table.columns[i].derived; };
    if (!std::ranges::all_of(free, derived)) std::erase_if(free, derived);
    if (selection.target < 0) {
        if (free.empty()) throw InputError("No column of numbers is left to be the target.");
        selection.target = guessTarget(table, free, measured, choices.guessErrorBars);
    }
    const bool guessErrorBars = choices.guessErrorBars && selection.weightColumn < 0 && !derived(selection.target);
    for (const int candidate : free) {
        if (!guessErrorBars || !areErrorBarsOf(table, candidate, selection.target, usable)) continue;
        selection.weightColumn = candidate;
        selection.weightGuessed = true;
        break;
    }
    selection.inputErrorBars.erase(selection.target);
    if (!choices.inputs.empty()) return selection;

    selection.inputs = visibleColumns(table, varyingColumns(table, usable, {selection.target, selection.weightColumn}));
    if (choices.guessErrorBars) std::erase_if(selection.inputs, [&](int i) { return measured[i] >= 0; });
    std::erase_if(selection.inputs, [&](int i) { return givesTargetAway(table, i, selection.target); });
    if (table.columns[selection.target].sideBySide)
        std::erase_if(selection.inputs, [&](int i) { return table.columns[i].sideBySide; });
    for (const ColumnKind kind : {ColumnKind::Index, ColumnKind::Date})
        for (int i = 0; i < static_cast<int>(table.columns.size()) && selection.inputs.empty(); ++i)
            if (table.columns[i].kind == kind && !table.columns[i].values.empty() && i != selection.target &&
                !ignored[i])
                selection.inputs.push_back(i);
    return selection;
}

bool givesTargetAway(const Table& table, int input, int target) {
    if (target < 0) return false;
    // A target such as y/x stands for the last of its columns, as the file's target is its last.
    const std::vector<int>& ofTarget = table.columns[target].sources;
    const int measured = ofTarget.empty() ? target : ofTarget.back();
    return input == measured || holdsIndex(table.columns[input].sources, measured);
}

int likelyDateColumn(const Table& table, const Selection& selection) {
    const auto isDate = [&table](int i) { return table.columns[i].kind == ColumnKind::Date; };
    if (std::ranges::any_of(selection.inputs, isDate)) return -1;
    for (int i = 0; i < std::ssize(table.columns); ++i) {
        if (!isDate(i) || i == selection.group || i == selection.target || table.columns[i].hidden) continue;
        const std::string first = table.cells(0)[i];
        for (std::size_t row = 1; row < table.rows(); ++row)
            if (table.cells(row)[i] != first) return i;
    }
    return -1;
}

Table withChosenDates(Table table, const ColumnChoices& choices) {
    if (std::ranges::count(table.columns, ColumnKind::Date, &Column::kind) == 0) return table;
    for (const std::string& name : choices.inputs) {
        const int column = table.findColumn(name);
        table = withElapsedTime(std::move(table), column);
    }
    const Selection selection = selectColumns(table, choices);
    const int dates = selection.inputs.empty() ? likelyDateColumn(table, selection) : -1;
    const auto isThose = [&](const std::string& name) { return table.findColumn(name) == dates; };
    if (dates < 0 || std::ranges::any_of(choices.ignored, isThose)) return table;
    return withElapsedTime(std::move(table), dates);
}

std::optional<Selection> carriedOver(const Selection& selection, const Table& from, const Table& to) {
    Selection carried = selection;
    std::vector<int*> parts = {&carried.target, &carried.weightColumn, &carried.group};
    for (int& input : carried.inputs) parts.push_back(&input);
    for (int* part : parts) {
        if (*part < 0) continue;
        const auto found = std::ranges::find(to.columns, from.columns[*part].name, &Column::name);
        if (found == to.columns.end() || (found->values.empty() && part != &carried.group)) return std::nullopt;
        *part = static_cast<int>(found - to.columns.begin());
    }
    const auto placeOf = [&](int column) {
        return static_cast<int>(std::ranges::find(to.columns, from.columns[column].name, &Column::name) -
                                to.columns.begin());
    };
    carried.inputErrorBars.clear();
    for (const auto& [input, errors] : selection.inputErrorBars)
        if (placeOf(errors) < std::ssize(to.columns) && placeOf(input) < std::ssize(to.columns))
            carried.inputErrorBars[placeOf(input)] = placeOf(errors);
    return carried.target < 0 ? std::nullopt : std::optional(carried);
}

}  // namespace blockfit
