#include "core/export/named_parts.h"

#include "core/formula/decomposition.h"
#include "core/notation/notation.h"

#include <algorithm>

namespace blockfit {
namespace {

/// The first of `letters` that no name has as its base.
std::string freeLetter(std::string_view letters, std::span<const std::string> names, const std::string& fallback) {
    for (const char letter : letters) {
        std::string base(1, letter);
        if (std::ranges::none_of(names, [&](const std::string& name) { return splitName(name).base == base; }))
            return base;
    }
    return fallback;
}

/// What multiplies a product's variable parts, such as 2 pi/3. Empty if nothing does.
Expression coefficientOf(const Expression& product, int node, bool& negative) {
    const Op op = product[node].op;
    if (op == Op::Negate) {
        negative = !negative;
        return coefficientOf(product, node - 1, negative);
    }
    if (op != Op::Multiply && op != Op::Divide) {
        Expression part = product.subtree(node);
        return part.variables().empty() ? part : Expression();
    }
    Expression left = coefficientOf(product, product.left(node), negative);
    Expression right = coefficientOf(product, product.right(node), negative);
    if (right.empty()) return left;
    if (left.empty() && op == Op::Multiply) return right;
    return Expression::binary(op, left.empty() ? Expression::number(1) : left, right);
}

/// The terms of a sum that have no variables, added to `constant` with their signs.
void addConstantTerms(const Expression& sum, int node, bool negative, Expression& constant) {
    const Op op = sum[node].op;
    if (op == Op::Negate) return addConstantTerms(sum, node - 1, !negative, constant);
    if (op == Op::Add || op == Op::Subtract) {
        addConstantTerms(sum, sum.left(node), negative, constant);
        return addConstantTerms(sum, sum.right(node), negative != (op == Op::Subtract), constant);
    }
    Expression term = sum.subtree(node);
    if (!term.variables().empty()) return;
    if (negative) term = -term;
    constant = constant.empty() ? term : constant + term;
}

}  // namespace

NamedParts nameParts(const Expression& expression, std::span<const std::string> inputNames,
                     const std::string& targetName) {
    NamedParts parts{{inputNames.begin(), inputNames.end()}};
    std::vector<std::string> taken = parts.names;
    taken.push_back(targetName);
    const std::string blockLetter = freeLetter("BTSUVW", taken, "Block ");
    const std::string factorLetter = freeLetter("fghuvw", taken, "factor ");
    const auto define = [&parts](const std::string& name, Expression definition) {
        const int variable = static_cast<int>(parts.names.size());
        parts.names.push_back(name);
        parts.definitions.push_back({variable, std::move(definition)});
        return Expression::variable(variable);
    };

    addConstantTerms(expression, expression.root(), false, parts.whole);
    const Part tree = decompose(expression);
    const bool oneBlock = tree.children.size() == 1 && parts.whole.empty();
    int blocks = 0;
    int factors = 0;
    for (const Part& block : tree.children) {
        const std::size_t slot = parts.definitions.size();
        if (!oneBlock) {
            const Expression name = define(blockLetter + std::to_string(++blocks), {});
            parts.whole = parts.whole.empty() ? name : parts.whole + name;
        }
        bool negative = false;
        Expression product = coefficientOf(block.expression, block.expression.root(), negative);
        for (const Part& factor : block.children) {
            const Expression name = define(factorLetter + std::to_string(++factors), factor.expression);
            product = product.empty() ? name : product * name;
        }
        (oneBlock ? parts.whole : parts.definitions[slot].expression) = negative ? -product : product;
    }
    return parts;
}

}  // namespace blockfit
