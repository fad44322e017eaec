#include "core/search/live_view.h"

#include "core/fit/rows.h"
#include "core/formula/parameters.h"
#include "core/search/factor_misfit.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double secondsBetweenSnapshots = 0.035;
constexpr std::size_t mostRunnersUp = 6;
constexpr std::size_t rowsForMisfits = 1000;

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

void collectSlices(const Structure& node, std::map<Group, std::shared_ptr<const Samples>>& slices) {
    if (node.kind == Structure::Kind::Leaf || node.kind == Structure::Kind::Grouped)
        slices.try_emplace(node.variables, std::make_shared<const Samples>(node.slice));
    else
        for (const Structure& child : node.children) collectSlices(child, slices);
}

/// In reading order, with each factor's variables and how many factors have had them before it.
void forEachKeyedFactor(const Part& tree, const auto& visit) {
    std::map<Group, int> seen;
    for (const Part* factor : factorsIn(tree)) visit(*factor, std::pair(factor->variables, seen[factor->variables]++));
}

/// Gives the formula to each innermost factor in these variables.
void fillIn(Part& part, const Group& variables, const Expression& formula) {
    if (part.kind == PartKind::Factor && part.children.empty() && part.variables == variables)
        part.expression = formula;
    for (Part& child : part.children) fillIn(child, variables, formula);
}

/// Setbacks are kept too. Points too close together to be told apart on a plot give way to the latest.
void extendTrace(std::vector<TracePoint>& trace, TracePoint point) {
    constexpr double leastGap = 1.03;
    if (trace.size() >= 2 && point.seconds < leastGap * trace[trace.size() - 2].seconds) trace.pop_back();
    trace.push_back(point);
}

}  // namespace

LiveView::LiveView(const Samples& samples, const Budget& budget, ProgressHandler handler)
    : m_samples(samples), m_split(splitRows(samples.rows(), 0, 0)), m_budget(budget), m_handler(std::move(handler)) {
    if (m_handler) m_fewRows = firstRows(samples, rowsForMisfits);
}

void LiveView::setPhase(Phase phase) {
    const std::scoped_lock lock(m_mutex);
    m_progress.phase = phase;
    publish(phase == Phase::Checking);
}

void LiveView::showStructure(const Structure& structure) {
    const std::scoped_lock lock(m_mutex);
    m_structure = partFor(structure, PartKind::Sum);
    m_slices.clear();
    if (m_handler) collectSlices(structure, m_slices);
    for (auto& [key, report] : m_factors) report = {.runnersUp = std::move(report.runnersUp)};
    publish(true);
}

void LiveView::showBestFormula() {
    const std::scoped_lock lock(m_mutex);
    if (m_structure) m_best = m_measured = {};  // so that its factors are measured, in place of the structure's
    m_structure.reset();
}

void LiveView::improveFactor(const Group& variables, const Expression& formula, double error, const Source& engine) {
    const std::scoped_lock lock(m_mutex);
    if (!m_structure) return;
    bool better = false;
    forEachKeyedFactor(*m_structure, [&](const Part& factor, const FactorKey& key) {
        if (factor.variables != variables || !factor.children.empty()) return;
        FactorReport& report = m_factors[key];
        if (!report.misfits.empty() && error > report.misfits.back().error) return;
        better = true;
        extendTrace(report.misfits, {m_budget.elapsed(), error});
        report.state = error < exactMisfit ? FactorState::Exact : FactorState::Searching;
        record(key, formula, engine);
    });
    if (better) fillIn(*m_structure, variables, formula);
    publish(false);
}

void LiveView::record(const FactorKey& key, const Expression& formula, const Source& engine) {
    FactorReport& report = m_factors[key];
    // The list holds every formula seen in these variables, the latest first. The present one is left out when
    // reporting.
    std::vector<Expression>& seen = m_factors[{key.first, 0}].runnersUp;
    const bool known = std::erase_if(seen, [&](const Expression& old) { return sameShape(old, formula); }) > 0;
    if (!known || report.engine == Source::Unknown) report.engine = engine;
    seen.insert(seen.begin(), formula);
    seen.resize(std::min(seen.size(), 4 * mostRunnersUp));
}

void LiveView::recordBest(const Ranked& best) {
    extendTrace(m_whole.trace, {m_budget.elapsed(), best.error});
    m_whole.engine = best.source;
    m_whole.state = best.noise.exact ? FactorState::Exact : FactorState::Searching;
    if (m_structure) return;  // the factors on show are those of their own searches
    forEachKeyedFactor(decompose(best.expression), [&](const Part& factor, const FactorKey& key) {
        record(key, factor.expression, best.source);
        m_factors[key].state = m_whole.state;
    });
}

void LiveView::measureFactorsOf(const Ranked& best) {
    constexpr double restOverWork = 40;  // leaves the search all but 2.5% of one thread
    const double start = m_budget.elapsed();
    m_measured = best.expression;
    Samples rows = m_fewRows;
    rows.weights = fittingWeights(best.noise, rows, evaluate(best.expression, rows.inputs, rows.rows()));
    const FactorMisfits misfits(best.expression, best.noise, rows);
    forEachKeyedFactor(decompose(best.expression), [&](const Part& factor, const FactorKey& key) {
        const Convergence convergence = misfits.of(factor);
        extendTrace(m_factors[key].misfits, {start, convergence.misfit});
        m_factors[key].state = convergence.state(true);
    });
    m_nextMeasurement = start + restOverWork * (m_budget.elapsed() - start);
}

void LiveView::follow(const Archive& archive) {
    const std::scoped_lock lock(m_mutex);
    if (archive.best().expression != m_best) recordBest(archive.best());
    m_best = archive.best().expression;
    if (!m_handler) return;
    if (!m_structure && m_best != m_measured && m_budget.elapsed() >= m_nextMeasurement)
        measureFactorsOf(archive.best());
    if (m_budget.elapsed() < m_nextPublication) return;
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
        if (const auto slice = m_slices.find(factor.variables); m_structure && slice != m_slices.end())
            report.slice = slice->second;
        std::erase_if(report.runnersUp, [&](const Expression& other) {
            return sameShape(other, factor.expression) || other.variables().empty();
        });
        report.runnersUp.resize(std::min(report.runnersUp.size(), mostRunnersUp));
    });
    if (!reports.empty()) reports.push_back(m_whole);
    for (FactorReport& report : reports)
        if (finished && report.state == FactorState::Searching) report.state = FactorState::Approximate;
    return reports;
}

std::vector<FactorReport> LiveView::finalFactors(const Archive& archive, const Expression& written) {
    const std::scoped_lock lock(m_mutex);
    m_structure.reset();
    for (const Ranked* model : archive.front()) {
        const Part tree = decompose(model->expression);
        for (const Part* factor : factorsIn(tree)) {
            std::vector<Expression>& others = m_factors[{factor->variables, 0}].runnersUp;
            if (std::ranges::none_of(others, [&](const Expression& old) { return sameShape(old, factor->expression); }))
                others.push_back(factor->expression);
        }
    }
    Ranked best = archive.best();
    best.expression = written;
    recordBest(best);
    if (m_handler) measureFactorsOf(best);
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
