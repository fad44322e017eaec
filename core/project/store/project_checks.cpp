#include "core/project/store/project_checks.h"

#include "core/score/assumptions.h"
#include "core/table/recipe_steps.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace blockfit {
namespace {

void expect(bool condition, const char* fault) {
    if (!condition) throw InputError(fault);
}

bool ascendBelow(const std::vector<int>& indices, std::size_t limit) {
    return std::ranges::adjacent_find(indices, std::greater_equal()) == indices.end() &&
           (indices.empty() || static_cast<std::size_t>(indices.back()) < limit);
}

void checkTimeAxis(const std::optional<TimeAxis>& axis) {
    expect(!axis || (std::isfinite(axis->origin) && std::isnormal(axis->unitSeconds) && axis->unitSeconds > 0),
           "a 'time' has no origin or no unit");
}

void checkRecipe(const Recipe& recipe) {
    for (const RecipeStep& step : recipe.steps) {
        checkTimeAxis(step.time);
        expect(step.time.has_value() == (step.kind == StepKind::Time), "a step's 'time' does not suit its kind");
    }
    try {
        (void)tracedColumns(recipe);
    } catch (const InputError&) {
        throw InputError("the recipe's steps do not suit its columns");
    }
}

/// Symbols go into exported code unescaped.
void checkVariable(const Variable& variable) {
    constexpr std::string_view characters = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const std::string& symbol = variable.symbol;
    expect(!symbol.empty() && symbol[0] > '9' && symbol.find_first_not_of(characters) == std::string::npos,
           "a symbol is not an identifier");
    checkTimeAxis(variable.time);
    expect(!variable.name.empty(), "a variable has no name");
    expect(std::isfinite(variable.min) && std::isfinite(variable.max) && variable.min <= variable.max,
           "a variable's range is not a range");
}

void checkSummary(const Summary& summary, std::size_t inputs) {
    expect(summary.recommended < std::max<std::size_t>(summary.front.size(), 1), "'recommended' is not on the front");
    const auto isInput = [inputs](int index) { return static_cast<std::size_t>(index) < inputs; };
    expect(std::ranges::all_of(summary.idleInputs, isInput), "'idle_inputs' is not a list of inputs");
    for (const FactorReport& factor : summary.factors)
        expect(std::ranges::all_of(factor.variables, isInput), "a factor's 'inputs' is not a list of inputs");
    constexpr double rounding = 1e-9;
    const double probability = summary.probability.value_or(0);
    expect(probability >= 0 && probability <= 1 + rounding, "'probability' is not between 0 and 1");
    for (const Rival& rival : summary.rivals)
        expect(rival.point.size() == inputs, "a rival's 'point' is not a value for each input");
    for (const PairTest& pair : summary.evidence.pairs) {
        expect(isInput(pair.first) && isInput(pair.second), "a tested pair is not two inputs");
        expect(pair.atAnchorA.size() == pair.atAnchorB.size(), "a tested pair's responses differ in length");
    }
}

void checkGroups(const Expression& formula, const Problem& problem) {
    for (int node = 0; node <= formula.root(); ++node) {
        const Node& first = *std::ranges::find(formula.nodes(), formula[node].name, &Node::name);
        expect(first.name.empty() || (first.op == formula[node].op && first.byGroup == formula[node].byGroup),
               "a parameter is not one set of values");
        if (formula[node].op != Op::ByGroup) continue;
        expect(formula[node - 1].variable == problem.groupInput() &&
                   formula[node].byGroup.all().size() == problem.inputs[formula[node - 1].variable].groups.size(),
               "a parameter has no value for each group");
    }
}

void checkGroups(const Equation& equation, const Problem& problem) {
    expect(std::ranges::count_if(problem.inputs, [](const Variable& input) { return !input.groups.empty(); }) <= 1,
           "two inputs name groups");
    const auto checkModel = [&](const Model& model) {
        checkGroups(model.expression, problem);
        expect(!model.worst || model.worst->where.size() == problem.inputs.size(),
               "a worst error's 'where' is not a value for each input");
        std::set<std::string> names;
        for (const auto& [name, mean, spread] : model.noise.populations)
            expect(!name.empty() && names.insert(name).second && std::isfinite(mean + spread) && spread > 0,
                   "a population is no normal distribution of its own");
    };
    std::ranges::for_each(equation.summary.front, checkModel);
    std::ranges::for_each(equation.summary.rivals, checkModel, &Rival::model);
    std::ranges::for_each(equation.summary.unlisted, checkModel, &Rival::model);
    std::ranges::for_each(equation.ownModels, checkModel);
    if (equation.draft) checkModel(equation.draft->model);
    for (const FactorReport& factor : equation.summary.factors)
        for (const Expression& formula : factor.runnersUp) checkGroups(formula, problem);
}

}  // namespace

void checkKnowledge(const Problem& problem) {
    if (const std::optional<int> group = problem.groupInput()) {
        const auto isGroup = [&](double value) {
            return value >= 0 && value < static_cast<double>(problem.inputs[*group].groups.size()) &&
                   value == std::floor(value);
        };
        expect(std::ranges::all_of(problem.samples.inputs[*group], isGroup), "a row is in no group");
        expect(problem.incomplete.rows() == 0 ||
                   std::ranges::all_of(problem.incomplete.inputs[*group],
                                       [&](double value) { return std::isnan(value) || isGroup(value); }),
               "a row is in no group");
    }
    for (const ParameterRange& bound : problem.knowledge.parameters)
        expect(bound.range.low <= bound.range.high, "a parameter's range is not a range");
    if (problem.knowledge != Knowledge()) (void)Assumptions(problem);
}

void checkManifest(const EquationManifest& manifest) {
    const Equation& equation = manifest.equation;
    expect(manifest.rows > 0 && manifest.rows <= std::numeric_limits<std::uint32_t>::max(), "'rows' is out of range");
    std::set<std::string> symbols;
    for (const Variable& input : manifest.problem.inputs) {
        checkVariable(input);
        expect(symbols.insert(input.symbol).second, "two inputs have one symbol");
    }
    checkVariable(manifest.problem.target);
    checkRecipe(manifest.problem.recipe);
    expect(manifest.weighted || !manifest.problem.samples.hasErrorBars, "there are error bars but no weights");
    expect(ascendBelow(manifest.uncertainInputs, manifest.problem.inputs.size()),
           "'uncertain_inputs' is not a list of inputs");
    expect(!equation.options.firstProblem(), "'options' has a value out of range");
    checkGroups(equation, manifest.problem);
    checkSummary(equation.summary, manifest.problem.inputs.size());
    if (const auto& validation = equation.validation) {
        expect(!equation.summary.front.empty(), "there is a validation but no search");
        expect(!validation->folds.empty() && validation->folds.size() <= validation->planned,
               "the validation's 'folds' is empty, or more than were planned");
    }
    if (equation.draft)
        expect(ascendBelow(equation.draft->lockedNodes, equation.draft->model.expression.nodes().size()),
               "'locked_nodes' is not a list of the formula's nodes");
}

}  // namespace blockfit
