#include "core/steering/parameter_edits.h"

#include "core/base/code_points.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/steering/revision.h"

#include <algorithm>

namespace blockfit {
namespace {

Expression namedWithParameterAt(const Equation& equation, int node) {
    Expression named = withAllNamed(equation.model().expression, equation.problem->symbols());
    if (node < 0 || node > named.root() || named[node].name.empty())
        throw InputError("Choose a parameter of the present formula.");
    return named;
}

/// Wherever it is listed.
void forModelInHand(Equation& equation, const std::function<void(Model&)>& change) {
    const Expression inHand = equation.model().expression;
    const auto changeIfInHand = [&](Model& model) {
        if (model.expression == inHand) change(model);
    };
    equation.summary.forEachModel(changeIfInHand);
    std::ranges::for_each(equation.ownModels, changeIfInHand);
    if (equation.draft) change(equation.draft->model);
}

Equation withNamesOf(Equation equation, const Expression& named) {
    forModelInHand(equation, [&](Model& model) { model.expression = named; });
    return equation;
}

void requireFreeName(const std::string& name, const Expression& formula, const Problem& problem) {
    std::vector<std::string> read;
    try {
        read = parseFormulaOver(name, problem.inputs).parameters;
    } catch (const InputError&) {
        read.clear();
    }
    if (read != std::vector{name} || name == problem.target.symbol)
        throw InputError(inQuotes(name) + " cannot be a parameter's name. Use one word, such as k_on, that is not the "
                                          "name of a column or a function.");
    if (std::ranges::count(formula.nodes(), ParameterName(name), &Node::name) > 0)
        throw InputError("Another parameter is called " + inQuotes(name) + " already.");
}

}  // namespace

Equation withParameterRenamed(Equation equation, int node, std::string_view name) {
    const Expression named = namedWithParameterAt(equation, node);
    const std::string was = named[node].name.text();
    const std::string is(trimmedText(name));
    if (is == was) return equation;
    requireFreeName(is, named, *equation.problem);
    std::vector<Node> nodes = named.nodes();
    for (const int occurrence : occurrencesOf(named, node)) nodes[occurrence].name = ParameterName(is);

    forModelInHand(equation, [&](Model& model) {
        for (Population& population : model.noise.populations)
            if (population.name == was) population.name = is;
    });
    Knowledge known = equation.problem->knowledge;
    std::erase_if(known.parameters, [&](const ParameterRange& bound) { return bound.name == is; });
    for (ParameterRange& bound : known.parameters)
        if (bound.name == was) bound.name = is;
    for (std::vector<std::string>* names : {&known.shared, &known.byGroup, &known.random}) {
        std::erase(*names, is);
        std::ranges::replace(*names, was, is);
    }
    equation.setKnowledge(std::move(known));
    return withNamesOf(std::move(equation), Expression(std::move(nodes)));
}

Steered withParameterBounded(Equation equation, int node, ValueRange range, const std::stop_token& stop) {
    if (!(range.low < range.high)) throw InputError("The lower bound must be below the upper one.");
    const Expression named = namedWithParameterAt(equation, node);
    const Node& parameter = named[node];
    Knowledge known = equation.problem->knowledge;
    ValueRange before;
    if (const auto old = std::ranges::find(known.parameters, parameter.name.text(), &ParameterRange::name);
        old != known.parameters.end()) {
        before = old->range;
        known.parameters.erase(old);
    }
    if (range != ValueRange()) known.parameters.push_back({parameter.name.text(), range});
    equation.setKnowledge(std::move(known));
    equation = withNamesOf(std::move(equation), named);

    const bool byGroup = parameter.op == Op::ByGroup;
    const std::span<const double> values = byGroup ? parameter.byGroup.all() : std::span(&parameter.value, 1);
    const bool held = std::ranges::any_of(values, [&](double at) { return at == before.low || at == before.high; });
    const Draft draft = equation.draftInHand();
    const std::string action = "bound a parameter";
    if (!held && std::ranges::all_of(values, [&](double at) { return at >= range.low && at <= range.high; })) {
        Step step = stepBetween(draft, draft, action);
        step.whyUnchanged = "It lies within those bounds already, and later fits will keep to them.";
        return {std::move(equation), std::move(step)};
    }
    Edits freed;
    for (const int occurrence : occurrencesOf(named, node))
        freed[occurrence] = byGroup ? withGroupValues(named.subtree(occurrence), parameter.name, groupInputOf(named),
                                                      {values.begin(), values.end()})
                                    : Expression::parameter(parameter.value, parameter.name);
    const Study study = equation.study();
    return adopted(std::move(equation), Revision(study, draft, freed).finish(action, stop));
}

}  // namespace blockfit
