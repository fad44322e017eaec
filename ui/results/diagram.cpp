#include "ui/results/diagram.h"

#include "ui/control/inspection.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <QToolTip>

namespace blockfit {
namespace {

constexpr int diagramMargin = 8;

QPainterPath edge(const QRectF& parent, const QRectF& child) {
    const QPointF from(parent.center().x(), parent.bottom());
    const QPointF to(child.center().x(), child.top());
    const double middle = (from.y() + to.y()) / 2;
    QPainterPath path(from);
    path.cubicTo(from.x(), middle + 3, to.x(), middle - 3, to.x(), to.y());
    return path;
}

}  // namespace

Diagram::Diagram(Inspection& inspection) : m_inspection(inspection) {
    named(this, "Diagram");
    setAccessibleDescription("The same blocks and factors as in the tree. The arrow keys move between them.");
    setFrameShape(NoFrame);
    viewport()->setAutoFillBackground(false);
    horizontalScrollBar()->setSingleStep(20);
    verticalScrollBar()->setSingleStep(20);
    connect(&inspection, &Inspection::changed, this, &Diagram::refresh);
    connect(&inspection, &Inspection::analysed, this, &Diagram::refresh);
    connect(&inspection, &Inspection::selectionChanged, this, &Diagram::revealCurrent);
}

void Diagram::refresh() {
    constexpr double smallestScale = 0.75;
    const double em = fontMetrics().height();
    const QSizeF margins(2 * diagramMargin, 2 * diagramMargin);
    const QSizeF room = size() - margins;
    m_layout = layOutDiagram(m_inspection, em, room, smallestScale);
    m_scale = m_layout.nodes.empty()
                  ? 1
                  : std::clamp(std::min(room.width() / m_layout.size.width(), room.height() / m_layout.size.height()),
                               smallestScale, 1.0);
    const QSize excess = (m_scale * m_layout.size + margins).toSize() - viewport()->size();
    const int slack = diagramMargin;  // not worth a scroll bar
    const bool centred = horizontalScrollBar()->value() == horizontalScrollBar()->maximum() / 2;
    horizontalScrollBar()->setRange(0, excess.width() > slack ? excess.width() : 0);
    if (centred) horizontalScrollBar()->setValue(horizontalScrollBar()->maximum() / 2);
    horizontalScrollBar()->setPageStep(viewport()->width());
    verticalScrollBar()->setRange(0, excess.height() > 2 * slack ? excess.height() : 0);
    verticalScrollBar()->setPageStep(viewport()->height());
    viewport()->update();
}

void Diagram::revealCurrent() {
    const QRect area = areaOf(m_inspection.current()).toRect();
    if (m_inspection.current() >= 0 && !area.isEmpty() && !viewport()->rect().contains(area)) {
        const QPoint shift = area.center() - viewport()->rect().center();
        horizontalScrollBar()->setValue(horizontalScrollBar()->value() + shift.x());
        verticalScrollBar()->setValue(verticalScrollBar()->value() + shift.y());
    }
    viewport()->update();
}

QTransform Diagram::toViewport() const {
    const QSizeF spare = (viewport()->size() - m_scale * m_layout.size) / 2;
    return QTransform::fromTranslate(
               std::max<double>(diagramMargin / 2.0, spare.width()) - horizontalScrollBar()->value(),
               std::max<double>(diagramMargin / 2.0, spare.height()) - verticalScrollBar()->value())
        .scale(m_scale, m_scale);
}

const DiagramNode* Diagram::nodeFor(int item) const {
    for (; item >= 0 && item < m_inspection.outline().size(); item = m_inspection.outline()[item].parent)
        if (const auto found = std::ranges::find(m_layout.nodes, item, &DiagramNode::item);
            found != m_layout.nodes.end())
            return &*found;
    return nullptr;
}

QRectF Diagram::areaOf(int item) const {
    const DiagramNode* node = nodeFor(item);
    return node == nullptr ? QRectF() : toViewport().mapRect(node->box);
}

const DiagramNode* Diagram::nodeAt(QPointF pixel) const {
    const QPointF point = toViewport().inverted().map(pixel);
    const auto found =
        std::ranges::find_if(m_layout.nodes, [&](const DiagramNode& node) { return node.box.contains(point); });
    return found == m_layout.nodes.end() ? nullptr : &*found;
}

void Diagram::paintNode(QPainter& painter, const DiagramNode& node) const {
    const bool selected =
        node.kind != DiagramNode::Variable &&
        std::ranges::any_of(m_inspection.selection(), [&](int item) { return nodeFor(item) == &node; });
    QPen outline(selected ? theme().accent : theme().border, selected ? 2.2 : 1);
    QColor fill = selected ? theme().selection : theme().hover;
    if (node.kind == DiagramNode::Factor) {
        const Outline& tree = m_inspection.outline();
        const std::optional<FactorState> state = m_inspection.state(node.item);
        outline.setColor(theme().seriesColour(tree[node.item].colour));
        if (state == FactorState::Waiting || state == FactorState::Searching) outline.setStyle(Qt::DashLine);
        fill = withAlpha(outline.color(), selected ? 0.27 : 0.09);
    } else if (node.kind == DiagramNode::Variable) {
        fill = theme().card;
        if (node.shared) outline = QPen(theme().muted, 1, Qt::DashLine);
    }
    const double radius = node.kind == DiagramNode::Factor ? 6 : node.box.height() / 2;
    painter.setPen(outline);
    painter.setBrush(fill);
    painter.drawRoundedRect(node.box, radius, radius);
    painter.setPen(theme().text);
    node.label.paintWithin(painter, node.box.adjusted(4, 1, -4, -1), Qt::AlignHCenter);
    if (node.kind == DiagramNode::Factor && m_inspection.isLocked(node.item)) {
        const QRect badge(node.box.topRight().toPoint() - QPoint(10, 7), QSize(14, 14));
        painter.fillRect(badge, theme().card);
        QIcon(":/icons/lock.svg").paint(&painter, badge);
    }
}

void Diagram::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    if (m_layout.nodes.empty()) {
        painter.setPen(theme().muted);
        painter.drawText(viewport()->rect(), Qt::AlignCenter,
                         m_inspection.session().searching() ? "Finding the blocks and factors…"
                                                            : "A constant has no blocks.");
        return;
    }
    painter.setTransform(toViewport());
    const QRectF visible = toViewport().inverted().mapRect(QRectF(viewport()->rect()));
    painter.setPen(QPen(theme().disabled, 1));
    for (const DiagramNode& node : m_layout.nodes)
        if (node.parent >= 0) painter.drawPath(edge(m_layout.nodes[node.parent].box, node.box));
    for (const DiagramNode& node : m_layout.nodes)
        if (visible.intersects(node.box)) paintNode(painter, node);
}

