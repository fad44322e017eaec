#include "core/inference/estimates.h"

#include "core/base/distributions.h"
#include "core/formula/parameters.h"
#include "core/formula/parse_names.h"
#include "core/inference/intervals.h"
#include "core/notation/print.h"
#include "core/units/constant_units.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {
namespace {

/// A law's input may count from an origin, which is then the 0 that its meanings speak of.
std::string meaningIn(const Expression& formula, std::string meaning) {
    constexpr std::string_view atZero = " at 0";
    constexpr int allDigits = 15;
    const std::size_t place = meaning.find(atZero);
    for (int node = 0; node < formula.root() && place != std::string::npos; ++node) {
        if (!isOrigin(formula, node) || formula[node].fitted || !formula[node].name.empty()) continue;
        const double origin = formula[node + 1].op == Op::Subtract ? formula[node].value : -formula[node].value;
        return meaning.replace(place, atZero.size(), " at " + numberText(origin, allDigits));
    }
    return meaning;
}

/// A line for each number of the formula, with all that does not depend on the rows.
std::vector<Estimate> constantsIn(const Problem& problem, const Draft& draft) {
    const Expression& formula = draft.model.expression;
    const std::vector<Parameter> parameters = parametersOf(formula, problem.symbols());
    const std::vector<std::string> units = constantUnits(formula, problem.units(), problem.target.unit);
    const std::optional<Law> law = lawOf(problem, formula);
    std::vector<Estimate> constants;
    auto parameter = parameters.begin();
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (node.op != Op::Constant && node.op != Op::ByGroup) continue;
        Estimate constant{.node = index, .unit = units[index], .state = Estimate::State::Fixed, .value = node.value};
        if (parameter != parameters.end() && parameter->nodes.front() == index)
            constant.name = parameter++->name;
        else if (!node.name.empty())
            continue;
        if (const LawParameter* known = law ? law->parameterCalled(constant.name) : nullptr)
            constant.meaning = meaningIn(formula, known->meaning);
        const auto bound = std::ranges::find(problem.knowledge.parameters, node.name.text(), &ParameterRange::name);
        if (bound != problem.knowledge.parameters.end()) constant.bounds = bound->range;
        if (!draft.lockedNodes.empty() &&
            std::ranges::any_of(occurrencesOf(formula, index), [&](int each) { return draft.isLocked(each); }))
            constant.state = Estimate::State::Locked;
        constants.push_back(std::move(constant));
    }
    return constants;
}

class EstimateLister {
public:
    EstimateLister(const Problem& problem, const Model& model)
        : m_problem(problem), m_model(model),
          m_inference(model.expression, model.noise, problem.allRowsFor(model.expression.variables()),
                      problem.knowledge.parameters),
          m_estimates{.scatter = m_inference.scatter(), .freedom = m_inference.freedom()} {}

    void add(Estimate constant) {
        const Node& node = m_model.expression[constant.node];
        if (node.op == Op::Constant) return addLine(std::move(constant), node.fitted, std::nullopt);
        if (const Population* population = m_model.noise.populationOf(node.name);
            population != nullptr && node.byGroup.fitted()) {
            Estimate mean = constant;
            mean.value = population->mean;
            mean.betweenSd = population->spread;
            addLine(std::move(mean), true, std::nullopt);
        }
        for (std::size_t group = 0; group < node.byGroup.all().size(); ++group) {
            constant.group = m_problem.inputs[m_problem.groupInput().value_or(0)].groups[group];
            constant.value = node.byGroup.all()[group];
            addLine(constant, node.byGroup.fitted(), group);
        }
    }

