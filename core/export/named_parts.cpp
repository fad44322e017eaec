#include "core/export/named_parts.h"

#include "core/formula/operands.h"
#include "core/formula/parameters.h"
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

void appendTerm(Expression& sum, Expression term, bool subtracted) {
    if (sum.empty())
        sum = subtracted ? -std::move(term) : std::move(term);
    else
        sum = Expression::binary(subtracted ? Op::Subtract : Op::Add, std::move(sum), term);
}

bool holdsSymbol(const Part& part, const PartSymbols& symbols) {
    return std::ranges::any_of(
        part.children, [&](const Part& child) { return symbols.contains(&child) || holdsSymbol(child, symbols); });
}

/// `host` is a factor or one of its multiplicands. The factor's sum is written anew, if it is in there.
Expression withSumWritten(const Expression& host, const Part& factor, const PartSymbols& symbols) {
    if (!holdsSymbol(factor, symbols)) return host;
    const Part& sum = factor.children.front();
    const std::vector<Node>& inner = sum.expression.nodes();
    const auto place = std::search(host.nodes().begin(), host.nodes().end(), inner.begin(), inner.end());
    if (place == host.nodes().end()) return host;
    return host.replaced(static_cast<int>(place - host.nodes().begin()) + sum.expression.root(),
                         writtenWith(sum, symbols));
}

void appendBlock(Expression& sum, const Part& block, const PartSymbols& symbols) {
    if (block.joinsTerms && !symbols.contains(&block.children.front())) {
        const Expression terms = writtenWith(block.children.front(), symbols);
        for (const Operand term : termsOf(terms, terms.root()))
            appendTerm(sum, terms.subtree(term.node), term.inverted);
        return;
    }
    const ProductOperands product = multiplicandsOf(block.expression, block.expression.root());
    Fraction fraction;
    std::vector<bool> written(block.children.size());
    for (const Operand operand : product.operands) {
        const Expression piece = block.expression.subtree(operand.node);
        const auto factor = std::ranges::find(block.children, piece.variables(), &Part::variables);
        if (factor == block.children.end()) {
            fraction.multiply(piece, operand.inverted);
        } else if (const auto symbol = symbols.find(&*factor); symbol == symbols.end()) {
            fraction.multiply(withSumWritten(piece, *factor, symbols), operand.inverted);
        } else if (!written[factor - block.children.begin()]) {
            written[factor - block.children.begin()] = true;
            fraction.multiply(Expression::variable(symbol->second));
        }
    }
    appendTerm(sum, fraction.expression(), product.negated);
}

/// The outermost parts no longer than `longest` go to `small`, and those around them to `large`, inner ones first.
void sortBySize(const Part& part, int longest, std::vector<const Part*>& small, std::vector<const Part*>& large) {
    for (const Part& child : part.children) {
        const bool nameable = child.kind != PartKind::Sum;
        if (nameable && child.expression.size() <= longest) {
            if (child.expression.nodes().size() > 1) small.push_back(&child);
            continue;
        }
        sortBySize(child, longest, small, large);
        if (nameable) large.push_back(&child);
    }
}

}  // namespace

Expression writtenWith(const Part& part, const PartSymbols& symbols) {
    if (!holdsSymbol(part, symbols)) return part.expression;
    if (part.kind == PartKind::Factor) return withSumWritten(part.expression, part, symbols);
    Expression sum;
    if (part.kind == PartKind::Block) {
        appendBlock(sum, part, symbols);
        return sum;
    }
    auto next = part.children.begin();
    for (const Operand term : termsOf(part.expression, part.expression.root())) {
        Expression piece = part.expression.subtree(term.node);
        const std::vector<int> variables = piece.variables();
        const auto joined = std::find_if(part.children.begin(), next, [&](const Part& earlier) {
            return earlier.joinsTerms && earlier.variables == variables;
        });
        const bool startsBlock = !variables.empty() && joined == next;
        const Part* block = variables.empty() ? nullptr : startsBlock ? &*next++ : &*joined;
        if (block == nullptr || !(symbols.contains(block) || holdsSymbol(*block, symbols)))
            appendTerm(sum, std::move(piece), term.inverted);
        else if (startsBlock && symbols.contains(block))
            appendTerm(sum, Expression::variable(symbols.at(block)), false);
        else if (startsBlock)
            appendBlock(sum, *block, symbols);
    }
    return sum;
}

std::vector<const Part*> foldingOrder(const Part& part) {
    std::vector<const Part*> order;
    std::vector<const Part*> large;
    sortBySize(part, part.expression.size() * 2 / 3, order, large);
    std::ranges::stable_sort(order, std::greater(), [](const Part* each) { return each->expression.size(); });
    order.insert(order.end(), large.begin(), large.end());
    return order;
}

NewTerms termsBeyond(const Expression& formula, const Expression& other, int variable) {
    std::vector<Expression> known;
    for (const Operand term : termsOf(other, other.root())) known.push_back(other.subtree(term.node));
    NewTerms terms{Expression::variable(variable)};
    for (const Operand term : termsOf(formula, formula.root())) {
        Expression own = formula.subtree(term.node);
        if (std::ranges::any_of(known, [&](const Expression& each) { return sameShape(each, own); }))
            ++terms.shared;
        else
            appendTerm(terms.expression, std::move(own), term.inverted);
    }
    return terms;
}

NamedParts nameParts(const Expression& expression, std::span<const std::string> inputNames,
                     const std::string& targetName) {
    NamedParts parts{{inputNames.begin(), inputNames.end()}};
    std::vector<std::string> taken = parts.names;
    taken.push_back(targetName);
    const std::string blockLetter = freeLetter("BTSUVW", taken, "Block ");
    const std::string factorLetter = freeLetter("fghuvw", taken, "factor ");
    PartSymbols symbols;
    std::vector<const Part*> named;
    const auto name = [&](const Part& part, std::string text) {
        symbols[&part] = static_cast<int>(parts.names.size());
        parts.names.push_back(std::move(text));
        named.push_back(&part);
    };

    // Like terms keep a line each, or a sum of peaks would stay one long line.
    const Part tree = decomposeByTerms(expression);
    const bool oneBlock = termsOf(expression, expression.root()).size() == 1;
    int blocks = 0;
    int factors = 0;
    for (const Part& block : tree.children) {
        if (!oneBlock) name(block, blockLetter + std::to_string(++blocks));
        for (const Part& factor : block.children) name(factor, factorLetter + std::to_string(++factors));
    }
    parts.whole = writtenWith(tree, symbols);
    for (const Part* part : named) parts.definitions.push_back({symbols[part], writtenWith(*part, symbols)});
    return parts;
}

}  // namespace blockfit
