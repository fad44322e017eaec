#include "core/structure/surface.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// A full-factorial table, stored by the index of each row's combination of levels.
struct FactorialTable {
    Columns levels;
    std::vector<double> cells;

    [[nodiscard]] std::size_t cellOf(const Columns& points, std::size_t row) const {
        std::size_t cell = 0;
        for (std::size_t v = 0; v < levels.size(); ++v)
            cell = cell * levels[v].size() + (std::ranges::lower_bound(levels[v], points[v][row]) - levels[v].begin());
        return cell;
    }
};

/// Each input's distinct values, unless their combinations outnumber the rows.
std::optional<Columns> levelsOf(const Samples& samples) {
    constexpr std::size_t mostLevels = 4096;
    Columns levels;
    double combinations = 1;
    for (const std::vector<double>& column : samples.inputs) {
        std::vector<double>& found = levels.emplace_back();
        for (const double value : column) {
            const auto place = std::ranges::lower_bound(found, value);
            if (place == found.end() || *place != value) found.insert(place, value);
            if (found.size() > mostLevels) return std::nullopt;
        }
        combinations *= static_cast<double>(found.size());
        if (combinations > static_cast<double>(samples.rows())) return std::nullopt;
    }
    return levels;
}

}  // namespace

Surface surfaceOf(std::shared_ptr<const BlackBox> blackBox) {
    return {Source::TypedExpression,
            [box = std::move(blackBox)](const Columns& points) { return box->values(points); },
            {exactTolerance},
            true};
}

std::optional<Surface> gridSurface(const Samples& samples) {
    std::optional<Columns> levels = samples.inputs.size() < 2 ? std::nullopt : levelsOf(samples);
    if (!levels) return std::nullopt;
    auto table = std::make_shared<FactorialTable>();
    table->levels = std::move(*levels);
    std::size_t cells = 1;
    for (const std::vector<double>& level : table->levels) cells *= level.size();
    table->cells.resize(cells);
    std::vector<int> repeats(cells);
    for (std::size_t row = 0; row < samples.rows(); ++row) {
        const std::size_t cell = table->cellOf(samples.inputs, row);
        table->cells[cell] += (samples.target[row] - table->cells[cell]) / ++repeats[cell];
    }
    if (std::ranges::count(repeats, 0) > 0) return std::nullopt;
    const auto lookUp = [table](const Columns& points) {
        std::vector<double> values(points.front().size());
        for (std::size_t row = 0; row < values.size(); ++row) values[row] = table->cells[table->cellOf(points, row)];
        return values;
    };
    // The looser tolerances are for a grid of measurements.
    return Surface{Source::Grid, lookUp, {exactTolerance, 0.01, 0.08}};
}

}  // namespace blockfit
