#include "core/workbench/inspect.h"

#include "core/base/statistics.h"
#include "core/fit/least_squares.h"

#include "core/formula/parameters.h"
#include "core/structure/bict.h"
#include "core/structure/kriging.h"
#include <algorithm>
#include <cmath>

namespace blockfit {

namespace {

/// On a large table a sample gives them to a percent. The user's own formula gets all the rows, as its fit did.
std::vector<double> standardErrorsOf(const Study& study, const Expression& formula) {
    constexpr std::size_t enoughRows = 20000;
    const std::size_t rows = study.problem().samples.rows();
    if (rows <= enoughRows || hasNamedParameters(formula))
        return fitLeastSquares(formula, study.allRows(formula.variables()), {.maxIterations = 0}).standardErrors;
    const Samples sample = study.rows(study.split().firstRows(enoughRows), formula.variables());
    std::vector<double> errors = fitLeastSquares(formula, sample, {.maxIterations = 0}).standardErrors;
    for (double& error : errors) error *= std::sqrt(enoughRows / static_cast<double>(rows));
    return errors;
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

std::vector<ConstantInfo> constantsOf(const Study& study, const Draft& draft) {
    constexpr std::size_t mostWithErrors = 1000;  // the work grows with the cube of their number
    const Expression& formula = draft.model.expression;
    if (formula.empty()) return {};
    const std::vector<Parameter> parameters = parametersOf(formula, study.problem().symbols());
    std::vector<double> errors(formula.fittedValues().size(), std::numeric_limits<double>::infinity());
    if (!errors.empty() && parameters.size() <= mostWithErrors) errors = standardErrorsOf(study, formula);

    std::vector<ConstantInfo> constants;
    auto error = errors.begin();
    auto parameter = parameters.begin();
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (node.op != Op::Constant) continue;
        ConstantInfo constant{index, node.value, node.fitted, draft.isLocked(index), node.fitted ? *error++ : 0};
        if (parameter != parameters.end() && parameter->nodes.front() == index) {
            constant.name = parameter->name;
            constant.locked = std::ranges::any_of(parameter->nodes, [&](int each) { return draft.isLocked(each); });
            ++parameter;
        } else if (!node.name.empty()) {
            continue;
        }
        constants.push_back(std::move(constant));
    }
    return constants;
}

PairTests pairTestsOnRows(const Study& study, const Expression& formula, const std::stop_token& stop) {
    constexpr std::size_t rowsForSurrogate = 2400;
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    const Samples rows = study.problem().samples.select(study.split().firstRows(rowsForSurrogate));
    const std::optional<Surface> surrogate = krigingSurface(rows, budget);
    if (!surrogate) return {};
    return testPairsOn(*surrogate, rows.inputs, formula.variables(), 1, [&] { return budget.spent(); });
}

}  // namespace blockfit
