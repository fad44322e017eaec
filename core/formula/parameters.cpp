#include "core/formula/parameters.h"

#include "core/base/input_error.h"
#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace blockfit {

std::vector<Parameter> parametersOf(const Expression& formula, std::span<const std::string> taken) {
    std::vector<Parameter> parameters;
    std::map<std::string, std::size_t> places;
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (!node.fitted && node.name.empty()) continue;
        const std::size_t place = node.name.empty()
                                      ? parameters.size()
                                      : places.try_emplace(node.name.text(), parameters.size()).first->second;
        if (place == parameters.size()) parameters.push_back({node.name.text(), node.value, node.fitted});
        parameters[place].nodes.push_back(index);
    }
    const std::set<std::string> others(taken.begin(), taken.end());
    int number = 0;
    for (Parameter& parameter : parameters) {
        if (!parameter.name.empty()) continue;
        do parameter.name = "c" + std::to_string(++number);
        while (places.contains(parameter.name) || others.contains(parameter.name));
    }
    return parameters;
}

std::vector<std::size_t> unknownsOf(const Expression& formula) {
    std::vector<std::size_t> unknowns;
    std::vector<ParameterName> names;
    for (const Node& node : formula.nodes()) {
        if (!node.fitted) continue;
        unknowns.push_back(node.name.empty() ? names.size() : std::ranges::find(names, node.name) - names.begin());
        if (unknowns.back() == names.size()) names.push_back(node.name);
    }
    return unknowns;
}

std::vector<int> occurrencesOf(const Expression& formula, int node) {
    std::vector<int> nodes;
    for (int other = 0; other <= formula.root(); ++other)
        if (other == node || (!formula[node].name.empty() && formula[other].name == formula[node].name))
            nodes.push_back(other);
    return nodes;
}

Expression withNames(const Expression& formula, std::span<const Parameter> parameters) {
    std::vector<Node> nodes = formula.nodes();
    std::set<std::string> names;
    for (const Parameter& parameter : parameters) {
        if (parameter.name.empty() || !names.insert(parameter.name).second)
            throw InputError("a parameter has no name of its own");
        for (const int node : parameter.nodes) {
            if (node > formula.root() || (formula[node].op != Op::Constant && formula[node].op != Op::ByGroup) ||
                formula[node] != formula[parameter.nodes.front()])
                throw InputError("a parameter's nodes are not one number of its formula");
            nodes[node].name = ParameterName(parameter.name);
        }
    }
    return Expression(std::move(nodes));
}

bool hasNamedParameters(const Expression& formula) {
    return !std::ranges::all_of(formula.nodes(), &ParameterName::empty, &Node::name);
}

SymbolicFormula withNamesAsVariables(const Expression& formula, int firstVariable) {
    SymbolicFormula symbolic{.firstVariable = firstVariable};
    std::vector<Node>& constants = symbolic.constants;
    std::vector<Node> nodes;
    for (Node node : formula.nodes()) {
        if (node.op == Op::ByGroup) {
            node.variable = nodes.back().variable;
            nodes.pop_back();
        }
        const auto index = static_cast<int>(std::ranges::find(constants, node.name, &Node::name) - constants.begin());
        if (!node.name.empty() && index == std::ssize(constants)) constants.push_back(node);
        nodes.push_back(node.name.empty() ? node : Node{.op = Op::Variable, .variable = firstVariable + index});
    }
    symbolic.expression = Expression(std::move(nodes));
    return symbolic;
}

Expression SymbolicFormula::restored(const Expression& symbolic) const {
    std::vector<Node> nodes;
    for (Node node : symbolic.nodes()) {
        if (node.op == Op::Variable && node.variable >= firstVariable) node = constants[node.variable - firstVariable];
        if (node.op == Op::ByGroup) nodes.push_back({.op = Op::Variable, .variable = std::exchange(node.variable, 0)});
        nodes.push_back(std::move(node));
    }
    return Expression(std::move(nodes));
}

Expression withAllNamed(const Expression& formula, std::span<const std::string> taken) {
    return withNames(formula, parametersOf(formula, taken));
}

Expression withoutNames(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes)
        if (node.op == Op::Constant) node.name = {};
    return Expression(std::move(nodes));
}

Expression withParameter(const Expression& formula, ParameterName name, double value, bool fitted) {
    std::vector<Node> nodes;
    for (const Node& node : formula.nodes()) {
        if (node.name == name && node.op == Op::ByGroup) nodes.pop_back();
        nodes.push_back(node.name == name ? Node{.fitted = fitted, .value = value, .name = name} : node);
    }
    return Expression(std::move(nodes));
}

Expression frozen(const Expression& formula) {
    std::vector<Node> nodes = formula.nodes();
    for (Node& node : nodes) {
        node.fitted = false;
        if (node.byGroup.fitted()) node.byGroup = {{node.byGroup.all().begin(), node.byGroup.all().end()}, false};
    }
    return Expression(std::move(nodes));
}

bool sameShape(const Expression& a, const Expression& b) {
    return std::ranges::equal(a.nodes(), b.nodes(), [](const Node& first, const Node& second) {
        return first == second || (first.op == Op::ByGroup && second.op == Op::ByGroup) ||
               (first.op == Op::Constant && second.op == Op::Constant && (first.fitted || second.fitted));
    });
}

}  // namespace blockfit
