#include "core/steering/revision.h"

#include "core/base/statistics.h"
#include "core/form/simplify.h"
#include "core/formula/groups.h"
#include "core/score/gate.h"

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

void requireUnlocked(const Draft& draft, const Slot& slot) {
    for (const Operand place : slot.places) requireUnlockedAt(draft, place.node);
}

Step stepBetween(const Draft& before, Draft after, std::string action) {
    return {std::move(after), std::move(action), before.model.overall()};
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
    if (const std::string refusal = Gate::refusalOf(m_open); !refusal.empty()) throw InputError(refusal);
    // A parameter is one number, so a lock on one of its occurrences holds the others too.
    m_locks = static_cast<int>(draft.lockedNodes.size());
    for (int node = m_open.root(); node >= 0; --node) {
        const ParameterName name = m_open[node].name;
        const auto holds = [&](const Expression& locked) {
            return std::ranges::count(locked.nodes(), name, &Node::name) > 0;
        };
        if (name.empty() || std::ranges::none_of(m_values, holds)) continue;
        m_values.push_back(m_open.subtree(node));
        m_open = m_open.replaced(node, Expression::variable(static_cast<int>(m_values.size()) - 1));
        node -= m_values.back().root();
    }
}

Revision& Revision::tidy() {
    m_open = simplify(m_open);
    if (std::ranges::count_if(m_open.variables(), [this](int variable) { return isLock(variable); }) < m_locks)
        throw InputError("This would remove a locked factor from the formula. Unlock it first.");
    return *this;
}

double Revision::rank(const Comparison& comparison, const std::stop_token& stop) {
    fit(&comparison.weighted, stop);
    return comparison.objective.ranked(m_open.substituted(m_values)).length();
}

NoiseEstimate Revision::fit(const Samples* samples, const std::stop_token& stop) {
    constexpr int stepsOnManyRows = 15;  // they start from the fit to a sample
    std::vector<Expression> held = m_values;
    for (Expression& value : held) value = frozen(value);
    Budget budget(std::numeric_limits<double>::infinity(), stop);
    constexpr double nearRounding = 1e-12;  // so that an exact law shows as one
    FitOptions options{.tolerance = nearRounding, .budget = &budget, .ranges = m_study->problem().knowledge.parameters};
    if (samples == nullptr && m_study->problem().samples.rows() > rowsForComparing && !hasGroupParameters(m_open))
        options.maxIterations = stepsOnManyRows;
    const Expression formula = m_open.substituted(held);
    const Fit result =
        samples != nullptr ? fitLeastSquares(formula, *samples, options) : m_study->fitted(formula, options);
    std::vector<Node> nodes = m_open.nodes();
    for (int last = -1; Node & node : nodes) {
        last += node.op == Op::Variable ? held[node.variable].root() + 1 : 1;
        if (node.op != Op::Variable) node = result.expression[last];
    }
    m_open = Expression(std::move(nodes));
    return result.noise;
}

Draft Revision::unmasked(const NoiseEstimate& noise) const {
    Draft draft{m_study->measured(m_open.substituted(m_values), Source::Edit, &noise)};
    int last = -1;
    for (const Node& node : m_open.nodes()) {
        last += node.op == Op::Variable ? m_values[node.variable].root() + 1 : 1;
        if (node.op == Op::Variable && isLock(node.variable)) draft.lockedNodes.push_back(last);
    }
    return draft;
}

Step Revision::finish(std::string action, const std::stop_token& stop) {
    if (m_study->problem().samples.rows() > rowsForComparing && !hasGroupParameters(m_open)) {
        const Samples sample = m_study->sample(rowsForComparing);
        fit(&sample, stop);
    }
    Draft after = unmasked(fit(nullptr, stop));
    if (!std::isfinite(after.model.overall().rmse))
        throw InputError("The formula would be undefined on some rows. Look for a division by zero, or a root, power "
                         "or logarithm of a negative number.");
    return stepBetween(*m_before, std::move(after), std::move(action));
}

}  // namespace blockfit
