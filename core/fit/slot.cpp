#include "core/fit/slot.h"

#include "core/base/input_error.h"
#include "core/fit/rows.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Whether the multiplicand at `node` divides its product.
bool dividesProduct(const Expression& formula, int node) {
    bool divides = false;
    for (int above = node + 1; above <= formula.root(); ++above) {
        if (!isWithin(formula, node, above)) continue;
        const Op op = formula[above].op;
        if (op != Op::Multiply && op != Op::Divide && op != Op::Negate) break;
        if (op == Op::Divide && node == formula.right(above)) divides = !divides;
        node = above;
    }
    return divides;
}

struct Lineage {
    const Part* sum = nullptr;
    const Part* block = nullptr;
};

/// The Block that is or holds `wanted`, and its Sum.
Lineage lineageOf(const Part& sum, const Part& wanted) {
    const auto same = [&](const Part& part) { return part.kind == wanted.kind && part.nodes == wanted.nodes; };
    for (const Part& block : sum.children) {
        if (same(block) || std::ranges::any_of(block.children, same)) return {&sum, &block};
        for (const Part& factor : block.children)
            for (const Part& inner : factor.children)
                if (const Lineage found = lineageOf(inner, wanted); found.block != nullptr) return found;
    }
    return {};
}

void addOnce(std::vector<Part>& parts, const Part& part) {
    if (std::ranges::find(parts, part.nodes, &Part::nodes) == parts.end()) parts.push_back(part);
}

}  // namespace

Expression withEdits(const Expression& formula, const Edits& edits) {
    std::vector<Node> nodes;
    auto next = formula.nodes().begin();
    for (const auto& [node, replacement] : edits) {
        nodes.insert(nodes.end(), next, formula.nodes().begin() + firstNode(formula, node));
        nodes.insert(nodes.end(), replacement.nodes().begin(), replacement.nodes().end());
        next = formula.nodes().begin() + node + 1;
    }
    nodes.insert(nodes.end(), next, formula.nodes().end());
    return Expression(std::move(nodes));
}

Edits Slot::filledWith(const Expression& replacement) const {
    Edits edits;
    for (const Operand place : places) edits[place.node] = Expression::number(additive ? 0 : 1);
    const Operand first = places.front();
    edits[first.node] = !first.inverted ? replacement : additive ? -replacement : Expression::number(1) / replacement;
    return edits;
}

Slot slotOf(const Expression& formula, std::span<const Part> siblings) {
    Slot slot{.additive = siblings.front().kind != PartKind::Factor || siblings.front().joinsTerms};
    for (const Part& part : siblings) {
        for (const Part& piece : termsJoinedIn(part))
            for (const int node : piece.nodes)
                slot.places.push_back(
                    {node, slot.additive ? piece.expression != formula.subtree(node) : dividesProduct(formula, node)});
        slot.content = slot.content.empty() ? Expression(part.expression)
                                            : Expression::binary(slot.additive ? Op::Add : Op::Multiply,
                                                                 std::move(slot.content), part.expression);
    }
    std::ranges::sort(slot.places, {}, &Operand::node);
    slot.variables = slot.content.variables();
    return slot;
}

Slot slotAround(const Expression& formula, std::span<const Part> parts) {
    const Part tree = decompose(formula);
    const Part* sum = nullptr;
    std::vector<Part> blocks;
    std::vector<Part> factors;
    bool wholeBlocks = false;
    for (const Part& part : parts) {
        const Lineage lineage = lineageOf(tree, part);
        if (lineage.block == nullptr) throw InputError("Choose a factor or a block of the present formula.");
        if (sum != nullptr && sum != lineage.sum)
            throw InputError("These parts are at different levels of the formula. Choose factors of one block, or "
                             "blocks of one sum.");
        sum = lineage.sum;
        addOnce(blocks, *lineage.block);
        addOnce(factors, part);
        wholeBlocks = wholeBlocks || part.kind == PartKind::Block;
    }
    wholeBlocks = wholeBlocks || blocks.size() > 1 || factors.size() == blocks.front().children.size();
    return slotOf(formula, wholeBlocks ? blocks : factors);
}

SlotView viewThrough(const Expression& formula, const Slot& slot, const Samples& samples) {
    return viewOfPart(withEdits(frozen(formula), slot.filledWith(probeFor(slot.content))), slot.content, samples);
}

Samples samplesThrough(const Expression& formula, const Slot& slot, const Samples& samples) {
    return samplesOf(viewThrough(formula, slot, samples), samples);
}

}  // namespace blockfit
