#include "core/search/live_view.h"

#include "core/base/indices.h"
#include "core/formula/parameters.h"
#include "core/search/factor_error.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace blockfit {
namespace {

constexpr double secondsBetweenSnapshots = 0.035;
constexpr double exactFactorError = 1e-8;
constexpr std::size_t mostRunnersUp = 6;
constexpr std::size_t rowsForTraces = 256;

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

/// The same in reading order, with each factor's variables and how many factors have had them before it.
template <typename PartType, typename Visit>
void forEachKeyedFactor(PartType& tree, const Visit& visit) {
    std::map<Group, int> seen;
    forEachFactor(tree, [&](auto& factor) { visit(factor, std::pair(factor.variables, seen[factor.variables]++)); });
}

/// Setbacks are kept too. Points too close together to be told apart on a plot give way to the latest.
void extendTrace(std::vector<TracePoint>& trace, TracePoint point) {
    constexpr double leastGap = 1.03;
    if (trace.size() >= 2 && point.seconds < leastGap * trace[trace.size() - 2].seconds) trace.pop_back();
    trace.push_back(point);
}

FactorState stateAfter(const std::vector<TracePoint>& trace, bool finished) {
    if (trace.empty()) return FactorState::Waiting;
    if (trace.back().error < exactFactorError) return FactorState::Exact;
    return finished ? FactorState::Approximate : FactorState::Searching;
}

}  // namespace

LiveView::LiveView(const Samples& samples, const Budget& budget, ProgressHandler handler)
    : m_samples(samples), m_split(splitRows(samples.rows(), 0, 0)), m_budget(budget), m_handler(std::move(handler)) {
    const std::vector<std::uint32_t> first = indicesBelow<std::uint32_t>(std::min(samples.rows(), rowsForTraces));
    m_fewRows = samples.select(first);
}

void LiveView::setPhase(Phase phase) {
    const std::scoped_lock lock(m_mutex);
    m_progress.phase = phase;
    publish(phase == Phase::Checking);
}

void LiveView::showStructure(const Structure& structure) {
    const std::scoped_lock lock(m_mutex);
    m_structure = partFor(structure, PartKind::Sum);
    for (auto& [key, report] : m_factors) report.trace.clear();
    publish(true);
}

void LiveView::showBestFormula() {
    const std::scoped_lock lock(m_mutex);
    if (m_structure) m_best = {};  // so that its factors are measured, in place of the structure's
    m_structure.reset();
}

void LiveView::improveFactor(const Group& variables, const Expression& formula, double error, const Source& engine) {
    const std::scoped_lock lock(m_mutex);
    if (!m_structure) return;
    forEachKeyedFactor(*m_structure, [&](Part& factor, const FactorKey& key) {
        if (factor.variables != variables || !factor.children.empty()) return;
        const std::vector<TracePoint>& trace = m_factors[key].trace;
        if (!factor.expression.empty() && !trace.empty() && error > trace.back().error) return;
        factor.expression = formula;
        record(key, formula, error, engine);
    });
    publish(false);
}

void LiveView::record(const FactorKey& key, const Expression& formula, double error, const Source& engine) {
    FactorReport& report = m_factors[key];
    extendTrace(report.trace, {m_budget.elapsed(), error});
    // The list holds every formula seen in these variables, the latest first. The present one is left out when
    // reporting.
    std::vector<Expression>& seen = m_factors[{key.first, 0}].runnersUp;
    const bool known = std::erase_if(seen, [&](const Expression& old) { return sameShape(old, formula); }) > 0;
    if (!known || report.engine == Source::Unknown) report.engine = engine;
    seen.insert(seen.begin(), formula);
    seen.resize(std::min(seen.size(), 4 * mostRunnersUp));
}

void LiveView::traceFactorsOf(const Ranked& best) {
    extendTrace(m_whole.trace, {m_budget.elapsed(), best.error});
    m_whole.engine = best.source;
    if (m_structure) return;  // the factors on show are those of their own searches
    const std::vector<double> predicted = evaluate(best.expression, m_fewRows.inputs, m_fewRows.rows());
    const FactorErrors errors(best.expression, m_fewRows, fittingWeights(best.noise, m_fewRows, predicted));
    const Part tree = decompose(best.expression);
    std::set<FactorKey> present;
    forEachKeyedFactor(tree, [&](const Part& factor, const FactorKey& key) {
        record(key, factor.expression, errors.of(factor), best.source);
        present.insert(key);
    });
    // A factor that leaves the formula and comes back has no error for the time between.
    for (auto& [key, report] : m_factors)
        if (!present.contains(key)) report.trace.clear();
}

void LiveView::follow(const Archive& archive) {
    const std::scoped_lock lock(m_mutex);
    if (archive.best().expression != m_best) traceFactorsOf(archive.best());
    m_best = archive.best().expression;
    if (!m_handler || m_budget.elapsed() < m_nextPublication) return;
    if (archive.revision() != m_revisionShown) {
        m_revisionShown = archive.revision();
        m_progress.front.clear();
        for (const Ranked* model : archive.front()) {
            if (model == &archive.best()) m_progress.recommended = m_progress.front.size();
            m_progress.front.push_back(measureModel(model->expression, m_samples, m_split, model->source));
        }
    }
    publish(true);
}

std::vector<FactorReport> LiveView::reportsFor(const Part& tree, bool finished) const {
    std::vector<FactorReport> reports;
    forEachKeyedFactor(tree, [&](const Part& factor, const FactorKey& key) {
        const auto known = m_factors.find(key);
        FactorReport& report = reports.emplace_back(known == m_factors.end() ? FactorReport() : known->second);
        report.variables = factor.variables;
        std::erase_if(report.runnersUp, [&](const Expression& other) {
            return sameShape(other, factor.expression) || other.variables().empty();
        });
        report.runnersUp.resize(std::min(report.runnersUp.size(), mostRunnersUp));
    });
    if (!reports.empty()) reports.push_back(m_whole);
    for (FactorReport& report : reports) report.state = stateAfter(report.trace, finished);
    return reports;
}

std::vector<FactorReport> LiveView::finalFactors(const Archive& archive, const Expression& written) {
    const std::scoped_lock lock(m_mutex);
    m_structure.reset();
    for (const Ranked* model : archive.front()) {
        const Part tree = decompose(model->expression);
        forEachFactor(tree, [&](const Part& factor) {
            std::vector<Expression>& others = m_factors[{factor.variables, 0}].runnersUp;
            if (std::ranges::none_of(others, [&](const Expression& old) { return sameShape(old, factor.expression); }))
                others.push_back(factor.expression);
        });
    }
    Ranked best = archive.best();
    best.expression = written;
    traceFactorsOf(best);
    return reportsFor(decompose(written), true);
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
