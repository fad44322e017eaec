#include "core/search/live_view.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double secondsBetweenSnapshots = 0.035;
constexpr double exactFactorError = 1e-8;
constexpr std::size_t mostRunnersUp = 6;

/// The tree always runs Sum, Block, Factor; a structure skips the levels at which nothing splits.
Part partFor(const Structure& node, PartKind kind) {
    Part part{.kind = kind, .variables = node.variables};
    const bool splitsHere = (kind == PartKind::Sum && node.kind == Structure::Kind::Sum) ||
                            (kind == PartKind::Block && node.kind == Structure::Kind::Product);
    const PartKind below = kind == PartKind::Sum ? PartKind::Block : PartKind::Factor;
    if (splitsHere) {
        for (const Structure& child : node.children)
            if (!child.variables.empty()) part.children.push_back(partFor(child, below));
    } else if (kind != PartKind::Factor) {
        part.children.push_back(partFor(node, below));
    } else if (node.kind != Structure::Kind::Leaf && node.kind != Structure::Kind::Grouped) {
        part.children.push_back(
            partFor(node.kind == Structure::Kind::Wrapped ? node.children.front() : node, PartKind::Sum));
    }
    return part;
}

template <typename PartType, typename Visit>
void forEachFactor(PartType& part, const Visit& visit) {
    if (part.kind == PartKind::Factor) visit(part);
    for (auto& child : part.children) forEachFactor(child, visit);
}

double distanceBetween(const std::vector<double>& a, const std::vector<double>& b) {
    double length = 0;
    for (std::size_t i = 0; i < a.size(); ++i) length = std::hypot(length, a[i] - b[i]);
    return length;
}

}  // namespace

LiveView::LiveView(const Samples& samples, const Budget& budget, ProgressHandler handler)
    : m_samples(samples), m_split(splitRows(samples.rows(), 0, 0)), m_budget(budget), m_handler(std::move(handler)) {}

void LiveView::setPhase(Phase phase) {
    const std::scoped_lock lock(m_mutex);
    m_progress.phase = phase;
    publish(phase == Phase::Checking);
}

void LiveView::showStructure(const Structure& structure) {
    const std::scoped_lock lock(m_mutex);
    m_structure = partFor(structure, PartKind::Sum);
    publish(true);
}

void LiveView::showBestFormula() {
    const std::scoped_lock lock(m_mutex);
    m_structure.reset();
}

void LiveView::improveFactor(const Group& variables, const Expression& formula, double error,
                             const std::string& engine) {
    const std::scoped_lock lock(m_mutex);
    if (!m_structure) return;
    forEachFactor(*m_structure, [&](Part& factor) {
        if (factor.variables != variables || !factor.children.empty()) return;
        const std::vector<TracePoint>& trace = m_factors[variables].trace;
        if (!factor.expression.empty() && !trace.empty() && error > trace.back().error) return;
        factor.expression = formula;
        record(factor, error, engine);
    });
    publish(false);
}

void LiveView::record(const Part& factor, double error, const std::string& engine) {
    FactorReport& report = m_factors[factor.variables];
    report.variables = factor.variables;
    // A setback stands only as the last point, so that the trace shows the improvements.
    std::vector<TracePoint>& trace = report.trace;
    if (trace.size() >= 2 && trace.back().error >= trace[trace.size() - 2].error) trace.pop_back();
    trace.push_back({m_budget.elapsed(), error});
    // The list holds every formula seen, the latest first. The present one is left out when reporting.
    const bool known =
        std::erase_if(report.runnersUp, [&](const Expression& old) { return sameShape(old, factor.expression); }) > 0;
    if (!known || report.engine.empty()) report.engine = engine;
    report.runnersUp.insert(report.runnersUp.begin(), factor.expression);
    report.runnersUp.resize(std::min(report.runnersUp.size(), 4 * mostRunnersUp));
}

