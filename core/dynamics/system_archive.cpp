#include "core/dynamics/system_archive.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

std::uint64_t systemHash(std::span<const Form> forms) {
    std::uint64_t hash = 0;
    for (const Form& form : forms) hash = mixBits(hash, shapeHash(form));
    return hash;
}

}  // namespace

SystemArchive::SystemArchive(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules,
                             Budget& budget)
    : m_objective(series, grid, rules),
      m_budget(budget), m_empty{emptySystem(series, grid, budget), std::vector<Form>(series.states())} {
    m_empty.admitted = std::ranges::equal(rules, m_empty.fit.equations, &EquationRules::admits);
    m_systems.push_back(m_empty);
}

bool SystemArchive::queue(std::vector<Form> forms, int mostTimes) {
    const std::uint64_t hash = systemHash(forms);
    const auto isSame = [&](const std::vector<Form>& other) { return systemHash(other) == hash; };
    if (std::ranges::any_of(m_queued, isSame) || m_fits[hash] >= mostTimes) return false;
    ++m_fits[hash];
    m_queued.push_back(std::move(forms));
    return true;
}

std::vector<RankedSystem> SystemArchive::rankQueued(const SystemFit& start) {
    constexpr std::size_t mostKeptSystems = 300;
    std::vector<std::vector<Form>> trials = std::exchange(m_queued, {});
    std::vector<RankedSystem> systems(trials.size());
    m_budget.runTasks(trials.size(), [&](std::size_t i) {
        if (!m_budget.spent()) systems[i] = m_objective.scored(std::move(trials[i]), start, best(), m_budget);
    });
    std::erase_if(systems, [](const RankedSystem& system) { return !std::isfinite(system.length()); });
    for (const RankedSystem& system : systems) {
        const std::uint64_t hash = systemHash(system.forms);
        const auto same =
            std::ranges::find_if(m_systems, [&](const RankedSystem& other) { return systemHash(other.forms) == hash; });
        if (same == m_systems.end())
            m_systems.push_back(system);
        else if (system.isBetterThan(*same))
            *same = system;
    }
    std::ranges::stable_sort(m_systems, &RankedSystem::isBetterThan);
    m_systems.resize(std::min(m_systems.size(), mostKeptSystems));
    return systems;
}

void SystemArchive::prune() {
    for (double before = std::numeric_limits<double>::infinity(); best().length() < before;) {
        before = best().length();
        std::vector<Form> plain(best().forms.size());
        for (std::size_t i = 0; i < plain.size(); ++i) {
            const std::vector<double> shares = m_objective.sharesOf(best().forms[i]);
            for (std::size_t t = 0; t < shares.size(); ++t)
                if (!(shares[t] < faintShare)) plain[i].push_back(best().forms[i][t]);
            constexpr double minorShare = 0.05;
            const auto least = std::ranges::min_element(shares);
            if (least == shares.end() || *least > minorShare) continue;
            std::vector<Form> forms = best().forms;
            forms[i].erase(forms[i].begin() + (least - shares.begin()));
            queue(std::move(forms));
        }
        if (systemHash(plain) != systemHash(best().forms)) queue(std::move(plain));
        rankQueued(best().fit);
    }
}

const RankedSystem& SystemArchive::chooseBase(Random& random) {
    constexpr std::size_t rivals = 12;
    constexpr double natsForATurn = 3;
    constexpr double bestShare = 0.3;
    const std::span near =
        std::span(m_systems).first(random.chance(bestShare) ? 1 : std::min(rivals, m_systems.size()));
    const RankedSystem& base = *std::ranges::min_element(near, {}, [&](const RankedSystem& system) {
        const int turns = m_turns[systemHash(system.forms)];
        return system.length() + natsForATurn * turns * turns;
    });
    ++m_turns[systemHash(base.forms)];
    return base;
}

bool isExactInEveryState(const RankedSystem& system) {
    for (std::size_t state = 0; state < system.forms.size(); ++state)
        if (!system.fit.isExact(state)) return false;
    return true;
}

}  // namespace blockfit
