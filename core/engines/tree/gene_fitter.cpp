#include "core/engines/tree/gene_fitter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace blockfit::tree {
namespace {

constexpr double unfit = std::numeric_limits<double>::infinity();

std::size_t constantsIn(const Gene& gene) {
    return std::ranges::count_if(gene.tree.nodes(), &Node::fitted);
}

void moveConstants(Genes& genes, std::span<const double> step) {
    std::size_t next = 0;
    for (Gene& gene : genes) {
        if (gene.settled) continue;
        std::vector<double> constants = gene.tree.fittedValues();
        for (double& constant : constants) constant += step[next++];
        gene.tree.setFittedValues(constants);
    }
}

}  // namespace

GeneFitter::GeneFitter(Samples rows) : m_rows(std::move(rows)), m_target(m_rows.target), m_values(m_rows.rows()) {
    std::vector<double>& weights = m_rows.weights;
    weights.resize(m_rows.rows(), 1);
    const double heaviest = std::ranges::max(weights);
    double total = 0;
    double sum = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
        weights[row] /= heaviest;
        total += weights[row] * weights[row];
        sum += weights[row] * weights[row] * (m_target[row] - m_target.front());
    }
    m_mean = m_target.front() + sum / total;
    double largest = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
        m_target[row] = (m_target[row] - m_mean) * weights[row];
        largest = std::max(largest, std::abs(m_target[row]));
    }
    if (largest > 0) m_unit = largest;
    for (double& value : m_target) value /= m_unit;
    m_targetSquares = largest > 0 ? m_loops.dot(m_target.data(), m_target.data(), m_target.size()) : 1;
}

std::uint64_t GeneFitter::takePasses() {
    return std::exchange(m_passes, 0);
}

double GeneFitter::relative(double squares) const {
    return std::isfinite(squares) ? std::sqrt(squares / m_targetSquares) : unfit;
}

bool GeneFitter::pushGene(const Expression& tree) {
    constexpr double leastNewShare = 1e-6;  // with less, the weights would be huge and cancel
    double* column = m_basis.next();
    m_evaluator.evaluate(tree, m_rows.inputs, {column, m_rows.rows()});
    m_loops.multiply(column, m_rows.weights.data(), column, m_rows.rows());
    return m_basis.push() > leastNewShare;
}

void GeneFitter::pushUseful(Genes& genes, bool settled, Genes& kept) {
    for (Gene& gene : genes) {
        if (gene.settled != settled) continue;
        if (pushGene(gene.tree))
            kept.push_back(std::move(gene));
        else
            m_basis.truncate(m_basis.size() - 1);
    }
}

double GeneFitter::solveLinear() {
    ++m_passes;
    m_residual = m_rest;
    m_basis.remove(m_residual.data(), m_settled, m_coordinates);
    m_weights = m_coordinates;
    m_basis.toWeights(m_weights);
    return m_loops.dot(m_residual.data(), m_residual.data(), m_residual.size());
}

double GeneFitter::project(const Genes& genes) {
    m_basis.truncate(m_settled);
    for (const Gene& gene : genes)
        if (!gene.settled && !pushGene(gene.tree)) return unfit;
    return solveLinear();
}

void GeneFitter::linearize(const Genes& genes) {
    ++m_passes;
    const std::size_t rows = m_rows.rows();
    const std::size_t linear = m_basis.size();
    for (std::size_t i = m_settled - 1; i < genes.size(); ++i) {
        const std::size_t constants = constantsIn(genes[i]);
        if (constants == 0) continue;
        if (m_jacobian.size() < constants * rows) m_jacobian.resize(constants * rows);
        m_evaluator.differentiate(genes[i].tree, m_rows.inputs, m_values, {m_jacobian.data(), constants * rows});
        m_loops.scale(m_rows.weights.data(), m_weights[i + 1], m_values.data(), rows);
        for (std::size_t j = 0; j < constants; ++j) {
            m_loops.multiply(&m_jacobian[j * rows], m_values.data(), m_basis.next(), rows);
            m_basis.push();
        }
    }
    m_values = m_residual;
    m_basis.remove(m_values.data(), linear, m_coordinates);
    m_basis.copyTail(linear, m_coordinates, m_slopes);
    m_basis.truncate(linear);
}

void GeneFitter::tune(Genes& genes, Tuning tuning) {
    constexpr int mostSteps = 40;
    constexpr int mostRefusals = 3;
    constexpr double sharpCut = 0.6;
    constexpr double roundingSquares = 1e-30;
    // A tree gets only a few steps, so the damping moves fast.
    constexpr double rise = 30;
    constexpr double fall = 20;
    constexpr std::array<double, mostRefusals> leastDamping = {1e-14, 1e-6, 0.1};  // by refusals so far
    double damping = 1e-3;
    for (int step = 0; step < mostSteps && tuning.steps > 0 && m_squares > roundingSquares * m_targetSquares; ++step) {
        linearize(genes);
        if (m_slopes.promise() < tuning.tolerance * m_squares) return;
        double squares = unfit;
        for (int refusals = 0; !(squares < m_squares); ++refusals) {
            if (refusals == mostRefusals) {
                m_squares = project(genes);
                return;
            }
            if (refusals > 0) damping = std::max(rise * damping, leastDamping[refusals]);
            m_trial = genes;
            moveConstants(m_trial, m_slopes.solve(damping));
            squares = project(m_trial);
        }
        damping = std::max(damping / fall, leastDamping[0]);
        genes.swap(m_trial);
        const double left = squares / std::exchange(m_squares, squares);
        if (left > 1 - tuning.tolerance) return;
        if (left > sharpCut) --tuning.steps;
    }
}

Individual GeneFitter::fit(Genes genes, Tuning tuning) {
    std::size_t constants = 0;
    for (const Gene& gene : genes) constants += gene.settled ? 0 : constantsIn(gene);
    const std::size_t capacity = 1 + genes.size() + constants;
    m_basis.reset(capacity, m_rows.rows());
    m_coordinates.resize(capacity);
    std::ranges::copy(m_rows.weights, m_basis.next());
    m_basis.push();

    Individual result;
    pushUseful(genes, true, result.genes);
    m_settled = m_basis.size();
    m_rest = m_target;
    m_basis.remove(m_rest.data(), 0, m_coordinates);
    pushUseful(genes, false, result.genes);
    m_squares = solveLinear();
    if (constants > 0 && m_basis.size() > m_settled) tune(result.genes, tuning);

    result.offset = m_mean + m_weights.front() * m_unit;
    for (std::size_t i = 0; i < result.genes.size(); ++i) result.genes[i].weight = m_weights[i + 1] * m_unit;
    result.error = relative(m_squares);
    return result;
}

double GeneFitter::leaveOneOutError() {
    const std::size_t rows = m_rows.rows();
    double* values = m_values.data();
    m_basis.leverages(values);
    constexpr double keepsItFinite = 1e-9;
    m_loops.shift(values, -1 - keepsItFinite, values, rows);
    m_loops.divide(m_residual.data(), values, values, rows);
    return relative(m_loops.dot(values, values, rows));
}

double GeneFitter::errorOf(const Expression& formula) {
    ++m_passes;
    const std::size_t rows = m_rows.rows();
    double* values = m_values.data();
    m_evaluator.evaluate(formula, m_rows.inputs, m_values);
    m_loops.subtract(values, m_rows.target.data(), values, rows);
    m_loops.multiply(values, m_rows.weights.data(), values, rows);
    m_loops.scale(values, 1 / m_unit, values, rows);
    return relative(m_loops.dot(values, values, rows));
}

}  // namespace blockfit::tree