    Estimates finish() {
        constexpr std::size_t mostCorrelated = 40;
        if (m_numbers.size() > mostCorrelated) m_estimates.correlated.clear();
        for (std::size_t i = 0; i < m_estimates.correlated.size(); ++i) {
            std::vector<double>& row = m_estimates.correlations.emplace_back();
            for (const Inference::Number& other : m_numbers)
                row.push_back(m_inference.correlationOf(m_numbers[i], other));
        }
        return std::move(m_estimates);
    }

private:
    void addLine(Estimate line, bool isFitted, std::optional<std::size_t> group) {
        using State = Estimate::State;
        // In the order of Uncertainty::State.
        constexpr State states[] = {State::Fitted, State::AtBound, State::Undetermined, State::BetweenRows};
        if (line.state == State::Fixed && (line.value == line.bounds.low || line.value == line.bounds.high))
            line.state = State::AtBound;
        if (isFitted && line.state == State::Fixed) {
            const Inference::Number number{line.node, group};
            const Uncertainty uncertainty = m_inference.of(number);
            line.state = states[static_cast<int>(uncertainty.state)];
            line.standardError = uncertainty.standardError;
            if (line.hasError()) line.reach = quantileFor(uncertainty.freedom) * line.standardError;
            // The groups of a population are predicted, and not estimated.
            if (!group || m_model.noise.populationOf(m_model.expression[line.node].name) == nullptr) {
                m_estimates.correlated.push_back(m_estimates.numbers.size());
                m_numbers.push_back(number);
            }
        }
        m_estimates.numbers.push_back(std::move(line));
    }

    double quantileFor(double freedom) {
        const auto [known, isNew] = m_quantiles.try_emplace(freedom);
        if (isNew) known->second = tQuantile(usualLevel, freedom);
        return known->second;
    }

    const Problem& m_problem;
    const Model& m_model;
    Inference m_inference;
    Estimates m_estimates;
    std::vector<Inference::Number> m_numbers;
    std::map<double, double> m_quantiles;
};

}  // namespace

bool Estimate::hasError() const {
    return state == State::Fitted && std::isfinite(standardError);
}

std::string Estimate::title() const {
    return group ? name + " (" + *group + ")" : name;
}

std::string Estimate::stateText() const {
    switch (state) {
    case State::Fitted:
    case State::Undetermined: break;
    case State::BetweenRows: return "places a jump";
    case State::Approximating: return "fitted";
    case State::Fixed: return "fixed";
    case State::AtBound: return "at its bound";
    case State::Locked: return "locked";
    }
    return "not determined";
}

int Estimate::digitsFor(double number) const {
    constexpr double mostDigits = 10;
    if (!hasError() || number == 0) return 1;
    return static_cast<int>(std::clamp(
        2 + std::floor(std::log10(std::abs(number))) - std::floor(std::log10(standardError)), 1.0, mostDigits));
}

bool Estimates::determinesAll() const {
    return std::ranges::count(numbers, Estimate::State::Undetermined, &Estimate::state) == 0;
}

std::vector<Estimate> Estimates::byName() const {
    std::vector<std::span<const Estimate>> parameters;
    for (auto first = numbers.begin(); first != numbers.end();) {
        const auto end =
            std::find_if(first, numbers.end(), [&](const Estimate& each) { return each.node != first->node; });
        if (!first->name.empty()) parameters.emplace_back(first, end);
        first = end;
    }
    std::ranges::sort(parameters, naturallyBefore, [](std::span<const Estimate> lines) { return lines.front().name; });
    std::vector<Estimate> named;
    for (const std::span<const Estimate> lines : parameters) named.insert(named.end(), lines.begin(), lines.end());
    return named;
}

Estimates estimatesOf(const Study& study, const Draft& draft) {
    if (draft.model.expression.empty()) return {};
    if (study.problem().knowledge.tolerance) {
        Estimates estimates{.numbers = constantsIn(study.problem(), draft)};
        for (Estimate& number : estimates.numbers) {
            if (!draft.model.expression[number.node].fitted || number.state != Estimate::State::Fixed) continue;
            number.state = Estimate::State::Approximating;
            number.standardError = HUGE_VAL;
        }
        return estimates;
    }
    EstimateLister lister(study.problem(), draft.model);
    for (Estimate& constant : constantsIn(study.problem(), draft)) lister.add(std::move(constant));
    return lister.finish();
}

}  // namespace blockfit
