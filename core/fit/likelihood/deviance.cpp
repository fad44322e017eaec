#include "core/fit/likelihood/deviance.h"

#include "core/fit/normal_equations.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t devianceChunkRows = 768;  // the chunk of a typical Jacobian stays in the second-level cache

/// A factor for each column that makes it about the effect of doubling its unknown, so that its squares are in range.
std::vector<double> columnOrdersAt(std::span<const double> point, const Unknowns& unknowns) {
    constexpr double asGoodAsZero = 1e-100;  // an unknown whose best value is 0 may come ever closer to it
    std::vector<double> orders(unknowns.columns());
    for (std::size_t column = 0; column < orders.size(); ++column) {
        double largest = 0;
        for (std::size_t group = 0; group < (column < unknowns.own ? unknowns.groups : 1); ++group)
            largest = std::max(largest, std::abs(point[unknowns.at(group, column)]));
        orders[column] = binaryOrderOf(largest > 0 ? std::max(largest, asGoodAsZero) : 0);
    }
    return orders;
}

}  // namespace

Deviance::Deviance(Residual& residual, Likelihood& likelihood, std::span<const std::size_t> groupStarts,
                   std::vector<GroupPrior> priors, Budget* budget)
    : m_residual(residual), m_likelihood(likelihood), m_groupStarts(groupStarts), m_priors(std::move(priors)),
      m_budget(budget), m_unknowns(residual.unknowns()), m_modelColumns(m_unknowns.columns()),
      m_firstMean(m_unknowns.count()) {
    m_unknowns.shared += m_priors.size() + likelihood.scales().size();
    const std::size_t chunk = std::max(std::min(devianceChunkRows, rows()), m_priors.size());
    m_slopes.reshape(m_modelColumns + 2, chunk);
    m_terms.reshape(m_unknowns.columns() + 1, chunk);
}

void Deviance::moveTo(std::span<const double> point) {
    if (m_budget != nullptr) m_budget->charge(1);
    m_residual.moveTo(point);
    m_likelihood.moveTo(point.subspan(meanAt(m_priors.size())));
}

std::span<const double> Deviance::predictFrom(std::size_t first, bool withSlopes) {
    const std::span predicted(m_slopes[m_modelColumns], std::min(devianceChunkRows, rows() - first));
    m_residual.predict(first, predicted, withSlopes ? &m_slopes : nullptr);
    return predicted;
}

void Deviance::forGroupsIn(std::size_t first, std::size_t rows, const auto& visit) const {
    std::size_t group = std::ranges::upper_bound(m_groupStarts, first) - m_groupStarts.begin() - 1;
    for (std::size_t offset = 0; offset < rows; ++group) {
        const std::size_t end = std::min(rows, m_groupStarts[group + 1] - first);
        if (end > offset) visit(group, offset, end - offset);
        offset = end;
    }
}

std::vector<double> Deviance::byGroup(std::span<const double> point) {
    moveTo(point);
    std::vector<double> sums(m_groupStarts.size() - 1);
    double* each = m_slopes[m_modelColumns + 1];
    for (std::size_t first = 0; first < rows() && (sums.size() > 1 || std::isfinite(sums[0]));) {
        const std::span<const double> predicted = predictFrom(first, false);
        m_likelihood.deviances(first, predicted, each);
        forGroupsIn(first, predicted.size(), [&](std::size_t group, std::size_t offset, std::size_t count) {
            sums[group] += std::reduce(each + offset, each + offset + count);
        });
        first += predicted.size();
    }
    for (std::size_t group = 0; group < sums.size(); ++group) {
        for (std::size_t p = 0; p < m_priors.size(); ++p)
            sums[group] +=
                std::pow(m_priors[p].weight * (point[meanAt(p)] - point[m_unknowns.at(group, m_priors[p].column)]), 2);
        if (!std::isfinite(sums[group])) sums[group] = HUGE_VAL;
    }
    return sums;
}

double Deviance::chiSquareAt(std::span<const double> point) {
    moveTo(point);
    double sum = 0;
    double* each = m_slopes[m_modelColumns + 1];
    for (std::size_t first = 0; first < rows(); first += devianceChunkRows) {
        const std::span<const double> predicted = predictFrom(first, false);
        m_likelihood.squares(first, predicted, each);
        sum += std::reduce(each, each + predicted.size());
    }
    return sum;
}

