#include "core/workbench/estimates.h"

#include "core/fit/covariance.h"
#include "core/workbench/curves.h"
#include "core/workbench/distributions.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

Estimate::State stateOfConstant(const ConstantInfo& constant, double value, const ValueRange& bounds) {
    if (constant.locked) return Estimate::State::Locked;
    if (constant.fitted) return Estimate::State::Fitted;
    return value == bounds.low || value == bounds.high ? Estimate::State::AtBound : Estimate::State::Fixed;
}

}  // namespace

bool Estimate::hasError() const {
    return state == State::Fitted && std::isfinite(standardError);
}

std::string Estimate::title() const {
    return group ? name + " (" + *group + ")" : name;
}

std::string Estimate::stateText() const {
    switch (state) {
    case State::Fitted: break;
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

std::vector<Estimate> estimatesAmong(const Problem& problem, std::span<const ConstantInfo> constants) {
    std::vector<Estimate> numbers;
    for (const ConstantInfo& constant : constants) {
        const auto bound = std::ranges::find(problem.knowledge.parameters, constant.name, &ParameterRange::name);
        const ValueRange bounds = bound == problem.knowledge.parameters.end() ? ValueRange() : bound->range;
        const auto add = [&](std::optional<std::string> group, GroupConstant number) {
            numbers.push_back({constant.node, constant.name, std::move(group), constant.unit, constant.meaning,
                               stateOfConstant(constant, number.value, bounds), number.value, number.standardError, 0,
                               bounds});
        };
        if (constant.byGroup.empty()) add({}, {constant.value, constant.standardError});
        for (std::size_t group = 0; group < constant.byGroup.size(); ++group)
            add(problem.inputs[problem.groupInput().value_or(0)].groups[group], constant.byGroup[group]);
    }
    return numbers;
}

Estimates estimatesOf(const Study& study, const Draft& draft) {
    constexpr std::size_t mostCorrelated = 40;
    constexpr std::size_t rowsForCorrelations = 20000;
    const Expression& formula = draft.model.expression;
    Estimates estimates{estimatesAmong(study.problem(), constantsOf(study, draft))};
    for (std::size_t i = 0; i < estimates.numbers.size(); ++i)
        if (const Node& node = formula[estimates.numbers[i].node]; node.fitted || node.byGroup.fitted())
            estimates.correlated.push_back(i);
    const Samples rows = study.allRows(formula.variables());
    estimates.freedom = static_cast<double>(rows.rows()) - static_cast<double>(std::ranges::count(rows.weights, 0.0)) -
                        static_cast<double>(estimates.correlated.size());
    const double reach = estimates.freedom >= 1 ? studentReach(usualLevel, estimates.freedom) : 0;
    for (Estimate& number : estimates.numbers) {
        if (reach == 0) number.standardError = std::numeric_limits<double>::infinity();
        if (number.hasError()) number.reach = reach * number.standardError;
    }
    if (estimates.correlated.size() > mostCorrelated) estimates.correlated.clear();
    if (!estimates.correlated.empty())
        estimates.correlations = correlationsOf(
            formula, rows.rows() <= rowsForCorrelations
                         ? rows
                         : study.rows(study.split().firstRows(rowsForCorrelations), formula.variables()));
    return estimates;
}

}  // namespace blockfit
