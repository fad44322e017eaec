#include "core/score/residuals.h"

#include "core/base/distributions.h"
#include "core/base/statistics.h"
#include "core/fit/compiled_form.h"
#include "core/form/cost.h"
#include "core/score/branches.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {
namespace {

using ResidualKind = Residuals::Kind;

/// The analysis of variance of some rows' values, by group.
struct GroupVariance {
    double groups = 0;
    double rows = 0;
    double among = 0;  ///< Sums of squares: of the groups' means about 0, and of the rows about those.
    double within = 0;

    template <typename GroupOf>
    GroupVariance(std::span<const std::uint32_t> members, std::span<const double> values, const GroupOf& groupOf) {
        std::map<std::size_t, std::pair<double, double>> sums;
        for (std::size_t i = 0; i < members.size(); ++i) {
            auto& [count, sum] = sums[groupOf(i)];
            ++count;
            sum += values[members[i]];
            within += values[members[i]] * values[members[i]];
        }
        for (const auto& [group, total] : sums) among += total.second * total.second / total.first;
        within = std::max(within - among, 0.0);
        groups = static_cast<double>(sums.size());
        rows = static_cast<double>(members.size());
    }

    /// Fisher's F, with a degree of freedom less for each fitted number.
    [[nodiscard]] double ratio(double numbers) const { return among / (groups - numbers) / (within / (rows - groups)); }
    [[nodiscard]] double zScore(double numbers) const {
        return groups > numbers && rows > groups ? fisherZScore(ratio(numbers), groups - numbers, rows - groups) : 0;
    }
};

class Examination {
public:
    Examination(const Objective& objective, const Ranked& model, const RowContext& context)
        : m_objective(objective), m_context(context), m_neighbours(objective.neighbours()),
          m_predicted(objective.predictedBy(model)), m_used(model.expression.variables()),
          m_usedLinks(m_used.size() == objective.origins().inputs() ? m_neighbours.links()
                                                                    : m_neighbours.linksIn(m_used)),
          m_numbers(fittedNumbersOf(model, model.form) + objective.furtherGroupValuesOf(model.expression)),
          m_misfit(model.noise.misfit) {
        const DesignPoints& designPoints = m_neighbours.designPoints();
        std::vector<double> sums(designPoints.count);
        std::vector<double> counts(designPoints.count);
        for (std::uint32_t row = 0; row < m_predicted.size(); ++row) {
            const bool outlier = model.noise.isOutlier(objective.samples(), row, m_predicted[row]);
            m_deviations.push_back(outlier ? 0 : model.noise.deviationsOf(objective.samples(), row, m_predicted[row]));
            if (outlier || (designPoints.onlyCopies && counts[designPoints.designPointOf[row]] > 0)) continue;
            m_kept.push_back(row);
            sums[designPoints.designPointOf[row]] += m_deviations.back();
            ++counts[designPoints.designPointOf[row]];
        }
        for (const std::uint32_t designPoint : designPoints.designPointOf)
            m_designPointMeans.push_back(sums[designPoint] / std::sqrt(std::max(1.0, counts[designPoint])));
        if (model.noise.kind != NoiseKind::YesOrNo) return;
        m_shareOfVariance = std::min(1.0, std::pow(rootMeanSquareOf(m_deviations), 2));
        m_shareInDoubt = 0;
        for (const double chance : m_predicted) m_shareInDoubt += 4 * chance * (1 - chance) / std::ssize(m_predicted);
    }

    [[nodiscard]] Residuals result() const {
        if (const std::optional<Residuals> label = byLabel()) return *label;
        const std::optional<Residuals> yardstick = m_context.hasErrorBars ? againstErrorBars() : againstReplicates();
        if (const std::optional<Residuals> found = pattern())
            return yardstick && m_context.hasErrorBars && yardstick->havePattern() ? *yardstick : *found;
        // Too few replicates to give a yardstick may still agree far better than the formula does.
        constexpr double mostlyMisfit = 0.5;
        if (yardstick || m_misfit > mostlyMisfit) return yardstick.value_or(Residuals());
        if (pileAtExtremes()) return {ResidualKind::PileAtExtremes};
        return {aPatternWouldShow() ? ResidualKind::NoPatternOnCloseRows : ResidualKind::RowsTooFarApart};
    }

private:
    [[nodiscard]] std::optional<Residuals> byLabel() const {
        constexpr double leastShare = 0.1;
        for (int i = 0; i < std::ssize(m_context.labels); ++i) {
            const GroupVariance variance(m_kept, m_deviations,
                                         [&](std::size_t k) { return m_context.labels[i].codes[m_kept[k]]; });
            const double share = variance.among / (variance.among + variance.within);
            if (variance.zScore(1) > criticalZ(2 * m_context.labels.size()) && share > leastShare)
                return Residuals{ResidualKind::ByLabel, i, share};
        }
        return std::nullopt;
    }

