#include "ui/results/factor_board.h"

#include "ui/control/inspection.h"
#include "ui/formula/part_colours.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <QToolTip>
#include <QtMath>

#include <algorithm>

namespace blockfit {
namespace {

constexpr double trunkX = 16;
constexpr double gridLeft = 20;
constexpr double cardGap = 12;
constexpr double twigLength = 6;

/// Those of the sum. If their panels are very few, also those within a factor whose own panel says little.
std::vector<int> blocksOnShow(const Inspection& inspection) {
    const Outline& outline = inspection.outline();
    constexpr std::size_t fewPanels = 3;
    constexpr std::size_t mostPanels = 21;
    const auto panelsOf = [&](const std::vector<int>& blocks) {
        std::size_t panels = 0;
        for (const int block : blocks) panels += outline[block].children.size();
        return panels;
    };
    std::vector<int> blocks = outline.childrenOf(-1);
    for (std::size_t next = 0; inspection.outlinesModel() && next < blocks.size() && panelsOf(blocks) <= fewPanels;
         ++next)
        for (const int factor : outline[blocks[next]].children) {
            const Outline::Item& entry = outline[factor];
            const bool saysLittle = entry.part->variables.size() > 2 || panelsOf(blocks) == 1;
            if (saysLittle && !entry.part->joinsTerms && panelsOf(blocks) + panelsOf(entry.children) <= mostPanels)
                blocks.insert(blocks.end(), entry.children.begin(), entry.children.end());
        }
    return blocks;
}

/// A block's factors, in the order of their inputs. In a structure that is being filled in, only the innermost have
/// anything to show.
std::vector<int> factorsOnShow(const Inspection& inspection, int block) {
    const Outline& outline = inspection.outline();
    std::vector<int> factors;
    for (const int factor : outline[block].children) {
        if (inspection.outlinesModel() || outline[factor].children.empty())
            factors.push_back(factor);
        else
            for (const int inner : outline[factor].children)
                std::ranges::copy(factorsOnShow(inspection, inner), std::back_inserter(factors));
    }
    std::ranges::stable_sort(factors, {}, [&](int factor) { return outline[factor].part->variables; });
    return factors;
}

}  // namespace

FactorBoard::FactorBoard(Inspection& inspection) : m_inspection(inspection) {
    named(this, "Factor panels");
    setAccessibleDescription("The same blocks and factors as in the list. The arrow keys move between them.");
    setFrameShape(NoFrame);
    setFont(scaledFont(0.92));
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    viewport()->setAutoFillBackground(false);
    verticalScrollBar()->setSingleStep(20);
    connect(&inspection, &Inspection::cleared, this, [this] { m_grid = {}; });
    connect(&inspection, &Inspection::changed, this, &FactorBoard::refresh);
    connect(&inspection, &Inspection::analysed, this, &FactorBoard::refresh);
    connect(&inspection, &Inspection::selectionChanged, this, &FactorBoard::revealCurrent);
}

void FactorBoard::refresh() {
    m_blocks.clear();
    m_cards.clear();
    const bool searching = m_inspection.session().searching();
    if (!std::exchange(m_searching, searching) && searching) m_grid = {};
    if (!isVisible()) return;
    const Outline& outline = m_inspection.outline();
    const std::vector<int> blocks = blocksOnShow(m_inspection);
    std::vector<PanelGrid::Run> runs;
    runs.reserve(blocks.size());
    for (const int block : blocks)
        runs.push_back(
            {outline[block].title, static_cast<int>(factorsOnShow(m_inspection, block).size()), outline[block].level});
    const double line = fontMetrics().height();
    // The scroll bar is always allowed for, so that its coming cannot change the layout.
    const PanelGrid::Room room{size() - QSizeF(gridLeft + verticalScrollBar()->sizeHint().width(), 0),
                               line * QSizeF(8.5, 8.5), line * QSizeF(60, 32)};
    if (searching)
        m_grid.hold(std::move(runs), room, static_cast<int>(m_inspection.names().size()));
    else
        m_grid.pack(std::move(runs), room);
    for (const int block : blocks) addBlock(block, factorsOnShow(m_inspection, block));
    verticalScrollBar()->setRange(0, std::max(0, static_cast<int>(m_grid.height()) - height()));
    verticalScrollBar()->setPageStep(height());
    viewport()->update();
}

void FactorBoard::addBlock(int block, const std::vector<int>& factors) {
    const Outline& outline = m_inspection.outline();
    const Outline::Item& entry = outline[block];
    const double labelHeight = fontMetrics().height() + 3;
    QRectF span;
    for (int index = 0; index < std::ssize(factors); ++index) {
        const QRectF cell = m_grid.cellOf(entry.title, index).translated(gridLeft, 0);
        if (index == 0 || cell.top() == span.top()) span |= cell;
        m_cards.emplace_back(m_inspection, factors[index],
                             cell.adjusted(cardGap / 2, 2 + 2 * twigLength + labelHeight, -cardGap / 2, -4), font());
    }
    const std::optional<double> share = m_inspection.figures(block).share;
    const QString percent = share ? percentText(*share) : QString();
    const double room = span.width() - 1.25 * cardGap;
    const auto widthOf = [this](const QString& text) { return fontMetrics().horizontalAdvance(text); };
    // A lone factor's panel has the names already.
    QStringList words;
    if (factors.size() > 1 || !share) words << entry.inputs;
    if (share) words << percent + " of block variance";
    if (share && widthOf(words.join(" · ")) > room) words = {percent + " of block variance"};
    if (share && widthOf(words.front()) > room) words = {percent + " of block var."};
    if (entry.parent >= 0) words = {"within " + outline[entry.parent].briefInputs};
    const QString text = fontMetrics().elidedText(words.join(" · "), Qt::ElideRight, qCeil(room));
    const double width = widthOf(text) + cardGap;
    QString tip = (entry.title + '\n' + outline.formulaOf(block, 3).text()).trimmed();
    if (entry.parent >= 0) tip += "\n\nIt lies within the factor in " + outline[entry.parent].inputs + '.';
    if (share)
        tip += "\n\nIts variance over the rows is " + percentText(*share) +
               " of those of all the blocks of its sum together. That is not its share of the value, or of an area.";
    m_blocks.push_back({block,
                        factors,
                        {span.center().x() - width / 2, span.top() + 2 + twigLength, width, labelHeight},
                        text,
                        tip,
                        entry.parent < 0 ? -1 : outline[entry.parent].colour});
}

int FactorBoard::shownAround(int item) const {
    const auto isShown = [&] {
        return std::ranges::count(m_cards, item, &FactorCard::item) +
                   std::ranges::count(m_blocks, item, &BlockLabel::item) >
               0;
    };
    while (item >= 0 && !isShown()) item = m_inspection.outline()[item].parent;
    return item;
}

QRectF FactorBoard::areaOf(int item) const {
    item = shownAround(item);
    if (item < 0) return {};
    const auto card = std::ranges::find(m_cards, item, &FactorCard::item);
    const QRectF& box = card != m_cards.end() ? card->box() : std::ranges::find(m_blocks, item, &BlockLabel::item)->box;
    return box.translated(0, -verticalScrollBar()->value());
}

int FactorBoard::itemAt(QPointF pixel) const {
    pixel.ry() += verticalScrollBar()->value();
    for (const FactorCard& card : m_cards)
        if (card.box().contains(pixel)) return card.item();
    for (const BlockLabel& label : m_blocks)
        if (label.box.contains(pixel)) return label.item;
    return -1;
}

void FactorBoard::revealCurrent() {
    const QRect area = areaOf(m_inspection.current()).toRect();
    if (!area.isEmpty() && !viewport()->rect().contains(area))
        verticalScrollBar()->setValue(verticalScrollBar()->value() + area.center().y() - height() / 2);
    viewport()->update();
}

void FactorBoard::paintEdges(QPainter& painter) const {
    const Outline& outline = m_inspection.outline();
    painter.setBrush(Qt::NoBrush);
    for (const BlockLabel& label : m_blocks) {
        const QPointF fork(label.box.center().x(), label.box.top() - twigLength);
        painter.setPen(QPen(theme().disabled, 1));
        if (outline[label.item].parent < 0)
            painter.drawPolyline(QPolygonF{{trunkX, 0}, {trunkX, fork.y()}, fork, {fork.x(), label.box.top()}});
        const FactorCard* last = nullptr;
        for (const FactorCard& card : m_cards) {
            if (std::ranges::count(label.factors, card.item()) == 0) continue;
            const QPointF top(card.box().center().x(), card.box().top());
            painter.setPen(QPen(theme().disabled, 1));
            if (top.y() < label.box.bottom() + 2 * twigLength)
                painter.drawPolyline(QPolygonF{label.box.center(), {top.x(), label.box.center().y()}, top});
            painter.setPen(theme().text);
            if (const FactorCard* before = std::exchange(last, &card);
                before != nullptr && outline[before->item()].parent == outline[card.item()].parent)
                painter.drawText(QRectF(card.box().topLeft() - QPointF(cardGap, 0), card.box().bottomLeft()),
                                 Qt::AlignCenter, "×");
        }
    }
}

void FactorBoard::paintLabel(QPainter& painter, const BlockLabel& label) const {
    const bool selected = m_inspection.isSelected(label.item);
    const QColor rim = label.colourAround >= 0 ? partColour(label.colourAround) : theme().border;
    painter.setPen(selected ? QPen(theme().accent, 2) : QPen(rim, 1));
    painter.setBrush(selected ? theme().selection : theme().hover);
    painter.drawRoundedRect(label.box, label.box.height() / 2, label.box.height() / 2);
    painter.setPen(theme().text);
    painter.drawText(label.box, Qt::AlignCenter, label.text);
}

void FactorBoard::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    if (m_cards.empty()) {
        painter.setPen(theme().muted);
        painter.drawText(viewport()->rect(), Qt::AlignCenter,
                         m_inspection.session().searching() ? "Finding the blocks and factors…"
                                                            : "A constant has no blocks.");
        return;
    }
    painter.translate(0, -verticalScrollBar()->value());
    const QRectF visible = viewport()->rect().translated(0, verticalScrollBar()->value());
    paintEdges(painter);
    for (const BlockLabel& label : m_blocks) paintLabel(painter, label);
    for (const FactorCard& card : m_cards)
        if (visible.intersects(card.box()))
            card.paint(painter, std::ranges::any_of(m_inspection.selection(),
                                                    [&](int item) { return shownAround(item) == card.item(); }));
}

