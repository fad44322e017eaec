#include "core/workbench/revision.h"

#include "core/base/statistics.h"
#include "core/formula/simplify.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

void requireUnlockedAt(const Draft& draft, int node) {
    const auto inside = [&](int root) { return isWithin(draft.model.expression, root, node); };
    if (draft.isLocked(node)) throw InputError("This part of the formula is locked. Unlock it first.");
    if (std::ranges::any_of(draft.lockedNodes, inside))
        throw InputError("This would change a locked factor inside the part. Unlock it first.");
}

}  // namespace

double lengthOfFit(const LeastSquaresFit& fit, const Samples& samples, int size) {
    constexpr double roundingShare = 1e-13;
    constexpr double natsForShape = 1.5;  // for each unit of size, on top of the digits that a constant needs
    if (!std::isfinite(fit.rss)) return std::numeric_limits<double>::infinity();
    const auto rows = static_cast<double>(samples.rows());
    const double weight = samples.weights.empty() ? 1 : rootMeanSquareOf(samples.weights);
    const double rounding = roundingShare * weight * rootMeanSquareOf(samples.target, samples.weights);
    const double error = std::max({std::sqrt(fit.rss / rows), rounding, std::numeric_limits<double>::min()});
    return rows * std::log(error) + size * (natsForShape + std::log(rows) / 2);
}

void requireUnlocked(const Draft& draft, const Slot& slot) {
    for (const Operand place : slot.places) requireUnlockedAt(draft, place.node);
}

Step stepBetween(const Draft& before, Draft after, std::string action) {
    return {std::move(after), std::move(action), before.model.training, before.model.heldOut};
}

Revision::Revision(const Study& study, const Draft& draft, Edits edits)
    : m_study(&study), m_before(&draft), m_inputs(static_cast<int>(study.problem().inputs.size())) {
    for (const auto& edit : edits) requireUnlockedAt(draft, edit.first);
    for (int input = 0; input < m_inputs; ++input) m_values.push_back(Expression::variable(input));
    for (const int root : draft.lockedNodes) {
        edits[root] = Expression::variable(static_cast<int>(m_values.size()));
        m_values.push_back(draft.model.expression.subtree(root));
    }
    m_open = withEdits(draft.model.expression, edits);
}

Revision& Revision::tidy() {
    m_open = simplify(m_open);
    const auto locksLeft = std::ranges::count_if(m_open.variables(), [this](int index) { return index >= m_inputs; });
    if (locksLeft < std::ssize(m_values) - m_inputs)
        throw InputError("This would remove a locked factor from the formula. Unlock it first.");
    return *this;
}

double Revision::fit(const Samples& samples, const std::stop_token& stop) {
    constexpr int stepsOnManyRows = 15;  // they start from the fit to a sample
    std::vector<Expression> held = m_values;
    for (Expression& value : held) value = frozen(value);
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    constexpr double nearRounding = 1e-12;  // so that an exact law shows as one
    LeastSquaresOptions options{.tolerance = nearRounding, .budget = &budget};
    if (samples.rows() > rowsForComparing) options.maxIterations = stepsOnManyRows;
    const LeastSquaresFit fitted = fitLeastSquares(m_open.substituted(held), samples, options);
    m_open.setFittedValues(fitted.expression.fittedValues());
    return lengthOfFit(fitted, samples, fitted.expression.size());
}

Draft Revision::unmasked() const {
    Draft draft{measureModel(m_open.substituted(m_values), m_study->problem().samples, m_study->split(), "your edit")};
    int last = -1;
    for (const Node& node : m_open.nodes()) {
        last += node.op == Op::Variable ? m_values[node.variable].root() + 1 : 1;
        if (node.op == Op::Variable && node.variable >= m_inputs) draft.lockedNodes.push_back(last);
    }
    return draft;
}

Step Revision::finish(std::string action, const std::stop_token& stop) {
    fit(m_study->trainingRows(rowsForComparing), stop);
    if (m_study->split().training.size() > rowsForComparing)
        fit(m_study->rows(m_study->trainingNumbers(), m_open.substituted(m_values).variables()), stop);
    Draft after = unmasked();
    if (!std::isfinite(after.model.training.rmse))
        throw InputError("The formula would be undefined on some rows. Look for a division by zero, or a root, power "
                         "or logarithm of a negative number.");
    return stepBetween(*m_before, std::move(after), std::move(action));
}

}  // namespace blockfit
