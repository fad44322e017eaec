#include "core/search/scheduler.h"

#include "core/base/random.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string>
#include <utility>

namespace blockfit {
namespace {

double experimentalFactorOf(std::string_view name) {
    static const auto factors = [] {
        std::map<std::string, double, std::less<>> read;
        const char* text = std::getenv("BLOCKFIT_SHARES");
        std::istringstream words(text != nullptr ? text : "");
        for (std::string key; std::getline(words >> std::ws, key, '=');) words >> read[key];
        return read;
    }();
    const auto found = factors.find(name);
    return found == factors.end() ? 1 : found->second;
}

}  // namespace

StopReason reasonToStop(const Budget& budget) {
    if (budget.stopRequested()) return StopReason::Stopped;
    if (budget.secondsLeft() <= 0) return StopReason::TimeLimit;
    return budget.evaluationsLeft() == 0 ? StopReason::EvaluationLimit : StopReason::Finished;
}

void Scheduler::add(Allotment allotment, const Factory& factory) {
    const double factor = experimentalFactorOf(allotment.name);
    if (!(factor > 0)) return;
    for (double& share : allotment.shares) share *= factor;
    std::uint64_t seed = m_seed;
    for (const char letter : allotment.name) seed = mixBits(seed, static_cast<std::uint64_t>(letter));
    std::unique_ptr<Strategy> strategy = factory(seed);
    if (!strategy) return;
    m_accounts.push_back({allotment, std::move(strategy), allotment.firstEffort});
    m_round = std::min(m_round, allotment.firstRound);
}

bool Scheduler::isOpen() const {
    return std::ranges::any_of(m_accounts, [](const Account& account) { return account.strategy->isOpen(); });
}

bool Scheduler::playRound(Regime regime) {
    std::vector<Account*> due;
    for (bool anyWaiting = true; anyWaiting && due.empty(); ++m_round) {
        anyWaiting = false;
        for (Account& account : m_accounts) {
            const double share = account.allotment.shares[static_cast<std::size_t>(regime)];
            if (share == 0) continue;
            if (m_round < account.allotment.firstRound) {
                anyWaiting = true;
            } else if (const double weight = account.strategy->weight(); weight > 0) {
                anyWaiting = true;
                account.credit += weight * share;
                if (account.credit > account.granted) due.push_back(&account);
            } else if (account.credit < 0) {  // an idle strategy repays its debt, but saves nothing
                account.credit = std::min(account.credit + share, 0.0);
            }
        }
    }
    giveTurns(due);
    return !due.empty();
}

void Scheduler::giveTurns(const std::vector<Account*>& due) {
    const auto effortOf = [](const Account& account) { return static_cast<std::uint64_t>(std::ceil(account.credit)); };
    std::vector<std::uint64_t> explored(due.size());
    const std::uint64_t evaluationsEach = m_budget.evaluationsLeft() / std::max<std::size_t>(due.size(), 1);
    parallelFor(due.size(), [&](std::size_t i) {
        Budget own(m_budget.secondsLeft(), m_budget.stopToken());
        own.limitEvaluations(evaluationsEach);
        due[i]->strategy->explore(effortOf(*due[i]), own);
        explored[i] = own.evaluations();
    });
    for (const std::uint64_t evaluations : explored) m_budget.charge(evaluations);
    for (std::size_t i = 0; i < due.size(); ++i) {
        Account& account = *due[i];
        // An earlier turn of this round may have left nothing to do, but what was explored is always handed over.
        if (explored[i] == 0 && (m_budget.spent() || account.strategy->weight() == 0)) continue;
        const std::uint64_t before = m_budget.evaluations() - explored[i];
        account.strategy->step(effortOf(account));
        if (account.allotment.firstEffort > 0)
            account.granted += std::exchange(account.credit, 0);
        else
            account.credit = std::min(account.credit - static_cast<double>(m_budget.evaluations() - before), 0.0);
    }
}

}  // namespace blockfit
