#include "core/score/group_evidence.h"

#include "core/fit/likelihood/formula_residual.h"
#include "core/fit/normal_equations.h"
#include "core/formula/groups.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

double halfLogDeterminantOf(const Eigen::LLT<MatrixXd>& factors) {
    return factors.matrixLLT().diagonal().array().log().sum();
}

/// One group's likelihood, to second order in its own parameters and then the shared ones.
struct GroupLikelihood {
    std::size_t group = 0;
    MatrixXd information;
    VectorXd score;
    VectorXd offset;  ///< Of its own parameters, from their typical values.
};

/// A linear mixed model, solved for given spreads of its populations by eliminating each group's own parameters.
class MixedModel {
public:
    /// The populations' means and the shared parameters have standard normal priors, about their present values.
    MixedModel(std::span<const GroupLikelihood> groups, const VectorXd& spreads)
        : m_spreads(spreads), m_precisions(spreads.array().square().inverse()) {
        const Index own = spreads.size();
        const Index columns = groups.front().score.size();
        const Index shared = columns - own;
        MatrixXd joint = MatrixXd::Identity(columns, columns);
        MatrixXd pooled = joint;
        VectorXd gradient = VectorXd::Zero(columns);
        std::vector<MatrixXd> couplings;
        std::vector<VectorXd> variances;
        for (const GroupLikelihood& each : groups) {
            MatrixXd inner = each.information.topLeftCorner(own, own);
            inner.diagonal() += m_precisions;
            const MatrixXd covariance = inner.llt().solve(MatrixXd::Identity(own, own));
            m_occam += halfLogDeterminantOf(inner.llt()) + spreads.array().log().sum();
            MatrixXd cross = each.information.topRows(own);
            cross.leftCols(own) = (-m_precisions).asDiagonal();
            const VectorXd pull = m_precisions.cwiseProduct(each.offset);
            m_steps.emplace_back(covariance.lazyProduct(each.score.head(own) - pull));
            couplings.emplace_back(covariance.lazyProduct(cross));
            variances.emplace_back(covariance.diagonal());
            joint -= cross.transpose().lazyProduct(couplings.back());
            joint.diagonal().head(own) += m_precisions;
            joint.bottomRightCorner(shared, shared) += each.information.bottomRightCorner(shared, shared);
            pooled += each.information;
            gradient -= cross.transpose().lazyProduct(m_steps.back());
            gradient.head(own) += pull;
            gradient.tail(shared) += each.score.tail(shared);
        }
        // The means are known less well than they would be as shared parameters, which is how they have been paid for.
        m_occam += halfLogDeterminantOf(joint.llt()) - halfLogDeterminantOf(pooled.llt());
        const MatrixXd ofMeans = joint.llt().solve(MatrixXd::Identity(columns, columns));
        m_means = ofMeans.lazyProduct(gradient);
        m_squares = m_determined = VectorXd::Zero(own);
        for (std::size_t g = 0; g < groups.size(); ++g) {
            VectorXd step = m_means;
            step.head(own) = m_steps[g] - couplings[g].lazyProduct(m_means);
            m_squares += (groups[g].offset + step.head(own) - m_means.head(own)).cwiseAbs2();
            m_loss += step.dot(groups[g].information.lazyProduct(step) / 2 - groups[g].score);
            m_steps[g] = std::move(step);
            couplings[g].diagonal().array() += 1;
            variances[g] += couplings[g].lazyProduct(ofMeans).cwiseProduct(couplings[g]).rowwise().sum();
            m_determined.array() += 1 - variances[g].array() * m_precisions.array();
        }
    }

    /// MacKay's fixed-point step towards the mode of the spreads' logarithms, in the restricted likelihood.
    [[nodiscard]] VectorXd betterSpreads() const {
        const Eigen::ArrayXd variances = m_spreads.array().square();
        return ((m_squares.array() + variances) / (m_determined.array().max(0) + 2 * variances / (1 + variances)))
            .sqrt();
    }

    /// From a group's parameters to their conditional mode.
    [[nodiscard]] const VectorXd& stepOf(std::size_t index) const { return m_steps[index]; }

    /// What those steps would lose of the log likelihood, if the formula were linear.
    [[nodiscard]] double loss() const { return m_loss; }

