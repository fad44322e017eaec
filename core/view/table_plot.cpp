#include "core/view/table_plot.h"

#include "core/formula/parse_names.h"
#include "core/formula/symbols.h"
#include "core/table/exclusions.h"
#include "core/table/scatter.h"
#include "core/units/unit.h"
#include "core/view/axis.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

/// The series of the rows that are used: one for each of the first groups, and one for the rest.
std::vector<PlotSeries> seriesOfGroups(const Table& table, int group, std::vector<std::size_t>& seriesOfRow) {
    seriesOfRow.assign(table.rows(), 0);
    if (group < 0) return {{.colour = 0}};
    const std::vector<std::string> labels = table.labelsIn(group);
    const std::set<std::string> distinct(labels.begin(), labels.end());
    std::vector<std::string> first(std::min<std::size_t>(distinct.size(), seriesColourCount));
    std::ranges::partial_sort_copy(distinct, first, naturallyBefore);
    std::vector<PlotSeries> series;
    series.reserve(first.size() + 1);
    for (const std::string& label : first)
        series.push_back({.name = label.empty() ? "no label" : label, .colour = static_cast<int>(series.size())});
    series.push_back({.name = "others", .colour = seriesColourCount});
    for (std::size_t row = 0; row < labels.size(); ++row)
        seriesOfRow[row] = std::ranges::find(first, labels[row]) - first.begin();
    return series;
}

/// One axis, as the rows in use call for it.
struct AxisOfRows {
    std::vector<double> values;
    bool logarithmic = false;
    PlotRange range;

    AxisOfRows(const Column& column, std::span<const std::uint32_t> rows) {
        for (const std::uint32_t row : rows) values.push_back(column.values[row]);
        logarithmic = !column.time && callsForLogarithm(values);
        if (!values.empty()) range = {std::ranges::min(values), std::ranges::max(values)};
    }

    /// An excluded row that lies farther out would squeeze the others.
    [[nodiscard]] bool hasRoomFor(double value) const {
        constexpr double decade = 10;
        const double span = range.high - range.low;
        if (logarithmic) return value >= range.low / decade && value <= range.high * decade;
        return value >= range.low - span && value <= range.high + span;
    }
};

}  // namespace

std::string titleOfColumn(const Column& column) {
    if (column.unit.empty()) return column.name;
    const std::string name(unitInName(column.name).empty() ? column.name : withoutUnit(column.name));
    return column.unit == "1" ? name : name + " [" + column.unit + "]";
}

PlotContent tableContent(const Table& table, int column, int target, int group) {
    const Column& across = table.columns[column];
    const Column& up = table.columns[target];
    if (across.values.empty() || up.values.empty()) return {.message = "This column has no numbers yet."};
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < table.rows(); ++row)
        if (!std::isunordered(across.values[row], up.values[row]) && !table.isSetAside(row)) rows.push_back(row);
    const AxisOfRows x(across, rows);
    const AxisOfRows y(up, rows);
    PlotContent content{.x = across.time ? axisOf({.name = across.name, .time = across.time})
                                         : PlotAxis{titleOfColumn(across), x.logarithmic},
                        .y = {titleOfColumn(up), y.logarithmic},
                        .message = "No row has both values."};
    std::vector<std::size_t> seriesOfRow;
    content.series = seriesOfGroups(table, group, seriesOfRow);
    const auto plot = [&](PlotSeries& series, std::uint32_t row) {
        series.points.push_back({across.values[row], up.values[row]});
        series.ids.push_back(static_cast<int>(row));
    };
    for (const std::size_t point : pointsToShow(x.values, y.values, x.logarithmic, y.logarithmic))
        plot(content.series[seriesOfRow[rows[point]]], rows[point]);
    std::vector<std::uint32_t> excluded;
    for (std::uint32_t row = 0; row < table.rows(); ++row)
        if (isExcluded(table, row) && x.hasRoomFor(across.values[row]) && y.hasRoomFor(up.values[row]))
            excluded.push_back(row);
    constexpr std::size_t mostCrosses = 100;  // they hide the dots, and are slow to draw
    const std::size_t stride = 1 + excluded.size() / mostCrosses;
    content.series.push_back(
        {.name = stride > 1 ? "some of those excluded" : "excluded", .style = SeriesStyle::Crosses});
    for (std::size_t i = 0; i < excluded.size(); i += stride) plot(content.series.back(), excluded[i]);
    std::erase_if(content.series, [](const PlotSeries& series) { return series.points.empty(); });
    return content;
}

}  // namespace blockfit
