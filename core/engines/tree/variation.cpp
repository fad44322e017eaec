#include "core/engines/tree/variation.h"

#include "core/engines/tree/genes.h"
#include "core/expr/operands.h"

namespace blockfit::tree {
namespace {

int anyVaryingNode(const Expression& tree, Random& random) {
    const std::vector<int> nodes = varyingNodes(tree);
    return nodes[random.below(nodes.size())];
}

/// Goes down past constants and signs: from 2*(x*y) + 1 to x*y.
int coreOf(const Expression& tree, int node) {
    while (arity(tree[node].op) > 0 && !isFunction(tree[node].op) && tree[node].op != Op::Power) {
        const int left = tree.left(node);
        const bool onLeft = hasVariables(tree, left);
        if (left != node - 1 && onLeft && hasVariables(tree, node - 1)) break;
        node = onLeft ? left : node - 1;
    }
    return node;
}

bool isCurve(const Expression& tree, int node) {
    return (isFunction(tree[node].op) || tree[node].op == Op::Power) && hasVariables(tree, tree.left(node));
}

Expression straightened(const Expression& tree, int curve, TreeBuilder& builder) {
    return builder.lineLike(tree.subtree(coreOf(tree, tree.left(curve))), tree.subtree(curve));
}

Expression joined(Expression part, const Expression& other, TreeBuilder& builder, Random& random) {
    if (random.chance(0.4)) return builder.apply(Primitive::Sum, std::move(part), other, random);
    const Primitive primitive = random.chance(0.7) ? Primitive::Product : Primitive::Ratio;
    return builder.sizedLike(builder.apply(primitive, part, other, random), part);
}

Expression withNewConstants(const Expression& tree, Random& random) {
    std::vector<Node> nodes = tree.nodes();
    const double spread = random.chance(0.5) ? 0.2 : 1;
    for (Node& node : nodes) {
        if (node.op != Op::Constant || !random.chance(node.fitted ? 0.6 : 0.2)) continue;
        node.value *= std::exp(spread * random.normal());
        if (random.chance(0.15)) node.value = -node.value;
        node.fitted = true;
    }
    return Expression(std::move(nodes));
}

/// What takes the place of the subtree at `node`.
Expression mutatedPart(const Expression& tree, int node, TreeBuilder& builder, Random& random) {
    Expression part = tree.subtree(node);
    const double choice = random.uniform();
    if (choice < 0.3) {
        const Expression other = builder.grow(random.below(5) / 2, random);
        return joined(std::move(part), other, builder, random);
    }
    if (choice < 0.45) return builder.sizedLike(builder.grow(random.below(3), random), part);
    if (choice < 0.55) return withNewConstants(part, random);
    if (choice < 0.67 && isCurve(tree, node)) return straightened(tree, node, builder);
    if (choice < 0.75 && arity(tree[node].op) > 0) {
        const int operand = random.chance(0.5) ? tree.left(node) : node - 1;
        return tree.subtree(operand);
    }
    const bool exchanged = choice < 0.88 && isCurve(tree, node);
    const Expression operand = exchanged ? tree.subtree(coreOf(tree, tree.left(node))) : part;
    const Primitive primitive = builder.anyUnary(random);
    return builder.sizedLike(builder.apply(primitive, operand, {}, random), part);
}

}  // namespace

Expression randomTree(TreeBuilder& builder, Random& random) {
    // A function of a small tree is the commonest shape of a factor, and a rare outcome of growing at random.
    if (random.chance(0.5)) return builder.grow(1 + random.below(4), random);
    Expression inner = builder.grow(random.chance(0.7) ? 1 : 0, random);
    const Primitive primitive = builder.anyUnary(random);
    return builder.apply(primitive, std::move(inner), {}, random);
}

Expression mutated(const Expression& tree, TreeBuilder& builder, Random& random) {
    const int node = anyVaryingNode(tree, random);
    return tree.replaced(node, mutatedPart(tree, node, builder, random));
}

Expression grafted(const Expression& tree, const Expression& donor, TreeBuilder& builder, Random& random) {
    const int node = anyVaryingNode(tree, random);
    const Expression graft = donor.subtree(anyVaryingNode(donor, random));
    const Expression part = tree.subtree(node);
    return tree.replaced(node,
                         random.chance(0.3) ? joined(part, graft, builder, random) : builder.sizedLike(graft, part));
}

std::vector<Expression> shortenings(const Expression& tree, TreeBuilder& builder) {
    std::vector<Expression> shorter;
    for (int node = tree.root(); node >= 0; --node) {
        if (arity(tree[node].op) > 0) shorter.push_back(tree.replaced(node, tree.subtree(tree.left(node))));
        if (arity(tree[node].op) == 2) shorter.push_back(tree.replaced(node, tree.subtree(node - 1)));
        if (isCurve(tree, node)) shorter.push_back(tree.replaced(node, straightened(tree, node, builder)));
    }
    return shorter;
}

}  // namespace blockfit::tree