void Deviance::writeTerms(std::size_t first, std::span<const double> predicted, std::size_t term,
                          std::span<const double> orders) {
    const std::size_t count = predicted.size();
    const std::size_t firstScale = m_modelColumns + m_priors.size();
    Likelihood::Terms terms{m_terms[m_unknowns.columns()], m_slopes[m_modelColumns + 1]};
    for (std::size_t column = firstScale; column < m_unknowns.columns(); ++column)
        terms.byScale[column - firstScale] = m_terms[column];
    m_likelihood.linearize(first, predicted, term, terms);
    for (std::size_t column = 0; column < m_unknowns.columns(); ++column) {
        double* out = m_terms[column];
        if (column < m_modelColumns)
            kernels().multiply(m_slopes[column], terms.byPrediction, out, count);
        else if (column < firstScale)
            std::fill_n(out, count, 0.0);
        kernels().scale(out, orders[column], out, count);
        zeroUndefinedSlopes({out, count});
    }
}

void Deviance::addPriors(Linearization& system, std::span<const double> point, std::span<const double> orders) {
    const std::size_t count = m_priors.size();
    for (std::size_t group = 0; group < m_unknowns.groups && count > 0; ++group) {
        for (std::size_t column = 0; column <= m_unknowns.columns(); ++column) std::fill_n(m_terms[column], count, 0.0);
        for (std::size_t p = 0; p < count; ++p) {
            const auto [column, weight] = m_priors[p];
            m_terms[column][p] = weight * orders[column];
            m_terms[m_modelColumns + p][p] = -weight * orders[m_modelColumns + p];
            m_terms[m_unknowns.columns()][p] = weight * (point[meanAt(p)] - point[m_unknowns.at(group, column)]);
        }
        system.addOwn(group, m_terms, 0, count);
        system.addShared(m_terms, count);
    }
}

std::optional<Linearization> Deviance::linearized(std::span<const double> point) {
    moveTo(point);
    const std::vector<double> orders = columnOrdersAt(point, m_unknowns);
    Linearization system(m_unknowns);
    for (std::size_t first = 0; first < rows(); first += devianceChunkRows) {
        if (spent()) return std::nullopt;
        const std::span<const double> predicted = predictFrom(first, true);
        for (std::size_t term = 0; term < m_likelihood.termsInARow(); ++term) {
            writeTerms(first, predicted, term, orders);
            if (m_unknowns.own > 0)
                forGroupsIn(first, predicted.size(), [&](std::size_t group, std::size_t offset, std::size_t count) {
                    system.addOwn(group, m_terms, offset, count);
                });
            system.addShared(m_terms, predicted.size());
        }
    }
    addPriors(system, point, orders);
    for (std::size_t column = 0; column < orders.size(); ++column) system.divideColumn(column, orders[column]);
    return system.isFinite() ? std::optional(std::move(system)) : std::nullopt;
}

void Deviance::visitSlopes(std::span<const double> point,
                           const std::function<void(std::size_t, std::size_t, std::span<const double>)>& visit) {
    moveTo(point);
    const std::vector<double> ones(m_unknowns.columns(), 1.0);
    std::vector<double> slopes(m_unknowns.columns());
    for (std::size_t first = 0; first < rows(); first += devianceChunkRows) {
        const std::span<const double> predicted = predictFrom(first, true);
        writeTerms(first, predicted, 0, ones);
        forGroupsIn(first, predicted.size(), [&](std::size_t group, std::size_t offset, std::size_t count) {
            for (std::size_t i = offset; i < offset + count; ++i) {
                for (std::size_t column = 0; column < m_modelColumns; ++column) slopes[column] = m_terms[column][i];
                visit(first + i, group, slopes);
            }
        });
    }
}

double Deviance::roundingOf(double deviance) const {
    const double size = sizeOf(deviance);
    return 8 * std::numeric_limits<double>::epsilon() * (size + std::sqrt(size) * m_likelihood.targetNorm());
}

}  // namespace blockfit
