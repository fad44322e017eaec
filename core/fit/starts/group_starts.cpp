#include "core/fit/starts/group_starts.h"

#include "core/base/indices.h"
#include "core/base/statistics.h"
#include "core/fit/starts/multistart.h"
#include "core/fit/starts/symmetries.h"
#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

class GroupStarts {
public:
    GroupStarts(const FitTask& task, const RoughRows& rough, const GroupInput& groups, GroupTable table,
                const std::vector<bool>& own)
        : m_task(task), m_noise(rough.noise), m_table(std::move(table)), m_visited(groups.count),
          m_ownCount(std::ranges::count(own, true)) {
        std::vector<std::vector<std::uint32_t>> members(groups.count);
        for (std::uint32_t row = 0; row < rough.rows.rows(); ++row)
            members[static_cast<std::size_t>(rough.rows.inputs[groups.input][row])].push_back(row);
        const std::vector<int> inputs = task.formula.inputsUsed();
        for (const std::vector<std::uint32_t>& rows : members) m_rows.push_back(rough.rows.select(rows, inputs));
        for (std::size_t p = 0; p < own.size(); ++p) {
            if (own[p]) continue;
            const double value = m_table.front()[p];
            m_task.given[p] = value;
            m_task.ranges.insert(m_task.ranges.begin(), {task.formula.name(p).text(), {value, value}});
        }
    }

    /// `misses` has each group's root-mean-square one.
    GroupTable run(std::span<const double> misses) {
        // A lost group is far off either in itself, or beside its own variation.
        std::vector<double> shares(misses.begin(), misses.end());
        for (std::size_t group = 0; group < shares.size(); ++group) {
            const Samples& rows = m_rows[group];
            if (rows.rows() == 0) continue;
            std::vector<double> left = Trials(m_task, rows, {}).predictionsAt(m_table[group]);
            kernels().subtract(rows.target.data(), left.data(), left.data(), left.size());
            const double spread = spreadOf(rows.target);
            shares[group] = spread > 0 ? rootMeanSquareOf(left) / spread : 0;
        }
        improveWorst(misses, misses);
        improveWorst(shares, misses);
        for (std::size_t group = 0; group < m_table.size(); ++group)
            if (m_rows[group].rows() > m_ownCount)
                m_table[group] = plainestOf(m_task, m_rows[group], m_table[group], false);
        return std::move(m_table);
    }

private:
    static constexpr std::size_t patience = 6;

    void improveWorst(std::span<const double> badness, std::span<const double> misses) {
        constexpr double clearlyCloser = 0.9;
        std::vector<std::size_t> order = indicesBelow<std::size_t>(m_table.size());
        std::ranges::stable_sort(order, std::greater(), [&](std::size_t group) { return badness[group]; });
        std::size_t idle = 0;
        for (const std::size_t group : order) {
            if (idle == patience || m_task.budget->spent()) return;
            if (m_visited[group] || m_rows[group].rows() <= m_ownCount) continue;
            m_visited[group] = true;
            const ParameterFit best = bestFitOf(group);
            if (best.fit.isDefined()) m_table[group] = best.values;
            idle = missOf(best.fit, group) < clearlyCloser * misses[group] ? 0 : idle + 1;
        }
    }

    [[nodiscard]] double missOf(const Fit& fit, std::size_t group) const {
        return fit.unit * std::sqrt(fit.deviance / static_cast<double>(m_rows[group].rows()));
    }

    /// A whole search is dear, so once some groups have had one, their values are lent first.
    ParameterFit bestFitOf(std::size_t group) {
        constexpr std::size_t mostLenders = 40;
        constexpr double asCloseAsUsual = 1.4;
        const Trials trials(m_task, m_rows[group], m_noise);
        ParameterFit best = trials.fit(m_table[group], Precision::Quick);
        if (m_usualMisses.size() >= patience) {
            ParameterFit nearest;
            for (const std::vector<double>& values : m_lenders)
                if (ParameterFit trial = trials.fitLinear(values); trial.fit.deviance < nearest.fit.deviance)
                    nearest = std::move(trial);
            if (nearest.fit.isDefined())
                if (ParameterFit lent = trials.fit(nearest.values, Precision::Quick); lent.fit.isBetterThan(best.fit))
                    best = std::move(lent);
            if (missOf(best.fit, group) < asCloseAsUsual * quantile(m_usualMisses, 0.5)) return best;
        }
        if (ParameterFit found = fitFromAnyStart(m_task, m_noise, m_rows[group]); found.fit.isBetterThan(best.fit))
            best = std::move(found);
        if (!best.fit.isDefined()) return best;
        m_usualMisses.push_back(missOf(best.fit, group));
        if (m_lenders.size() < mostLenders) m_lenders.push_back(best.values);
        return best;
    }

    FitTask m_task;  ///< With the shared parameters held.
    NoiseEstimate m_noise;
    GroupTable m_table;
    std::vector<Samples> m_rows;
    std::vector<bool> m_visited;
    std::size_t m_ownCount;
    std::vector<std::vector<double>> m_lenders;
    std::vector<double> m_usualMisses;
};

}  // namespace

Expression groupedFormula(const ParametricFormula& formula, const GroupInput& groups, const GroupTable& table,
                          const std::vector<bool>& own) {
    Columns columns(formula.count());
    std::vector<double> medians;
    for (std::size_t p = 0; p < columns.size(); ++p) {
        for (const std::vector<double>& values : table) columns[p].push_back(values[p]);
        medians.push_back(quantile(columns[p], 0.5));
    }
    Expression grouped = formula.at(medians);
    for (std::size_t p = 0; p < columns.size(); ++p)
        if (own[p]) grouped = withGroupValues(grouped, formula.name(p), groups.input, std::move(columns[p]));
    return grouped;
}

GroupTable groupTableOf(const ParametricFormula& formula, const GroupInput& groups, const Expression& grouped) {
    GroupTable table(groups.count, std::vector<double>(formula.count()));
    for (std::size_t p = 0; p < formula.count(); ++p) {
        const Node& node = *std::ranges::find(grouped.nodes(), formula.name(p), &Node::name);
        for (std::size_t group = 0; group < groups.count; ++group)
            table[group][p] = node.op == Op::ByGroup ? node.byGroup.all()[group] : node.value;
    }
    return table;
}

GroupTable withGroupsStarted(const FitTask& task, const RoughRows& rough, const GroupInput& groups, GroupTable table,
                             const std::vector<bool>& own) {
    const Fit joint =
        maximizeLikelihood(groupedFormula(task.formula, groups, table, own), rough.noise, rough.rows,
                           {.maxIterations = 30, .tolerance = 1e-6, .budget = task.budget, .ranges = task.ranges});
    if (!joint.isDefined() || joint.groupDeviances.empty()) return table;
    table = groupTableOf(task.formula, groups, joint.expression);
    if (std::ranges::none_of(task.formula.nonlinear(), [&](std::size_t p) { return own[p]; })) return table;
    std::vector<double> misses(groups.count);
    for (const double group : rough.rows.inputs[groups.input]) ++misses[static_cast<std::size_t>(group)];
    for (std::size_t group = 0; group < groups.count; ++group)
        misses[group] = joint.unit * std::sqrt(joint.groupDeviances[group] / std::max(1.0, misses[group]));
    return GroupStarts(task, rough, groups, std::move(table), own).run(misses);
}

}  // namespace blockfit
