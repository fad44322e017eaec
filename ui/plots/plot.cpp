#include "ui/plots/plot.h"

#include "core/base/atomic_file.h"
#include "core/export/svg.h"
#include "core/view/wording.h"
#include "ui/plots/drawing_files.h"
#include "ui/plots/screen_style.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QApplication>
#include <QClipboard>
#include <QKeyEvent>
#include <QMenu>
#include <QRubberBand>
#include <QToolTip>

#include <cmath>

namespace blockfit {
namespace {

constexpr double zoomStep = 0.8;
constexpr Point2 middleShares{0.5, 0.5};

std::size_t nearestIndex(const std::vector<double>& steps, double value) {
    return std::ranges::min_element(steps, {}, [value](double step) { return std::abs(step - value); }) - steps.begin();
}

}  // namespace

Plot::Plot(const QString& title)
    : PlotView(title), m_menu(new QMenu(this)), m_menuButton(pushButton({}, "quiet")),
      m_band(new QRubberBand(QRubberBand::Rectangle, this)) {
    m_menu->addAction("Zoom &In\t+", this, [this] { zoomAbout(middleShares, zoomStep); });
    m_menu->addAction("Zoom &Out\t−", this, [this] { zoomAbout(middleShares, 1 / zoomStep); });
    m_menu->addAction("&Reset Zoom\t0", this, &Plot::resetZoom);
    m_menu->addSeparator();
    m_menu->addAction("&Copy Image", this, [this] { QApplication::clipboard()->setImage(image()); });
    m_menu->addAction("Save as &PNG…", this, [this] { save(".png"); });
    m_menu->addAction("Save as &SVG…", this, [this] { save(".svg"); });

    named(m_menuButton, title + " menu",
          "Zoom, copy or save. You can also scroll or drag to zoom, and double-click to go back.");
    m_menuButton->setParent(this);
    m_menuButton->setIcon(QIcon(":/icons/more.svg"));
    m_menuButton->setFocusPolicy(Qt::NoFocus);  // the plot itself opens the menu from the keyboard
    connect(m_menuButton, &QPushButton::clicked, this,
            [this] { m_menu->popup(mapToGlobal(m_menuButton->geometry().bottomLeft())); });
    setMouseTracking(true);
}

void Plot::compute(const std::function<PlotContent()>& make) {
    m_job.follow(
        [this, make](const Job::Context&) -> Job::Reply { return [this, made = make()] { setContent(made); }; },
        [this](const Failure& failure) { setContent({.message = failure.message.toStdString()}); });
}

void Plot::hideMenuButton() {
    m_menuButton->hide();
}

void Plot::showMessage(const QString& message) {
    m_job.abandon();
    setContent({.message = message.toStdString()});
}

bool Plot::Hit::pickable() const {
    return series != nullptr && !series->ids.empty() &&
           (series->style == SeriesStyle::Markers || series->style == SeriesStyle::Steps);
}

Plot::Hit Plot::hitAt(QPointF pixel) const {
    const PlotFrame where = frame();
    double nearest = 10;  // pixels
    Hit hit;
    for (const PlotSeries& series : content().series) {
        if (series.style == SeriesStyle::Guide || series.style == SeriesStyle::Ring ||
            series.style == SeriesStyle::Band)
            continue;
        const double yielding = series.style == SeriesStyle::Line ? 6 : 0;  // to the rows that it runs through
        for (std::size_t point = 0; point < series.points.size(); ++point) {
            const double distance = QLineF(toQt(where.positionOf(series, point)), pixel).length() + yielding;
            if (!(distance <= nearest)) continue;
            nearest = distance;
            hit = {&series, point};
        }
    }
    return hit;
}

QString Plot::valuesAt(QPointF pixel) const {
    const PlotFrame where = frame();
    if (isEmpty() || !where.area.contains(fromQt(pixel))) return {};
    const auto coordinates = [this](Point2 point) {
        const auto line = [](const PlotAxis& axis, double value) {
            const bool label = axis.variable && (axis.variable->time || !axis.variable->groups.empty());
            return toQt(axis.title) + ": " + (label ? toQt(valueText(value, *axis.variable)) : figureText(value, 6));
        };
        return line(content().x, point.x) + '\n' + line(content().y, point.y);
    };
    if (const Hit hit = hitAt(pixel); hit.series != nullptr) {
        const PlotSeries& series = *hit.series;
        QString text = toQt(series.name);
        if (!series.ids.empty() && !hit.pickable())
            text += QString(", %1 %2").arg(toQt(series.idName)).arg(series.ids[hit.point]);
        text += '\n' + coordinates(series.points[hit.point]);
        if (!series.shades.empty()) text += "\nValue: " + figureText(series.shades[hit.point], 6);
        return text.trimmed();
    }
    const std::optional<HeatMap>& map = content().heatMap;
    if (!map) return {};
    const Point2 shares = where.sharesAt(fromQt(pixel));
    const std::size_t i = nearestIndex(map->grid.xs, where.x.valueAt(shares.x));
    const std::size_t j = nearestIndex(map->grid.ys, where.y.valueAt(shares.y));
    return coordinates({map->grid.xs[i], map->grid.ys[j]}) +
           "\nFormula: " + figureText(map->grid.values[j * map->grid.xs.size() + i], 6);
}

void Plot::zoomAbout(Point2 shares, double factor) {
    zoomTo(shares - factor * shares, shares + factor * (Point2{1, 1} - shares));
}

QImage Plot::image() const {
    constexpr double sharpness = 3;
    return toImage(drawing(), sharpness, screenFont());
}

void Plot::save(const QString& extension) {
    // Drawn now, since a search may have moved on by the time that a file is chosen.
    const std::string bytes = extension == ".svg" ? toSvg(drawing(), SvgUnit::Pixel) : toPng(image()).toStdString();
    const QString name = accessibleName().toLower().replace(' ', '-') + extension;
    chooseOutputFile(this, "Save Plot", name, [this, bytes](const QString& path) {
        try {
            writeFileAtomically(toPath(path), bytes);
        } catch (const WriteError& error) {
            showFailedWrite(this, "Save Plot", toQt(error.what()));
        }
    });
}

void Plot::mousePressEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && !isEmpty()) m_pressedAt = event->pos();
}

