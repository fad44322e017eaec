#include "core/workbench/inspect.h"

#include "core/base/statistics.h"
#include "core/fit/least_squares.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/formula/parse_names.h"
#include "core/laws/catalogue.h"
#include "core/structure/bict.h"
#include "core/structure/kriging.h"
#include "core/units/constant_units.h"
#include "core/workbench/curves.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

namespace {

/// On a large table a sample gives them to a percent. The user's own formula gets all the rows, as its fit did.
LeastSquaresFit standardErrorsOf(const Study& study, const Expression& formula) {
    constexpr std::size_t enoughRows = 20000;
    const std::size_t rows = study.problem().samples.rows();
    if (rows <= enoughRows || hasNamedParameters(formula))
        return fitLeastSquares(formula, study.allRows(formula.variables()), {.maxIterations = 0});
    const Samples sample = study.rows(study.split().firstRows(enoughRows), formula.variables());
    LeastSquaresFit fit = fitLeastSquares(formula, sample, {.maxIterations = 0});
    for (double& error : fit.standardErrors) error *= std::sqrt(enoughRows / static_cast<double>(rows));
    return fit;
}

}  // namespace

std::vector<double> blockShares(const Study& study, const Part& sum) {
    constexpr std::size_t rowsForShares = 5000;
    const Samples rows = study.rows(study.split().firstRows(rowsForShares), sum.variables);
    std::vector<double> shares;
    double length = 0;
    for (const Part& block : sum.children) {
        shares.push_back(block.expression.empty() ? 0 : spreadOf(evaluate(block.expression, rows.inputs, rows.rows())));
        length = std::hypot(length, shares.back());
    }
    if (length > 0)
        for (double& share : shares) share = std::pow(share / length, 2);
    return shares;
}

std::vector<ConstantInfo> constantsOf(const Problem& problem, const LeastSquaresFit& fit) {
    const Expression& formula = fit.expression;
    const std::vector<Parameter> parameters = parametersOf(formula, problem.symbols());
    const std::vector<std::string> units = constantUnits(formula, problem.units(), problem.target.unit);
    const std::optional<Law> law = lawOf(problem, formula);
    std::vector<ConstantInfo> constants;
    auto error = fit.standardErrors.begin();
    auto groupErrors = fit.groupErrors.begin();
    auto parameter = parameters.begin();
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (node.op != Op::Constant && node.op != Op::ByGroup) continue;
        ConstantInfo constant{index, node.value, node.fitted || node.byGroup.fitted(), false,
                              node.fitted ? *error++ : 0};
        if (parameter != parameters.end() && parameter->nodes.front() == index)
            constant.name = parameter++->name;
        else if (!node.name.empty())
            continue;
        constant.unit = units[index];
        if (const LawParameter* known = law ? law->parameterCalled(constant.name) : nullptr)
            constant.meaning = known->meaning;
        for (const double value : node.byGroup.all())
            constant.byGroup.push_back({value, (*groupErrors)[constant.byGroup.size()]});
        if (node.op == Op::ByGroup) ++groupErrors;
        constants.push_back(std::move(constant));
    }
    return constants;
}

std::vector<ConstantInfo> constantsOf(const Study& study, const Draft& draft) {
    constexpr std::size_t mostWithErrors = 1000;  // the work grows with the cube of their number
    const Expression& formula = draft.model.expression;
    if (formula.empty()) return {};
    LeastSquaresFit fit{formula, std::vector(formula.fittedValues().size(), std::numeric_limits<double>::infinity())};
    if (hasGroupParameters(formula) || (!fit.standardErrors.empty() && parametersOf(formula).size() <= mostWithErrors))
        fit = standardErrorsOf(study, formula);
    std::vector<ConstantInfo> constants = constantsOf(study.problem(), fit);
    for (ConstantInfo& constant : constants)
        constant.locked =
            !draft.lockedNodes.empty() &&
            std::ranges::any_of(occurrencesOf(formula, constant.node), [&](int each) { return draft.isLocked(each); });
    return constants;
}

std::vector<ConstantInfo> parametersAmong(std::vector<ConstantInfo> constants) {
    std::erase_if(constants, [](const ConstantInfo& constant) { return constant.name.empty(); });
    std::ranges::sort(constants, naturallyBefore, &ConstantInfo::name);
    return constants;
}

std::size_t fittedValueCount(const Expression& formula) {
    std::size_t count = 0;
    for (const Parameter& parameter : parametersOf(formula)) {
        const Node& node = formula[parameter.nodes.front()];
        count += node.fitted ? 1 : node.byGroup.fitted() ? node.byGroup.all().size() : 0;
    }
    return count;
}

std::optional<Law> lawOf(const Problem& problem, const Expression& formula) {
    return hasNamedParameters(formula) ? Catalogue::with(problem.knowledge.ownLaws)->lawSpeltBy(formula) : std::nullopt;
}

PairTests pairTestsOnRows(const Study& study, const Expression& formula, const std::stop_token& stop) {
    constexpr std::size_t rowsForSurrogate = 2400;
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    const Samples rows = study.problem().samples.select(study.split().firstRows(rowsForSurrogate));
    const std::optional<Surface> surrogate = krigingSurface(rows, budget);
    if (!surrogate) return {};
    return testPairsOn(*surrogate, rows.inputs, numericInputsOf(study.problem(), formula), 1,
                       [&] { return budget.spent(); });
}

}  // namespace blockfit