bool FactorBoard::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return QAbstractScrollArea::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const int item = itemAt(help->pos());
    const auto card = std::ranges::find(m_cards, item, &FactorCard::item);
    const QString tip = item < 0                ? QString()
                        : card != m_cards.end() ? card->tip()
                                                : std::ranges::find(m_blocks, item, &BlockLabel::item)->tip;
    QToolTip::showText(help->globalPos(), plainTip(tip), this);
    return true;
}

void FactorBoard::resizeEvent(QResizeEvent* /*event*/) {
    refresh();
}

void FactorBoard::showEvent(QShowEvent* /*event*/) {
    refresh();
}

void FactorBoard::mousePressEvent(QMouseEvent* event) {
    const int item = itemAt(event->position());
    if (event->button() == Qt::RightButton && m_inspection.isSelected(item)) return;
    m_inspection.pick(item, event->modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier));
}

void FactorBoard::mouseDoubleClickEvent(QMouseEvent* event) {
    if (itemAt(event->position()) >= 0) emit activated();
}

void FactorBoard::keyPressEvent(QKeyEvent* event) {
    const bool onwards = event->key() == Qt::Key_Right || event->key() == Qt::Key_Down;
    const bool back = event->key() == Qt::Key_Left || event->key() == Qt::Key_Up;
    if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) return emit activated();
    if (m_cards.empty() || !(onwards || back)) return QAbstractScrollArea::keyPressEvent(event);
    std::vector<BlockLabel> blocks = m_blocks;
    std::ranges::sort(blocks, {}, [](const BlockLabel& label) { return std::pair(label.box.top(), label.box.left()); });
    std::vector<int> order;
    for (const BlockLabel& label : blocks) {
        order.push_back(label.item);
        order.insert(order.end(), label.factors.begin(), label.factors.end());
    }
    const std::ptrdiff_t place = std::ranges::find(order, shownAround(m_inspection.current())) - order.begin();
    m_inspection.pick(place == std::ssize(order)
                          ? order.front()
                          : order[std::clamp<std::ptrdiff_t>(place + (onwards ? 1 : -1), 0, std::ssize(order) - 1)]);
}

}  // namespace blockfit
