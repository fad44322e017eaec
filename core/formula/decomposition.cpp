#include "core/formula/decomposition.h"

#include "core/formula/operands.h"

#include <algorithm>
#include <map>
#include <utility>

namespace blockfit {
namespace {

Part readSum(const Expression& expression, int node);

Part partAt(PartKind kind, const Expression& expression, int node) {
    Part part{.kind = kind, .expression = expression.subtree(node), .nodes = {node}};
    part.variables = part.expression.variables();
    return part;
}

/// Goes down through functions, powers and constants to where variables first meet: for exp(-(a - b)^2/2), to a - b.
/// A sum is entered at its top, so that its constant term comes along.
int whereVariablesMeet(const Expression& expression, int node) {
    int top = node;
    while (arity(expression[node].op) > 0) {
        const Op op = expression[node].op;
        const int left = expression.left(node);
        const int right = expression.right(node);
        const bool onLeft = hasVariables(expression, left);
        if (left != right && onLeft && hasVariables(expression, right)) break;
        node = onLeft ? left : right;
        if (op == Op::Power || isFunction(op)) top = node;
    }
    while (expression[top].op == Op::Negate && top > node) --top;  // the terms of -(a + b) keep the signs on show
    const std::vector<Operand> terms = termsOf(expression, top);
    const bool scaledSum = (expression[node].op == Op::Add || expression[node].op == Op::Subtract) &&
                           std::ranges::any_of(terms, [&](Operand term) {
                               return term.node > node && isWithin(expression, node, term.node);
                           });
    return scaledSum ? node : top;
}

/// A lone product of two variables, as in sin(3*a*b), reads better as one factor than as a tree.
bool worthNesting(const Part& sum) {
    if (sum.children.size() != 1) return sum.children.size() > 1;
    if (sum.children.front().children.size() < 2) return false;
    return sum.variables.size() > 2 || termsOf(sum.expression, sum.expression.root()).size() > 1;
}

void nestSum(const Expression& expression, Part& factor) {
    if (factor.variables.size() < 2) return;
    for (const int node : factor.nodes) {
        const int inner = whereVariablesMeet(expression, node);
        if (expression[inner].op == Op::Power || isFunction(expression[inner].op)) continue;
        Part sum = readSum(expression, inner);
        if (worthNesting(sum)) factor.children.push_back(std::move(sum));
    }
    if (factor.children.size() > 1) factor.children.clear();  // no one of them stands for the factor
}

Part readBlock(const Expression& expression, Operand term) {
    Part block = partAt(PartKind::Block, expression, term.node);
    if (term.inverted) block.expression = -std::move(block.expression);
    std::vector<Fraction> fractions;
    for (const Operand operand : multiplicandsOf(expression, term.node).operands) {
        const Expression piece = expression.subtree(operand.node);
        const std::vector<int> variables = piece.variables();
        if (variables.empty()) continue;
        const auto index = static_cast<std::size_t>(std::ranges::find(block.children, variables, &Part::variables) -
                                                    block.children.begin());
        if (index == block.children.size()) {
            block.children.push_back({.kind = PartKind::Factor, .variables = variables});
            fractions.emplace_back();
        }
        block.children[index].nodes.push_back(operand.node);
        fractions[index].multiply(piece, operand.inverted);
    }
    for (std::size_t i = 0; i < fractions.size(); ++i) {
        block.children[i].expression = fractions[i].expression();
        nestSum(expression, block.children[i]);
    }
    return block;
}

Part readSum(const Expression& expression, int node) {
    Part sum = partAt(PartKind::Sum, expression, node);
    for (const Operand term : termsOf(expression, node))
        if (hasVariables(expression, term.node)) sum.children.push_back(readBlock(expression, term));
    return sum;
}

/// One block for several terms in the same variables.
Part joinedBlock(const Expression& expression, std::vector<Part> terms) {
    Part sum{.kind = PartKind::Sum, .variables = terms.front().variables};
    for (const Part& term : terms) {
        const Expression piece = expression.subtree(term.nodes.front());
        const Op sign = piece == term.expression ? Op::Add : Op::Subtract;
        if (sum.expression.empty())
            sum.expression = term.expression;
        else
            sum.expression = Expression::binary(sign, std::move(sum.expression), piece);
        sum.nodes.push_back(term.nodes.front());
    }
    Part factor = sum;
    factor.kind = PartKind::Factor;
    factor.joinsTerms = true;
    Part block = factor;
    block.kind = PartKind::Block;
    sum.children = std::move(terms);
    factor.children.push_back(std::move(sum));
    block.children.push_back(std::move(factor));
    return block;
}

void joinLikeTerms(const Expression& expression, Part& parent) {
    for (Part& child : parent.children) joinLikeTerms(expression, child);
    if (parent.kind != PartKind::Sum) return;
    std::vector<std::vector<Part>> alike;
    std::map<std::vector<int>, std::size_t> places;
    for (Part& term : std::exchange(parent.children, {})) {
        const std::size_t place = places.try_emplace(term.variables, alike.size()).first->second;
        if (place == alike.size()) alike.emplace_back();
        alike[place].push_back(std::move(term));
    }
    for (std::vector<Part>& terms : alike)
        parent.children.push_back(terms.size() == 1 ? std::move(terms.front())
                                                    : joinedBlock(expression, std::move(terms)));
}

void collectFactors(const Part& part, std::vector<const Part*>& factors) {
    if (part.kind == PartKind::Factor) factors.push_back(&part);
    if (part.kind == PartKind::Factor && part.joinsTerms) return;
    for (const Part& child : part.children) collectFactors(child, factors);
}

void markShared(Part& parent) {
    std::vector<int> uses(parent.variables.empty() ? 0 : parent.variables.back() + 1);
    for (const int variable : parent.shared) ++uses[variable];
    for (const Part& child : parent.children)
        for (const int variable : child.variables) ++uses[variable];
    for (Part& child : parent.children) {
        for (const int variable : child.variables)
            if (uses[variable] > 1) child.shared.push_back(variable);
        markShared(child);
    }
}

}  // namespace

Part decompose(const Expression& expression) {
    if (expression.empty()) return {};
    Part root = readSum(expression, expression.root());
    joinLikeTerms(expression, root);
    markShared(root);
    return root;
}

Part decomposeByTerms(const Expression& expression) {
    if (expression.empty()) return {};
    Part root = readSum(expression, expression.root());
    markShared(root);
    return root;
}

std::span<const Part> termsJoinedIn(const Part& part) {
    if (!part.joinsTerms) return {&part, 1};
    return part.kind == PartKind::Block ? termsJoinedIn(part.children.front()) : part.children.front().children;
}

std::vector<const Part*> factorsIn(const Part& tree) {
    std::vector<const Part*> factors;
    collectFactors(tree, factors);
    return factors;
}

}  // namespace blockfit
