#include "core/formula/groups.h"

#include "core/base/statistics.h"
#include "core/formula/parameters.h"

#include <algorithm>

namespace blockfit {

std::vector<Node> groupParametersOf(const Expression& formula) {
    std::vector<Node> parameters;
    for (const Node& node : formula.nodes())
        if (node.op == Op::ByGroup && std::ranges::count(parameters, node.name, &Node::name) == 0)
            parameters.push_back(node);
    return parameters;
}

bool hasGroupParameters(const Expression& formula) {
    return std::ranges::count(formula.nodes(), Op::ByGroup, &Node::op) > 0;
}

int groupInputOf(const Expression& formula) {
    return std::prev(std::ranges::find(formula.nodes(), Op::ByGroup, &Node::op))->variable;
}

Expression withGroupValues(const Expression& formula, ParameterName name, int groupInput, std::vector<double> values) {
    const double typical = quantile(values, 0.5);
    const Node byGroup{.op = Op::ByGroup, .value = typical, .name = name, .byGroup = {std::move(values), true}};
    std::vector<Node> nodes;
    for (const Node& node : formula.nodes()) {
        if (node.name == name && node.op == Op::Constant) nodes.push_back({.op = Op::Variable, .variable = groupInput});
        nodes.push_back(node.name == name ? byGroup : node);
    }
    return Expression(std::move(nodes));
}

Expression inGroup(const Expression& formula, std::size_t group) {
    Expression result = formula;
    for (const Node& node : groupParametersOf(formula))
        result = withParameter(result, node.name, node.byGroup.at(static_cast<double>(group)), node.byGroup.fitted());
    return result;
}

Expression inTypicalGroup(const Expression& formula) {
    Expression result = formula;
    for (const Node& node : groupParametersOf(formula))
        result = withParameter(result, node.name, node.value, node.byGroup.fitted());
    return result;
}

}  // namespace blockfit
