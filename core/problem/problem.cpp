#include "core/problem/problem.h"

#include "core/base/code_points.h"
#include "core/base/indices.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/base/random.h"
#include "core/formula/symbols.h"
#include "core/problem/unit_system.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

template <typename Value>
std::vector<Value> gather(const std::vector<Value>& column, std::span<const std::uint32_t> rows) {
    std::vector<Value> values;
    if (column.empty()) return values;
    values.reserve(rows.size());
    for (const std::uint32_t row : rows) values.push_back(column[row]);
    return values;
}

}  // namespace

bool Samples::hasCensoredRows() const {
    return std::ranges::any_of(censoring, [](Censoring side) { return side != Censoring::None; });
}

Samples Samples::select(std::span<const std::uint32_t> rows) const {
    return select(rows, indicesBelow(inputs.size()));
}

Samples Samples::select(std::span<const std::uint32_t> rows, std::span<const int> only) const {
    Samples part{Columns(inputs.size()), gather(target, rows),        gather(weights, rows),
                 hasErrorBars,           Columns(inputErrors.size()), gather(censoring, rows)};
    for (const int input : only) {
        part.inputs[input] = gather(inputs[input], rows);
        if (hasInputErrors(input)) part.inputErrors[input] = gather(inputErrors[input], rows);
    }
    return part;
}

void Samples::append(const Samples& more) {
    const auto extend = [](auto& to, const auto& from) { to.insert(to.end(), from.begin(), from.end()); };
    if (!censoring.empty() || !more.censoring.empty()) {
        censoring.resize(rows());
        extend(censoring, more.censoring);
        censoring.resize(rows() + more.rows());
    }
    for (std::size_t v = 0; v < more.inputErrors.size(); ++v) extend(inputErrors[v], more.inputErrors[v]);
    for (std::size_t v = 0; v < more.inputs.size(); ++v) extend(inputs[v], more.inputs[v]);
    extend(target, more.target);
    extend(weights, more.weights);
}

std::vector<std::uint32_t> RowSplit::firstRows(std::size_t limit) const {
    std::vector<std::uint32_t> rows;
    for (const std::vector<std::uint32_t>* part : {&training, &heldOut})
        std::copy_n(part->begin(), std::min(part->size(), limit - rows.size()), std::back_inserter(rows));
    return rows;
}

std::vector<std::string> Problem::symbols() const {
    std::vector<std::string> result;
    result.reserve(inputs.size());
    for (const Variable& input : inputs) result.push_back(input.symbol);
    return result;
}

std::vector<std::string> Problem::units() const {
    std::vector<std::string> result;
    result.reserve(inputs.size());
    for (const Variable& input : inputs) result.push_back(input.unit);
    return result;
}

std::optional<int> Problem::groupInput() const {
    const auto found = std::ranges::find_if(inputs, [](const Variable& input) { return !input.groups.empty(); });
    return found == inputs.end() ? std::nullopt : std::optional(static_cast<int>(found - inputs.begin()));
}

std::optional<int> Problem::timeInput() const {
    const auto found = std::ranges::find_if(inputs, [](const Variable& input) { return input.time.has_value(); });
    return found == inputs.end() ? std::nullopt : std::optional(static_cast<int>(found - inputs.begin()));
}

int Problem::inputCalled(std::string_view name) const {
    constexpr std::size_t mostListed = 12;
    auto found = std::ranges::find(inputs, name, &Variable::name);
    if (found == inputs.end()) found = std::ranges::find(inputs, name, &Variable::symbol);
    if (found == inputs.end())
        found = std::ranges::find(inputs, lowerCased(withoutUnit(name)),
                                  [](const Variable& input) { return lowerCased(withoutUnit(input.name)); });
    if (found != inputs.end()) return static_cast<int>(found - inputs.begin());
    std::vector<std::string> names;
    names.reserve(inputs.size());
    for (const Variable& input : inputs) names.push_back(inQuotes(input.name));
    throw InputError(inQuotes(name) + " is no input. The inputs are " + shortListText(names, mostListed) + ".");
}

Problem Problem::part(Samples rows, std::span<const int> kept) const {
    const auto [least, most] = std::ranges::minmax(rows.target);
    Problem result{.target = {target.name, target.symbol, least, most},
                   .samples = {.target = std::move(rows.target), .weights = std::move(rows.weights)}};
    for (const int input : kept) {
        result.inputs.push_back(inputs[input]);
        // A temperature or an angle is still to be converted, but dimensions say nothing of a part's target.
        if (toAbsoluteScale(inputs[input]).changes())
            result.target.unit = "?";
        else
            result.inputs.back().unit.clear();
        result.samples.inputs.push_back(std::move(rows.inputs[input]));
    }
    return result;
}

Samples Problem::allRowsFor(std::span<const int> used) const {
    Samples all = samples.select(indicesBelow<std::uint32_t>(samples.rows()), used);
    all.append(furtherRowsFor(used));
    return all;
}

Samples Problem::furtherRowsFor(std::span<const int> used) const {
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < incomplete.rows(); ++row)
        if (std::ranges::none_of(used, [&](int input) { return std::isnan(incomplete.inputs[input][row]); }))
            rows.push_back(row);
    return rows.empty() ? Samples() : incomplete.select(rows, used);
}

RowSplit splitRows(std::size_t rows, double heldOutShare, std::uint64_t seed) {
    RowSplit split;
    split.training = indicesBelow<std::uint32_t>(rows);
    Random(seed).shuffle(split.training);
    const auto held = rows < handfulOfRows ? 0 : static_cast<std::ptrdiff_t>(heldOutShare * rows);
    split.heldOut.assign(split.training.end() - held, split.training.end());
    split.training.resize(rows - held);
    return split;
}

}  // namespace blockfit
