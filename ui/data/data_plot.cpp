#include "ui/data/data_plot.h"

#include "core/view/table_plot.h"
#include "ui/theme/text.h"

#include <QApplication>
#include <QMouseEvent>
#include <QToolTip>

#include <utility>

namespace blockfit {

DataPlot::DataPlot() : Plot("Data plot") {
    hideMenuButton();  // it would cover points
}

void DataPlot::showColumn(const Input& input, int column, bool bare) {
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
    compute([table = m_table, column, target, group = input.selection.group, bare] {
        PlotContent content = tableContent(*table, column, target, group);
        if (bare) content.stacking = Stacking::Lower;
        return content;
    });
}

std::optional<std::uint32_t> DataPlot::rowAt(QPointF pixel) const {
    const PlotFrame where = frame();
    double nearest = 8;  // pixels
    std::optional<std::uint32_t> row;
    for (const PlotSeries& series : content().series)
        for (std::size_t point = 0; point < series.points.size(); ++point) {
            const Point2 at = where.positionOf(series.points[point]);
            const double distance = QLineF(toQt(at), pixel).length();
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
    setCursor(row ? Qt::PointingHandCursor : Qt::ArrowCursor);
    if (!row) return QToolTip::hideText();
    QString tip = QString("Line %1").arg(m_table->lines[*row]);
    for (const int index : {m_column, m_target}) {
        const Column& column = m_table->columns[index];
        if (column.values.empty()) continue;
        const double value = column.values[*row];
        tip += '\n' + toQt(column.name) + ": " +
               (column.time ? toQt(dateText(value, *column.time)) : figureText(value, 6));
    }
    tip += m_table->isSetAside(*row) ? "\nClick to restore it." : "\nClick to exclude it.";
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
