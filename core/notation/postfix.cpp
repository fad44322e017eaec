#include "core/notation/postfix.h"

#include "core/base/statistics.h"
#include "core/formula/parse.h"
#include "core/formula/thresholds.h"
#include "core/notation/print.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace blockfit {
namespace {

template <typename Number>
bool readsAs(std::string_view word, Number& number) {
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    return error == std::errc() && end == word.data() + word.size();
}

/// Such as ~@1.5,2,2.25@A. The name's spaces, if it has any, are written as line breaks.
std::string groupWord(const Node& node) {
    std::vector<std::string> numbers;
    for (const double value : node.byGroup.all()) numbers.push_back(numberText(value));
    std::string name = node.name.text();
    std::ranges::replace(name, ' ', '\n');
    return fmt::format("{}@{}@{}", node.byGroup.fitted() ? "~" : "", fmt::join(numbers, ","), name);
}

Node groupNode(std::string_view word) {
    const bool fitted = word.starts_with('~');
    std::vector<double> values;
    word.remove_prefix(fitted ? 1 : 0);
    const std::size_t mark = word.find('@', 1);
    if (mark >= word.size() - 1) throw InputError("has values by group without a name");
    std::string name(word.substr(mark + 1));
    std::ranges::replace(name, '\n', ' ');
    for (word = word.substr(0, mark); !word.empty();) {
        const std::string_view number = word.substr(1, word.find(',', 1) - 1);
        if (!readsAs(number, values.emplace_back()) || !std::isfinite(values.back()))
            throw InputError("has a group's value that is no number");
        word.remove_prefix(number.size() + 1);
    }
    const double typical = quantile(values, 0.5);
    return {.op = Op::ByGroup, .value = typical, .name = ParameterName(name), .byGroup = {std::move(values), fitted}};
}

Node nodeFromWord(std::string_view word, std::size_t variables) {
    if (word.starts_with('@') || word.starts_with("~@")) return groupNode(word);
    if (const std::optional<Op> op = operatorNamed(word)) return {.op = *op};
    if (std::size_t index = 0; word.starts_with('$') && readsAs(word.substr(1), index) && index < variables)
        return {.op = Op::Variable, .variable = static_cast<int>(index)};
    Node constant{.fitted = word.starts_with('~')};
    if (!readsAs(word.substr(constant.fitted ? 1 : 0), constant.value))
        throw InputError("has a word that is no number, input or operator");
    return constant;
}

/// Code that walks a formula recurses into everything but the next term of a sum or factor of a product.
void checkNesting(const Expression& expression) {
    constexpr int deepest = 5 * maxNesting;  // a typed level, such as asinh(), is written out as several
    const auto family = [&](int node) { return expression[node].op == Op::Subtract ? Op::Add : expression[node].op; };
    std::vector<int> depths(expression.nodes().size());
    for (int node = 0; node <= expression.root(); ++node) {
        if (arity(expression[node].op) == 0) continue;
        const int left = expression.left(node);
        const bool chained = family(node) == family(left) && (family(node) == Op::Add || family(node) == Op::Multiply);
        depths[node] = std::max(depths[left] + (chained ? 0 : 1), depths[expression.right(node)] + 1);
        if (depths[node] > deepest) throw InputError("is nested too deeply");
    }
}

}  // namespace

std::string toPostfix(const Expression& expression) {
    std::vector<std::string> words;
    for (const Node& node : expression.nodes()) {
        if (node.op == Op::Constant)
            words.push_back((node.fitted ? "~" : "") + numberText(node.value));
        else if (node.op == Op::Variable)
            words.push_back(fmt::format("${}", node.variable));
        else if (node.op == Op::ByGroup)
            words.push_back(groupWord(node));
        else
            words.emplace_back(infoOf(node.op).word);
    }
    return fmt::format("{}", fmt::join(words, " "));
}

Expression fromPostfix(std::string_view text, std::size_t variables) {
    std::vector<Node> nodes;
    int operands = 0;
    while (!text.empty()) {
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        nodes.push_back(nodeFromWord(word, variables));
        if (operands < arity(nodes.back().op)) throw InputError("has an operator without its operands");
        if (nodes.back().op == Op::ByGroup && nodes[nodes.size() - 2].op != Op::Variable)
            throw InputError("has values by group without their input");
        if (nodes.size() > 2 * maxFormulaNodes) throw InputError("is too long");
        operands += 1 - arity(nodes.back().op);
    }
    if (operands != 1) throw InputError("is not one whole formula");
    Expression expression(std::move(nodes));
    checkNesting(expression);
    if (lengthWrittenOut(expression) > 2 * maxFormulaNodes) throw InputError("is too long");
    return expression;
}

}  // namespace blockfit
