#include "ui/data/data_plot.h"

#include "core/formula/parse_names.h"
#include "core/table/exclusions.h"
#include "core/table/scatter.h"
#include "core/view/axis.h"
#include "ui/data/preview_grid.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"

#include <QApplication>
#include <QMouseEvent>
#include <QToolTip>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace blockfit {
namespace {

/// The series of the rows that are used: one for each of the first groups, and one for the rest.
std::vector<PlotSeries> seriesOfGroups(const Input& input, std::vector<std::size_t>& seriesOfRow) {
    const Table& table = *input.table;
    seriesOfRow.assign(table.rows(), 0);
    if (input.selection.group < 0) return {{.colour = 0}};
    const std::vector<std::string> labels = table.labelsIn(input.selection.group);
    const std::set<std::string> distinct(labels.begin(), labels.end());
    std::vector<std::string> first(std::min<std::size_t>(distinct.size(), Theme::seriesCount));
    std::ranges::partial_sort_copy(distinct, first, naturallyBefore);
    std::vector<PlotSeries> series;
    series.reserve(first.size() + 1);
    for (const std::string& label : first)
        series.push_back({.name = label.empty() ? "no label" : toQt(label), .colour = static_cast<int>(series.size())});
    series.push_back({.name = "others", .colour = Theme::seriesCount});
    for (std::size_t row = 0; row < labels.size(); ++row)
        seriesOfRow[row] = std::ranges::find(first, labels[row]) - first.begin();
    return series;
}

/// One axis, as the rows in use call for it.
struct AxisOfRows {
    std::vector<double> values;
    bool logarithmic = false;
    Interval range;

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

PlotContent rowsAgainst(const Input& input, int column, int target) {
    const Table& table = *input.table;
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
    content.series = seriesOfGroups(input, seriesOfRow);
    const auto plot = [&](PlotSeries& series, std::uint32_t row) {
        series.points.emplace_back(across.values[row], up.values[row]);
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

}  // namespace

DataPlot::DataPlot() : Plot("Data plot") {}

void DataPlot::showColumn(const Input& input, int column) {
    // A state is plotted against the clock.
    const QString name = toQt(input.table->columns[column].name).simplified();
    const int target = input.isLog() ? std::exchange(column, input.selection.target) : input.selection.target;
    // The points on show must never stand for the rows of another table.
    if (std::exchange(m_read, input.read) != input.read || column != m_column) showMessage();
    m_table = input.table;
    m_column = column;
    m_target = target;
    setObjectName(input.isLog() ? name + " over time" : "Against " + name);
    setAccessibleName(objectName());
    compute([input, column, target] { return rowsAgainst(input, column, target); });
}

std::optional<std::uint32_t> DataPlot::rowAt(QPointF pixel) const {
    const PlotFrame where = frame();
    double nearest = 8;  // pixels
    std::optional<std::uint32_t> row;
    for (const PlotSeries& series : content().series)
        for (std::size_t point = 0; point < series.points.size(); ++point) {
            const QPointF at = where.pixelOf(series.points[point]);
            const double distance = QLineF(at, pixel).length();
            if (!(distance <= nearest) || !where.area.contains(at) ||
                std::cmp_greater_equal(series.ids[point], m_table->rows()))
                continue;
            nearest = distance;
            row = series.ids[point];
        }
    return row;
}

void DataPlot::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton) m_pressed = event->pos();
    Plot::mousePressEvent(event);
}

void DataPlot::mouseMoveEvent(QMouseEvent* event) {
    if (m_pressed) return Plot::mouseMoveEvent(event);
    const std::optional<std::uint32_t> row = rowAt(event->position());
    viewport()->setCursor(row ? Qt::PointingHandCursor : Qt::ArrowCursor);
    if (!row) return QToolTip::hideText();
    QString tip = QString("Line %1").arg(m_table->lines[*row]);
    for (const int index : {m_column, m_target}) {
        const Column& column = m_table->columns[index];
        if (column.values.empty()) continue;
        const double value = column.values[*row];
        tip += '\n' + toQt(column.name) + ": " +
               (column.time ? toQt(dateText(value, *column.time)) : figureText(value, 6));
    }
    tip += m_table->isSetAside(*row) ? "\nClick to use it again." : "\nClick to exclude it.";
    QToolTip::showText(event->globalPosition().toPoint(), plainTip(tip), this);
}

void DataPlot::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<QPoint> pressed = std::exchange(m_pressed, std::nullopt);
    const bool clicked = pressed && (event->pos() - *pressed).manhattanLength() < QApplication::startDragDistance();
    const std::optional<std::uint32_t> row = clicked ? rowAt(event->position()) : std::nullopt;
    Plot::mouseReleaseEvent(event);
    if (row) emit rowClicked(*row);
}

}  // namespace blockfit