    /// For the groups' values, and for the spreads.
    [[nodiscard]] double occamFactor() const {
        constexpr double pi = std::numbers::pi;
        const Eigen::ArrayXd densities = 2 / pi * m_spreads.array() / (1 + m_spreads.array().square());
        const Eigen::ArrayXd curvatures = 1 + 2 * m_determined.array().square() / static_cast<double>(m_steps.size());
        return m_occam + m_squares.dot(m_precisions) / 2 + ((curvatures / (2 * pi)).sqrt() / densities).log().sum();
    }

private:
    VectorXd m_spreads;
    VectorXd m_precisions;
    VectorXd m_means;
    std::vector<VectorXd> m_steps;
    VectorXd m_squares;     ///< Of the groups' modes about each population's mean.
    VectorXd m_determined;  ///< How many of each population's values the rows determine.
    double m_loss = 0;
    double m_occam = 0;
};

/// A formula's likelihood on rows in groups. Each parameter is measured in the change that would move the predictions
/// by the target's spread, which is also the scale of its priors.
class GroupedRows {
public:
    GroupedRows(const FormulaUnknowns& formula, const Rows& weighted, const NoiseFit& noise)
        : m_layout(formula.unknowns()), m_rows(weighted), m_noise(noise), m_residual(formula, weighted.inputs->plain),
          m_groupOf(weighted.inputs->plain[groupInputOf(formula.formula())]), m_point(formula.start()),
          m_typical(m_layout.columns()), m_units(VectorXd::Ones(m_typical.size())) {
        for (int node = 0; node <= formula.formula().root(); ++node)
            if (formula.columnOf(node) >= 0) m_typical[formula.columnOf(node)] = formula.formula()[node].value;
        // Copies are worth one row. Misfit along an input takes nothing away: a group's own value can meet a single
        // row.
        const auto kept = static_cast<double>(weighted.count() - noise.outliers);
        const double squares = 2 * linearize();
        const auto fitted = static_cast<double>(m_groups.size() * m_layout.own + m_layout.shared);
        const double scatter =
            noise.isOfEvents() ? std::pow(noise.absolute, 2) : squares / std::max(kept - fitted, 1.0);
        m_variance = scatter * kept / std::max(noise.residuals, 1.0);
        VectorXd information = VectorXd::Zero(m_units.size());
        for (const GroupLikelihood& each : m_groups) information += each.information.diagonal();
        const double spread = noise.isOfEvents() ? spreadOfEvents() : 1;
        m_units = (information.array() > 0).select(spread * (kept / information.array()).sqrt(), 1);
        m_jumps = (information.head(ownCount()).array() == 0).count();
    }

    /// About the present parameters. Returns minus the log likelihood, up to a constant.
    double linearize() {
        const std::size_t rows = m_rows.count();
        const Index columns = m_units.size();
        std::vector<double> predicted(rows);
        m_slopes.reshape(m_layout.columns(), rows);
        m_residual.moveTo(m_point);
        m_residual.predict(0, predicted, &m_slopes);
        for (Index j = 0; j < columns; ++j) zeroUndefinedSlopes({m_slopes[j], rows});
        std::vector<double> deviances(rows);
        std::vector<GroupLikelihood> all(m_layout.groups);
        VectorXd slopes(columns);
        for (std::size_t row = 0; row < rows; ++row) {
            const auto group = static_cast<std::size_t>(m_groupOf[row]);
            if (all[group].score.size() == 0) all[group] = withoutRows(group);
            const double weight =
                m_noise.isOfEvents() ? m_noise.absolute / m_noise.deviationAt(predicted[row]) : m_rows.weights[row];
            const double miss = (m_rows.target[row] - predicted[row]) * weight;
            for (Index j = 0; j < columns; ++j) slopes[j] = m_slopes[j][row] * weight * m_units[j];
            all[group].information += slopes.lazyProduct(slopes.transpose()) / m_variance;
            all[group].score += miss / m_variance * slopes;
            deviances[row] = miss * miss;
        }
        if (m_noise.isOfEvents()) m_noise.family().deviances(m_rows.target.data(), predicted, deviances.data());
        std::erase_if(all, [](const GroupLikelihood& each) { return each.score.size() == 0; });
        m_groups = std::move(all);
        return std::reduce(deviances.begin(), deviances.end()) / m_variance / 2;
    }