    [[nodiscard]] std::optional<Residuals> againstErrorBars() const {
        const Samples& samples = m_objective.samples();
        const double freedom = static_cast<double>(m_kept.size()) - m_numbers;
        constexpr double fewestFreedom = 3;
        if (freedom < fewestFreedom) return std::nullopt;
        double squares = 0;
        for (const std::uint32_t row : m_kept)
            squares += std::pow((samples.target[row] - m_predicted[row]) * samples.weights[row], 2);
        constexpr double slackOfErrorBars = 1.1;
        const double ratio = squares / freedom;
        const bool above =
            fisherZScore(ratio / (slackOfErrorBars * slackOfErrorBars), freedom, HUGE_VAL) > criticalZ(1);
        return Residuals{above ? ResidualKind::AboveErrorBars : ResidualKind::WithinErrorBars, 0, std::sqrt(ratio)};
    }

    /// The test for lack of fit.
    [[nodiscard]] std::optional<Residuals> againstReplicates() const {
        const DesignPoints& designPoints = m_neighbours.designPoints();
        if (!designPoints.hasReplicates()) return std::nullopt;
        const GroupVariance variance(m_kept, m_deviations,
                                     [&](std::size_t k) { return designPoints.designPointOf[m_kept[k]]; });
        const double overall = (variance.among + variance.within) / (variance.rows - m_numbers);
        const double ratio = std::sqrt(overall / (variance.within / (variance.rows - variance.groups)));
        constexpr double slightlyMore = 1.1;
        if (variance.zScore(m_numbers) > criticalZ(1))
            return ratio < slightlyMore ? std::nullopt
                                        : std::optional(Residuals{ResidualKind::AboveReplicates, 0, ratio});
        constexpr double fewestReplicates = 8;
        if (variance.rows - variance.groups < fewestReplicates || variance.groups < m_numbers + 2) return std::nullopt;
        return Residuals{ResidualKind::WithinReplicates, 0, ratio};
    }

    /// The z score of the linked residuals' autocorrelation.
    [[nodiscard]] double agreementOver(std::span<const Link> links) const {
        return correlationOver(links, m_designPointMeans) * m_shareOfVariance *
               std::sqrt(static_cast<double>(links.size()));
    }

    [[nodiscard]] std::uint32_t strongestOf(std::span<const Link> links) const {
        return std::ranges::max(links, {},
                                [&](Link link) { return m_designPointMeans[link.from] * m_designPointMeans[link.to]; })
            .to;
    }

    /// Whether the residuals' mean differs among the levels of an input, or among stretches of it.
    [[nodiscard]] GroupVariance varianceAlong(std::size_t input) const {
        constexpr std::size_t mostStretches = 12;
        constexpr std::size_t fewestInAStretch = 4;
        const std::vector<std::uint32_t>& order = m_neighbours.along(input);
        const std::vector<double>& column = m_objective.samples().inputs[input];
        const std::size_t length = std::max(fewestInAStretch, order.size() / mostStretches);
        std::size_t start = 0;
        return {order, m_designPointMeans, [&](std::size_t i) {
                    if (i >= start + length && column[order[i]] != column[order[i - 1]]) start = i;
                    return start;
                }};
    }

