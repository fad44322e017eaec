#include "ui/results/diagram_layout.h"

#include "core/view/bare_names.h"
#include "ui/control/inspection.h"
#include "ui/theme/text.h"

namespace blockfit {
namespace {

/// Each shows less than the one before.
enum class Detail { Everything, TopFormulas, TopNumbers, Blocks };

class DiagramBuilder {
public:
    DiagramBuilder(const Inspection& inspection, double em, double levelGap, Detail detail)
        : m_inspection(inspection), m_outline(inspection.outline()), m_em(em), m_levelGap(levelGap), m_detail(detail) {}

    DiagramLayout build(double room) {
        const Variable& target = m_inspection.equation().problem->target;
        TypeBox label = typesetName(bareNames(*m_inspection.equation().problem).back(), m_em);
        label.append(textBox("= sum", MathFace::Label, m_em), 0.3 * m_em);
        add({.label = label, .tip = toQt(target.name) + " is the sum of these blocks and a constant."}, 1.6);
        const double width = m_detail == Detail::Blocks ? addBlocksInLines(room) : spread(0, 0);
        double height = 0;
        for (const DiagramNode& node : m_nodes) height = std::max(height, node.box.bottom());
        return {std::move(m_nodes), {width, height}};
    }

private:
    /// Sizes a node and hangs it under its parent, `height` ems high.
    int add(DiagramNode node, double height) {
        const double padding = (node.kind == DiagramNode::Variable ? 0.6 : 1.2) * m_em;
        const double top = node.parent < 0 ? 0 : m_nodes[node.parent].box.bottom() + m_levelGap;
        node.box = {0, top, std::max(node.label.width, m_em) + padding, height * m_em};
        m_nodes.push_back(std::move(node));
        return static_cast<int>(m_nodes.size()) - 1;
    }

    /// Sums within sums are left to the tree.
    [[nodiscard]] std::span<const int> childrenShown(int item) const {
        if (item >= 0 && m_outline[item].isFactor() && (isNested(item) || m_detail != Detail::Everything)) return {};
        return m_outline.childrenOf(item);
    }

    [[nodiscard]] bool isNested(int factor) const { return m_outline[m_outline[factor].parent].parent >= 0; }

    int addItem(int item, int parent) {
        const Outline::Item& entry = m_outline[item];
        const ShownFormula formula = m_outline.formulaOf(item, 3);
        DiagramNode node{DiagramNode::Block, item, parent, {}, (entry.title + '\n' + formula.text()).trimmed()};
        if (!entry.isFactor()) {
            const std::optional<double> share = m_inspection.figure(item);
            const QString percent = !share          ? QString()
                                    : *share < 0.01 ? QString(" · <1%")
                                                    : QString(" · %1%").arg(qRound(100 * *share));
            node.label =
                textBox(m_detail == Detail::TopNumbers ? entry.title : entry.title + percent, MathFace::Label, m_em);
            return add(std::move(node), 1.6);
        }
        node.kind = DiagramNode::Factor;
        constexpr double widest = 10;  // ems
        const bool hasSum = !childrenShown(item).empty();
        if (m_detail != Detail::TopNumbers && !hasSum) {
            node.label = formula.expression.empty() ? textBox("?", MathFace::Label, m_em) : typeset(formula, m_em);
            if (node.label.width <= widest * m_em) return add(std::move(node), 2.5);
        }
        // A formula that was cut short could pass for its neighbour, which a title cannot.
        node.label =
            textBox(m_detail == Detail::TopNumbers ? entry.title.section(' ', 1) : entry.title, MathFace::Label, m_em);
        return add(std::move(node), hasSum || m_detail == Detail::TopNumbers ? 1.6 : 2.5);
    }

    /// In lines under the sum. Returns their width.
    double addBlocksInLines(double room) {
        const double gap = 0.4 * m_em;
        QPointF next;
        double width = m_nodes.front().box.width();
        for (const int block : m_outline.childrenOf(-1)) {
            DiagramNode& node = m_nodes[addItem(block, 0)];
            if (next.x() > 0 && next.x() + node.box.width() > room) next = {0, next.y() + node.box.height() + gap};
            node.box.translate(next);
            if (next.y() > 0) node.parent = -1;  // its line would cross those above it
            next.rx() += node.box.width() + gap;
            width = std::max(width, node.box.right());
        }
        m_nodes.front().box.moveLeft((width - m_nodes.front().box.width()) / 2);
        return width;
    }