    /// With the likeliest spreads, starting from these.
    [[nodiscard]] MixedModel mixedModel(VectorXd& spreads) const {
        constexpr int mostSteps = 12;
        constexpr double settled = 0.05;
        for (int steps = 1;; ++steps) {
            MixedModel model(m_groups, spreads);
            const VectorXd next = model.betterSpreads();
            if (steps == mostSteps || !((next.array() / spreads.array()).log().abs().maxCoeff() > settled))
                return model;
            spreads = next;
        }
    }

    void moveToModesOf(const MixedModel& model) {
        for (std::size_t g = 0; g < m_groups.size(); ++g)
            for (Index j = 0; j < (g == 0 ? m_units.size() : ownCount()); ++j)
                m_point[m_layout.at(m_groups[g].group, j)] += model.stepOf(g)[j] * m_units[j];
    }

    /// A parameter without a slope places a jump, in one of each group's gaps between rows.
    [[nodiscard]] double natsForJumps() const {
        const auto groups = static_cast<double>(m_groups.size());
        return static_cast<double>(m_jumps) * (groups - 1) * std::log(static_cast<double>(m_rows.count()) / groups);
    }

    [[nodiscard]] Index ownCount() const { return static_cast<Index>(m_layout.own); }

private:
    /// In deviations of a typical row.
    [[nodiscard]] double spreadOfEvents() const {
        const double mean = std::reduce(m_rows.target.begin(), m_rows.target.end()) / std::ssize(m_rows.target);
        return spreadOf(m_rows.target) * m_noise.absolute / m_noise.deviationAt(mean);
    }

    [[nodiscard]] GroupLikelihood withoutRows(std::size_t group) const {
        const Index columns = m_units.size();
        const Eigen::Map<const VectorXd> own(&m_point[m_layout.at(group, 0)], ownCount());
        return {group, MatrixXd::Zero(columns, columns), VectorXd::Zero(columns),
                (own - m_typical.head(ownCount())).cwiseQuotient(m_units.head(ownCount()))};
    }

    Unknowns m_layout;
    const Rows& m_rows;
    const NoiseFit& m_noise;
    FormulaResidual m_residual;
    std::span<const double> m_groupOf;
    std::vector<double> m_point;
    VectorXd m_typical;
    VectorXd m_units;
    double m_variance = 1;
    Index m_jumps = 0;
    ArrayPool m_slopes;
    std::vector<GroupLikelihood> m_groups;  ///< Those that have rows.
};

}  // namespace

Rows pooledBy(const Expression& formula, const Rows& rows) {
    if (!hasGroupParameters(formula)) return rows;
    const std::vector<double> own = evaluate(formula, rows.inputs->plain, rows.count());
    const std::vector<double> typical = evaluate(inTypicalGroup(formula), rows.inputs->plain, rows.count());
    std::vector<double> target = rows.target;
    for (std::size_t row = 0; row < rows.count(); ++row)
        if (std::isfinite(typical[row])) target[row] += typical[row] - own[row];
    return rows.with(std::move(target), rows.weights);
}

double natsForGroups(const Expression& formula, const Rows& weighted, const NoiseFit& noise) {
    constexpr double usualSpread = 0.3;
    constexpr int mostPasses = 4;
    constexpr double settled = 0.5;  // nats
    const FormulaUnknowns unknowns(formula);
    if (unknowns.unknowns().own == 0) return 0;
    GroupedRows rows(unknowns, weighted, noise);
    VectorXd spreads = VectorXd::Constant(rows.ownCount(), usualSpread);
    const double least = rows.linearize();
    // As Lindstrom and Bates do, it expands again about each estimate of the modes. Only a loss that the formula itself
    // bears out counts, since values that have run off or that cancel leave an expansion which promises too much.
    double nats = HUGE_VAL;
    double lost = 0;
    for (int pass = 0; pass < mostPasses && std::isfinite(lost); ++pass) {
        const MixedModel model = rows.mixedModel(spreads);
        const double promised = lost + model.loss();
        rows.moveToModesOf(model);
        lost = rows.linearize() - least;
        nats = std::fmin(nats, std::max(lost, 0.0) + model.occamFactor());
        if (lost < promised + settled) break;
    }
    return nats + rows.natsForJumps();
}

}  // namespace blockfit