    [[nodiscard]] std::optional<Residuals> pattern() const {
        constexpr std::size_t longestCycle = 16;
        const std::size_t inputs = m_neighbours.orderedInputs();
        Residuals strongest;
        double strength = 1;
        const auto consider = [&](double deviations, std::size_t tests, const Residuals& found) {
            if (deviations / criticalZ(tests) <= strength) return;
            strength = deviations / criticalZ(tests);
            strongest = found;
        };
        for (std::size_t input = 0; input < inputs; ++input) {
            const auto index = static_cast<int>(input);
            const std::vector<std::uint32_t>& order = m_neighbours.along(input);
            const std::vector<Link> chain = linksAlong(order);
            if (chain.empty()) continue;
            const GroupVariance variance = varianceAlong(input);
            const Residuals trend{ResidualKind::TrendAlongInput, index,
                                  variance.among / (variance.among + variance.within), strongestOf(chain)};
            consider(std::max(variance.zScore(1), agreementOver(chain)), 4 * inputs, trend);
            for (std::size_t lag = 2;
                 lag <= std::min(longestCycle, order.size() / 4) && strongest.kind != ResidualKind::TrendAlongInput;
                 ++lag)
                consider(agreementOver(linksAlong(order, lag)), 2 * longestCycle * inputs,
                         {ResidualKind::CycleAlongInput, index, static_cast<double>(lag)});
        }
        if (strongest.havePattern()) return strongest;
        for (const std::vector<Link>* links : {&m_usedLinks, &m_neighbours.links()})
            if (!links->empty())
                consider(agreementOver(*links), 4, {ResidualKind::NeighboursAgree, 0, 0, strongestOf(*links)});
        if (strongest.havePattern()) return strongest;
        // Rows this far out would have been set aside, had they not lain together.
        constexpr double farOut = 1.25 * outlierDeviations;
        const auto worst = std::ranges::max_element(m_deviations, {}, [](double value) { return std::abs(value); });
        if (std::abs(*worst) < farOut) return std::nullopt;
        return Residuals{ResidualKind::RowsDeviateTogether, 0, 0,
                         static_cast<std::uint32_t>(worst - m_deviations.begin())};
    }

    /// A sinusoid too fast for the rows, or two branches, may show in nothing else. Kurtosis less the squared skewness
    /// is 1 for any two values, whatever their shares. Of real noise, that of rounding has the fewest extremes, and the
    /// residuals must be well beyond it. Whole numbers may have only two values to take.
    [[nodiscard]] bool pileAtExtremes() const {
        constexpr double ofUniformNoise = 1.8;
        constexpr double itsDeviationForARow = 1.15;
        if (std::ranges::all_of(m_objective.samples().target, isInteger)) return false;
        std::vector<double> kept;
        kept.reserve(m_kept.size());
        for (const std::uint32_t row : m_kept) kept.push_back(m_deviations[row]);
        const double margin = criticalZ(1) * itsDeviationForARow / std::sqrt(static_cast<double>(kept.size()));
        const double size = rootMeanSquareOf(kept);
        double skewness = 0;
        for (const double value : kept) skewness += std::pow(value / size, 3) / static_cast<double>(kept.size());
        return kurtosisOf(kept) - skewness * skewness < ofUniformNoise - margin;
    }

    [[nodiscard]] bool aPatternWouldShow() const {
        return misfitWouldShow(correlationOver(m_usedLinks, m_designPointMeans) * m_shareOfVariance,
                               correlationOver(m_usedLinks, centredRanksOf(m_predicted)),
                               static_cast<double>(m_usedLinks.size()) * m_shareInDoubt, m_numbers);
    }

    const Objective& m_objective;
    const RowContext& m_context;
    const Neighbours& m_neighbours;
    std::vector<double> m_predicted;
    std::vector<int> m_used;
    std::vector<Link> m_usedLinks;
    double m_numbers;
    double m_misfit;
    /// Outcomes that were all but certain leave residuals that are tiny and smooth. So where the variance is known,
    /// agreement is measured against that, and this is the share of it that the residuals have.
    double m_shareOfVariance = 1;
    double m_shareInDoubt = 1;          ///< Of the rows: such outcomes cannot show a pattern either.
    std::vector<std::uint32_t> m_kept;  ///< Neither outliers nor copies.
    std::vector<double> m_deviations;   ///< Of each row; 0 for an outlier.
    /// For each row, the standardised mean residual of its design point.
    std::vector<double> m_designPointMeans;
};

}  // namespace

double criticalZ(std::size_t tests) {
    constexpr double oddsOfAFalseAlarm = 40;
    return std::sqrt(2 * std::log(oddsOfAFalseAlarm * static_cast<double>(tests)));
}

bool misfitWouldShow(double ofResiduals, double ofPredictions, double links, double numbers) {
    constexpr double mostMisfitShare = 0.5;
    constexpr double standardErrors = 2;
    if (links <= numbers) return false;
    const double closeness = std::max(0.0, ofPredictions);
    // Each fitted number takes some agreement out of the residuals.
    const double agreement = std::max(0.0, ofResiduals + numbers / links);
    return agreement + standardErrors / std::sqrt(links - numbers) < mostMisfitShare * closeness * closeness;
}

Residuals examineResiduals(const Objective& objective, const Ranked& model, const RowContext& context) {
    const Residuals residuals = Examination(objective, model, context).result();
    // A column that tells the branches apart says more than their shape does.
    return residuals.kind == ResidualKind::ByLabel ? residuals
                                                   : secondBranchOf(objective, model, context).value_or(residuals);
}

}  // namespace blockfit