bool Diagram::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return QAbstractScrollArea::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const DiagramNode* node = nodeAt(help->pos());
    QToolTip::showText(help->globalPos(), node == nullptr ? QString() : plainTip(node->tip), this);
    return true;
}

void Diagram::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

void Diagram::mousePressEvent(QMouseEvent* event) {
    const DiagramNode* node = nodeAt(event->position());
    const int item = node == nullptr ? -1 : node->item;
    if (event->button() == Qt::RightButton && m_inspection.isSelected(item)) return;
    m_inspection.pick(item, event->modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier));
}

void Diagram::mouseDoubleClickEvent(QMouseEvent* event) {
    if (nodeAt(event->position()) != nullptr) emit doubleClicked();
}

void Diagram::keyPressEvent(QKeyEvent* event) {
    const int count = m_inspection.outline().size();
    const bool onwards = event->key() == Qt::Key_Right || event->key() == Qt::Key_Down;
    const bool back = event->key() == Qt::Key_Left || event->key() == Qt::Key_Up;
    if (count > 0 && (onwards || back))
        m_inspection.pick(std::clamp(m_inspection.current() + (onwards ? 1 : -1), 0, count - 1));
    else
        QAbstractScrollArea::keyPressEvent(event);
}

}  // namespace blockfit