/// A factor's error is the formula's residual against what the factor's own variation adds to the formula.
void LiveView::traceFactorsOf(const Ranked& best) {
    constexpr std::size_t rowsMeasured = 256;
    const std::size_t n = std::min(m_samples.rows(), rowsMeasured);
    const std::vector<double> predicted = evaluate(best.expression, m_samples.inputs, n);
    std::vector<double> expected = m_samples.target;
    for (std::size_t row = 0; row < n; ++row)
        if (best.noise.isOutlier(m_samples, row, predicted[row])) expected[row] = predicted[row];
    const double residual = distanceBetween(predicted, expected);
    const Part tree = decompose(best.expression);
    forEachFactor(tree, [&](const Part& factor) {
        Expression flattened = best.expression;
        std::vector<int> nodes = factor.nodes;
        std::ranges::sort(nodes, std::greater());
        for (const int node : nodes) {
            const double typical = quantile(evaluate(best.expression.subtree(node), m_samples.inputs, n), 0.5);
            flattened = flattened.replaced(node, Expression::number(typical));
        }
        const double error = residual / distanceBetween(predicted, evaluate(flattened, m_samples.inputs, n));
        const bool ownSearchKnowsBetter = m_structure.has_value() && !best.noise.exact;
        if (!ownSearchKnowsBetter) record(factor, error < 1 ? error : 1, best.source);
    });
}

void LiveView::follow(const Ledger& ledger) {
    const std::scoped_lock lock(m_mutex);
    if (ledger.best().expression != m_best) traceFactorsOf(ledger.best());
    m_best = ledger.best().expression;
    if (!m_handler || m_budget.elapsed() < m_nextPublication) return;
    if (ledger.revision() != m_revisionShown) {
        m_revisionShown = ledger.revision();
        m_progress.front.clear();
        for (const Ranked* model : ledger.front()) {
            if (model == &ledger.best()) m_progress.recommended = m_progress.front.size();
            m_progress.front.push_back(measureModel(model->expression, m_samples, m_split, model->source));
        }
    }
    publish(true);
}

std::vector<FactorReport> LiveView::reportsFor(const Part& tree, bool finished) const {
    std::vector<FactorReport> reports;
    forEachFactor(tree, [&](const Part& factor) {
        if (std::ranges::count(reports, factor.variables, &FactorReport::variables) > 0) return;
        const auto known = m_factors.find(factor.variables);
        FactorReport& report = reports.emplace_back(known == m_factors.end() ? FactorReport() : known->second);
        report.variables = factor.variables;
        std::erase_if(report.runnersUp, [&](const Expression& other) {
            return sameShape(other, factor.expression) || other.variables().empty();
        });
        report.runnersUp.resize(std::min(report.runnersUp.size(), mostRunnersUp));
        if (report.trace.empty()) return;
        const FactorState open = finished ? FactorState::Approximate : FactorState::Searching;
        report.state = report.trace.back().error < exactFactorError ? FactorState::Exact : open;
    });
    return reports;
}

std::vector<FactorReport> LiveView::finalFactors(const Ledger& ledger) {
    const std::scoped_lock lock(m_mutex);
    m_structure.reset();
    for (const Ranked* model : ledger.front()) {
        const Part tree = decompose(model->expression);
        forEachFactor(tree, [&](const Part& factor) {
            std::vector<Expression>& others = m_factors[factor.variables].runnersUp;
            if (std::ranges::none_of(others, [&](const Expression& old) { return sameShape(old, factor.expression); }))
                others.push_back(factor.expression);
        });
    }
    traceFactorsOf(ledger.best());
    return reportsFor(decompose(ledger.best().expression), true);
}

void LiveView::publish(bool now) {
    if (!m_handler || (!now && m_budget.elapsed() < m_nextPublication)) return;
    m_progress.seconds = m_budget.elapsed();
    m_progress.evaluations = m_budget.evaluations();
    const bool hasFront = !m_progress.front.empty();
    m_progress.tree =
        m_structure ? *m_structure : decompose(hasFront ? m_progress.front[m_progress.recommended].expression : m_best);
    m_progress.factors = reportsFor(m_progress.tree, false);
    m_handler(m_progress);
    m_nextPublication = m_budget.elapsed() + secondsBetweenSnapshots;
}

}  // namespace blockfit
