#include "core/engines/tree/genes.h"

#include "core/base/random.h"
#include "core/formula/operands.h"
#include "core/formula/simplify.h"

#include <bit>

namespace blockfit::tree {
namespace {

Expression withoutCoefficient(const Expression& formula, int term) {
    Fraction fraction;
    for (const Operand operand : multiplicandsOf(formula, term).operands)
        if (hasVariables(formula, operand.node)) fraction.multiply(formula.subtree(operand.node), operand.inverted);
    return fraction.expression();
}

void appendTerms(const Expression& formula, Genes& genes) {
    for (const Operand term : termsOf(formula, formula.root())) {
        if (!hasVariables(formula, term.node)) continue;
        Expression bare = withoutCoefficient(formula, term.node);
        const Op top = bare.nodes().back().op;
        if (top == Op::Add || top == Op::Subtract)
            appendTerms(bare, genes);
        else
            genes.push_back({std::move(bare)});
    }
}

/// Operands of a sum or a product may come in either order.
std::uint64_t keyAt(const Expression& tree, int index, std::uint64_t fittedBits) {
    const Node& node = tree[index];
    const auto kind = static_cast<std::uint64_t>(node.op);
    if (arity(node.op) == 0) {
        const std::uint64_t bits = std::bit_cast<std::uint64_t>(node.value) & (node.fitted ? fittedBits : ~0ULL);
        return mixBits(mixBits(kind, node.fitted ? 0 : 1 + node.variable), bits);
    }
    const std::uint64_t right = keyAt(tree, index - 1, fittedBits);
    if (arity(node.op) == 1) return mixBits(kind, right);
    const std::uint64_t left = keyAt(tree, tree.left(index), fittedBits);
    return mixBits(kind, node.op == Op::Add || node.op == Op::Multiply ? left + right : mixBits(left, right));
}

std::uint64_t keyOf(const Genes& genes, std::uint64_t fittedBits) {
    std::uint64_t key = 0;
    for (const Gene& gene : genes) key += keyAt(gene.tree, gene.tree.root(), fittedBits);
    return key;
}

}  // namespace

Expression Individual::tree() const {
    Expression sum = genes.front().tree;
    for (std::size_t i = 1; i < genes.size(); ++i)
        sum = std::move(sum) + Expression::parameter(genes[i].weight / genes.front().weight) * genes[i].tree;
    return sum;
}

Expression Individual::formula() const {
    Expression sum = Expression::parameter(offset);
    for (const Gene& gene : genes) sum = std::move(sum) + Expression::parameter(gene.weight) * gene.tree;
    return simplify(sum);
}

Genes splitIntoTerms(Genes genes) {
    Genes terms;
    for (Gene& gene : genes) {
        if (gene.settled)
            terms.push_back(std::move(gene));
        else
            appendTerms(simplify(gene.tree), terms);
    }
    return terms;
}

int sizeOf(const Genes& genes) {
    int size = 1;
    for (const Gene& gene : genes) size += 1 + gene.tree.size();
    return size;
}

std::uint64_t shapeKey(const Genes& genes) {
    return keyOf(genes, 0);
}

std::uint64_t startKey(const Genes& genes) {
    constexpr std::uint64_t signExponentAndFourBits = 0xffffULL << 48;
    return keyOf(genes, signExponentAndFourBits);
}

std::vector<int> varyingNodes(const Expression& tree) {
    std::vector<int> nodes;
    int lastVariable = -1;
    for (int node = 0; node <= tree.root(); ++node) {
        if (tree[node].op == Op::Variable) lastVariable = node;
        if (lastVariable >= firstNode(tree, node)) nodes.push_back(node);
    }
    return nodes;
}

}  // namespace blockfit::tree
