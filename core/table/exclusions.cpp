#include "core/table/exclusions.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace blockfit {
namespace {

/// FNV-1a, since the result is kept in files.
void mixInto(std::uint64_t& hash, std::string_view text) {
    constexpr std::uint64_t prime = 0x100'0000'01b3;
    for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * prime;
    hash *= prime;
}

/// A number counts by its value, so that a file may be saved again in another style.
std::vector<std::uint64_t> rowHashes(const Table& table, std::span<const std::string> compared) {
    constexpr std::uint64_t basis = 0xcbf2'9ce4'8422'2325;
    std::vector<std::uint64_t> hashes(table.rows(), basis);
    for (const std::string& name : compared)
        for (std::size_t row = 0; const std::string& label : table.canonicalCellsIn(table.findColumn(name)))
            mixInto(hashes[row++], label);
    return hashes;
}

/// Fifteen characters fit inside a string, which makes a recipe with many of them quick to copy.
std::string fingerprintOf(std::uint64_t hash) {
    return fmt::format("{:015x}", hash >> 4U);
}

std::vector<RecipeStep> stepsFrom(const Table& table, std::size_t first) {
    return {table.recipe.steps.begin() + static_cast<std::ptrdiff_t>(first), table.recipe.steps.end()};
}

}  // namespace

std::vector<RecipeStep> stepsExcluding(const Table& table, std::size_t first, std::span<const std::uint32_t> rows) {
    std::vector<bool> wanted(table.rows());
    for (const std::uint32_t row : rows) wanted[row] = !table.isSetAside(row);
    std::vector<RecipeStep> steps = stepsFrom(table, first);
    if (std::ranges::count(wanted, true) == 0) return steps;
    if (steps.empty() || steps.back().kind != StepKind::Exclude) {
        steps.push_back({StepKind::Exclude});
        // Row numbers change when rows are inserted, and a project does not keep the spelling of dates.
        for (const Column& column : table.columns)
            if (!column.derived && column.kind != ColumnKind::Index && (table.source || !column.time))
                steps.back().compared.push_back(column.name);
    }
    std::unordered_map<std::uint64_t, std::uint32_t> seen;
    for (std::uint32_t row = 0; const std::uint64_t hash : rowHashes(table, steps.back().compared)) {
        const std::uint32_t occurrence = seen[hash]++;
        if (wanted[row]) steps.back().rows.push_back({fingerprintOf(hash), occurrence, row, table.lines[row]});
        ++row;
    }
    return steps;
}

std::vector<RecipeStep> stepsRestoring(const Table& table, std::size_t first, std::span<const std::uint32_t> rows) {
    const std::set<std::uint32_t> wanted(rows.begin(), rows.end());
    std::vector<RecipeStep> steps = stepsFrom(table, first);
    for (RecipeStep& step : steps)
        std::erase_if(step.rows, [&](const ExcludedRow& row) { return row.line != 0 && wanted.contains(row.row); });
    std::erase_if(steps, [](const RecipeStep& step) { return step.kind == StepKind::Exclude && step.rows.empty(); });
    return steps;
}

bool isExcluded(const Table& table, std::size_t row) {
    return table.isSetAside(row) && table.recipe.steps[table.setAsideBy[row] - 1].kind == StepKind::Exclude;
}

void locateRows(const Table& table, RecipeStep& step) {
    std::unordered_map<std::string, std::vector<std::uint32_t>> places;
    for (const ExcludedRow& row : step.rows) places.try_emplace(row.fingerprint);
    for (std::uint32_t row = 0; const std::uint64_t hash : rowHashes(table, step.compared)) {
        if (const auto found = places.find(fingerprintOf(hash)); found != places.end()) found->second.push_back(row);
        ++row;
    }
    for (ExcludedRow& excluded : step.rows) {
        const std::vector<std::uint32_t>& alike = places[excluded.fingerprint];
        const bool found = excluded.occurrence < alike.size();
        excluded.row = found ? alike[excluded.occurrence] : 0;
        excluded.line = found ? table.lines[excluded.row] : 0;
    }
}

}  // namespace blockfit
