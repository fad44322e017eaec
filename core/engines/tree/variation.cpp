#include "core/engines/tree/variation.h"

#include "core/formula/operands.h"

namespace blockfit::tree {
namespace {

int anyVaryingNode(const Expression& tree, Random& random) {
    std::vector<int> nodes;
    int lastVariable = -1;
    for (int node = 0; node <= tree.root(); ++node) {
        if (tree[node].op == Op::Variable) lastVariable = node;
        if (lastVariable >= firstNode(tree, node)) nodes.push_back(node);
    }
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
    constexpr double sumShare = 0.4;
    constexpr double productShareOfRest = 0.7;
    if (random.chance(sumShare)) return builder.apply(Primitive::Sum, std::move(part), other, random);
    const Primitive primitive = random.chance(productShareOfRest) ? Primitive::Product : Primitive::Ratio;
    return builder.sizedLike(builder.apply(primitive, part, other, random), part);
}

Expression withNewConstants(const Expression& tree, Random& random) {
    std::vector<Node> nodes = tree.nodes();
    constexpr double narrowSpread = 0.2;
    constexpr double fittedShare = 0.6;
    constexpr double wholeShare = 0.2;  // whole numbers are more often right already
    constexpr double flippedShare = 0.15;
    const double spread = random.chance(0.5) ? narrowSpread : 1;
    for (Node& node : nodes) {
        if (node.op != Op::Constant || !random.chance(node.fitted ? fittedShare : wholeShare)) continue;
        node.value *= std::exp(spread * random.normal());
        if (random.chance(flippedShare)) node.value = -node.value;
        node.fitted = true;
    }
    return Expression(std::move(nodes));
}

/// What takes the place of the subtree at `node`.
Expression mutatedPart(const Expression& tree, int node, TreeBuilder& builder, Random& random) {
    Expression part = tree.subtree(node);
    // A mutation that does not suit the part gives way to the next.
    enum Mutation { Join, Regrow, Retune, Straighten, Hoist, ExchangeCurve, Wrap };
    constexpr std::array shares = {0.3, 0.15, 0.1, 0.12, 0.08, 0.13, 0.12};
    constexpr std::array joinedSizes = {0, 0, 1, 1, 2};
    constexpr int regrownSizes = 3;
    const int mutation = random.byShares(shares);
    if (mutation == Join) {
        const Expression other = builder.grow(joinedSizes[random.below(joinedSizes.size())], random);
        return joined(std::move(part), other, builder, random);
    }
    if (mutation == Regrow) return builder.sizedLike(builder.grow(random.below(regrownSizes), random), part);
    if (mutation == Retune) return withNewConstants(part, random);
    if (mutation == Straighten && isCurve(tree, node)) return straightened(tree, node, builder);
    const bool hoists = mutation == Straighten || mutation == Hoist;
    if (hoists && arity(tree[node].op) > 0) {
        const int operand = random.chance(0.5) ? tree.left(node) : node - 1;
        return tree.subtree(operand);
    }
    const bool exchanged = mutation == ExchangeCurve && isCurve(tree, node);
    const Expression operand = exchanged ? tree.subtree(coreOf(tree, tree.left(node))) : part;
    const Primitive primitive = builder.anyUnary(random);
    return builder.sizedLike(builder.apply(primitive, operand, {}, random), part);
}

}  // namespace

Expression randomTree(TreeBuilder& builder, Random& random) {
    // A function of a small tree is the commonest shape of a factor, and a rare outcome of growing at random.
    constexpr int mostPrimitives = 4;
    constexpr double compoundShare = 0.7;
    if (random.chance(0.5)) return builder.grow(1 + random.below(mostPrimitives), random);
    Expression inner = builder.grow(random.chance(compoundShare) ? 1 : 0, random);
    const Primitive primitive = builder.anyUnary(random);
    return builder.apply(primitive, std::move(inner), {}, random);
}

Expression mutated(const Expression& tree, TreeBuilder& builder, Random& random) {
    const int node = anyVaryingNode(tree, random);
    return tree.replaced(node, mutatedPart(tree, node, builder, random));
}

Expression crossedOver(const Expression& tree, const Expression& donor, TreeBuilder& builder, Random& random) {
    const int node = anyVaryingNode(tree, random);
    constexpr double joiningShare = 0.3;
    const Expression donated = donor.subtree(anyVaryingNode(donor, random));
    const Expression part = tree.subtree(node);
    return tree.replaced(node, random.chance(joiningShare) ? joined(part, donated, builder, random)
                                                           : builder.sizedLike(donated, part));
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