void Plot::mouseMoveEvent(QMouseEvent* event) {
    if (m_pressedAt) {
        m_band->setGeometry(QRect(*m_pressedAt, event->pos()).normalized());
        m_band->setVisible(std::min(m_band->width(), m_band->height()) > QApplication::startDragDistance());
        return;
    }
    setCursor(hitAt(event->position()).pickable() ? Qt::PointingHandCursor : Qt::ArrowCursor);
    QToolTip::showText(event->globalPosition().toPoint(), plainTip(valuesAt(event->position())), this);
}

void Plot::mouseReleaseEvent(QMouseEvent* event) {
    if (!std::exchange(m_pressedAt, std::nullopt)) return;
    if (m_band->isVisible()) {
        m_band->hide();
        zoomTo(frame().sharesAt(fromQt(m_band->geometry().bottomLeft())),
               frame().sharesAt(fromQt(m_band->geometry().topRight())));
    } else if (const Hit hit = hitAt(event->position()); hit.pickable()) {
        emit picked(hit.series->ids[hit.point]);
    }
}

void Plot::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    resetZoom();
}

void Plot::wheelEvent(QWheelEvent* event) {
    constexpr double oneNotch = 120;
    if (!isEmpty())
        zoomAbout(frame().sharesAt(fromQt(event->position())), std::pow(zoomStep, event->angleDelta().y() / oneNotch));
}

void Plot::keyPressEvent(QKeyEvent* event) {
    constexpr double panStep = 0.1;
    const auto pan = [this](double x, double y) { zoomTo({x, y}, {1 + x, 1 + y}); };
    switch (event->key()) {
    case Qt::Key_Plus:
    case Qt::Key_Equal: zoomAbout(middleShares, zoomStep); break;
    case Qt::Key_Minus: zoomAbout(middleShares, 1 / zoomStep); break;
    case Qt::Key_0: resetZoom(); break;
    case Qt::Key_Left: pan(-panStep, 0); break;
    case Qt::Key_Right: pan(panStep, 0); break;
    case Qt::Key_Down: pan(0, -panStep); break;
    case Qt::Key_Up: pan(0, panStep); break;
    case Qt::Key_Space: m_menuButton->click(); break;
    default: event->ignore();
    }
}

void Plot::contextMenuEvent(QContextMenuEvent* event) {
    m_menu->popup(event->globalPos());
}

void Plot::resizeEvent(QResizeEvent* event) {
    PlotView::resizeEvent(event);
    m_menuButton->adjustSize();
    m_menuButton->move(width() - m_menuButton->width() - 4, 4);
}

}  // namespace blockfit