    /// Under their factor, in lines about as wide as it is. Returns their width.
    double addVariables(int factor, double left) {
        const Part& part = *m_outline[m_nodes[factor].item].part;
        const double gap = 0.25 * m_em;
        const double room = std::max(m_nodes[factor].box.width(), 7 * m_em);
        std::vector<std::vector<int>> lines(1);
        std::vector<double> widths{-gap};
        for (const int variable : part.variables) {
            const std::string name = m_inspection.names()[variable].toStdString();
            const bool shared = std::ranges::count(part.shared, variable) > 0;
            TypeBox label = typesetName(name, 0.95 * m_em);
            std::erase_if(label.marks,
                          [](const TypeBox::Mark& mark) { return mark.faint; });  // the node is its outline
            const int node = add({DiagramNode::Variable, m_nodes[factor].item, factor, label,
                                  toQt(name) + (shared ? "\nAnother part uses it too." : ""), shared},
                                 1.5);
            if (!lines.back().empty() && widths.back() + gap + m_nodes[node].box.width() > room) {
                lines.emplace_back();
                widths.push_back(-gap);
            }
            lines.back().push_back(node);
            widths.back() += gap + m_nodes[node].box.width();
        }
        const double width = std::ranges::max(widths);
        for (std::size_t line = 0; line < lines.size(); ++line) {
            double x = left + (width - widths[line]) / 2;
            for (const int node : lines[line]) {
                QRectF& box = m_nodes[node].box;
                box.translate(x, static_cast<double>(line) * (box.height() + gap));
                x = box.right() + gap;
                if (line > 0) m_nodes[node].parent = -1;  // its line would cross those above it
            }
        }
        return width;
    }

    /// Adds all that hangs under the newest node, from `left` on, and centres the node over it. Returns the width.
    double spread(int node, double left) {
        const int item = m_nodes[node].item;
        const std::span<const int> children = childrenShown(item);
        const double gap = (m_nodes[node].kind == DiagramNode::Block ? 0.45 : 0.9) * m_em;
        double below = -gap;
        for (const int child : children) below += gap + spread(addItem(child, node), left + below + gap);
        if (children.empty() && m_nodes[node].kind == DiagramNode::Factor && !isNested(item) &&
            m_detail == Detail::Everything)
            below = addVariables(node, left);
        const double width = std::max(below, m_nodes[node].box.width());
        for (std::size_t inside = node + 1; inside < m_nodes.size(); ++inside)
            m_nodes[inside].box.translate((width - below) / 2, 0);
        m_nodes[node].box.moveLeft(left + (width - m_nodes[node].box.width()) / 2);
        return width;
    }

    const Inspection& m_inspection;
    const Outline& m_outline;
    double m_em;
    double m_levelGap;
    Detail m_detail;
    std::vector<DiagramNode> m_nodes;
};

}  // namespace

DiagramLayout layOutDiagram(const Inspection& inspection, double em, QSizeF room, double leastScale) {
    constexpr int mostItemsInDetail = 80;  // more would fit no screen
    if (inspection.outline().size() == 0) return {};
    const double levelGap = std::clamp((room.height() - 7.2 * em) / 3, 0.7 * em, 2 * em);
    const auto build = [&](Detail detail, double width) {
        return DiagramBuilder(inspection, em, levelGap, detail).build(width);
    };
    for (const Detail detail : {Detail::Everything, Detail::TopFormulas, Detail::TopNumbers}) {
        if (detail == Detail::Everything && inspection.outline().size() > mostItemsInDetail) continue;
        DiagramLayout layout = build(detail, room.width());
        if (layout.size.width() * leastScale <= room.width() && layout.size.height() * leastScale <= room.height())
            return layout;
    }
    const DiagramLayout blocks = build(Detail::Blocks, room.width());
    return blocks.size.height() <= room.height() ? blocks : build(Detail::Blocks, room.width() / leastScale);
}

}  // namespace blockfit
