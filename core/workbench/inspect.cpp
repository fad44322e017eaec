#include "core/workbench/inspect.h"

#include "core/base/statistics.h"
#include "core/fit/least_squares.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

std::vector<double> blockShares(const Study& study, const Part& sum) {
    constexpr std::size_t rowsForShares = 5000;
    const Samples rows = study.rows(study.trainingNumbers(rowsForShares), sum.variables);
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
    constexpr std::size_t rowsForErrors = 10000;
    const Expression& formula = draft.model.expression;
    if (formula.empty()) return {};
    const Samples rows = study.rows(study.trainingNumbers(rowsForErrors), formula.variables());
    const std::vector<double> errors = fitLeastSquares(formula, rows, {.maxIterations = 0}).standardErrors;
    const double toAllRows = std::sqrt(static_cast<double>(rows.rows()) / study.split().training.size());

    std::vector<ConstantInfo> constants;
    auto error = errors.begin();
    for (int index = 0; index <= formula.root(); ++index) {
        const Node& node = formula[index];
        if (node.op == Op::Constant)
            constants.push_back(
                {index, node.value, node.fitted, draft.isLocked(index), node.fitted ? *error++ * toAllRows : 0});
    }
    return constants;
}

}  // namespace blockfit
