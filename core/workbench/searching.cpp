#include "core/base/budget.h"
#include "core/base/parallel.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/workbench.h"

#include <algorithm>
#include <mutex>

namespace blockfit {
namespace {

/// Deals out one time limit to searches that run a few at once. What one leaves goes to the later ones, and they give
/// up as much as the earlier ones overran, since a search cannot end in no time.
class TimeShares {
public:
    TimeShares(double seconds, int searches, int atOnce) : m_budget(seconds), m_waiting(searches), m_atOnce(atOnce) {}

    /// Calls `search` with its seconds. Any thread may call.
    void spend(const std::function<void(double)>& search) {
        constexpr double least = 1e-6;
        std::unique_lock lock(m_mutex);
        const int turns = (m_waiting-- + m_atOnce - 1) / m_atOnce;
        const double seconds = std::max(m_budget.secondsLeft() / turns - m_overrun / std::max(m_ended, 1), least);
        lock.unlock();
        const Budget own(seconds);
        search(seconds);
        lock.lock();
        m_overrun += std::max(-own.secondsLeft(), 0.0);
        ++m_ended;
    }

private:
    std::mutex m_mutex;
    Budget m_budget;
    int m_waiting;
    int m_atOnce;
    int m_ended = 0;
    double m_overrun = 0;
};

void searchEquation(Equation& equation, const SearchOptions& options, const std::stop_token& stop,
                    const ProgressHandler& onProgress) {
    equation.summary = discover(*equation.problem, *equation.split, options, {}, stop, onProgress);
    equation.draft.reset();
    equation.validation.reset();
}

}  // namespace

Project searched(Project project, const std::stop_token& stop, const EquationProgressHandler& onProgress) {
    if (project.dynamics) return searchedSystem(std::move(project), stop, onProgress);
    std::mutex reporting;
    const auto reporterOf = [&](std::size_t index) -> ProgressHandler {
        if (!onProgress) return {};
        return [&, index](const Progress& progress) {
            const std::scoped_lock lock(reporting);
            onProgress(index, progress);
        };
    };
    const SearchOptions shared = project.equations.front().options;
    if (project.isSingle()) {
        searchEquation(project.equations.front(), shared, stop, reporterOf(0));
        return project;
    }
    const int threads = usableThreads(shared.threads);
    const int count = static_cast<int>(project.equations.size());
    const int atOnce = std::min(threads, count);
    TimeShares shares(shared.seconds, count, atOnce);
    withThreads(atOnce, [&] {
        parallelFor(project.equations.size(), [&](std::size_t i) {
            shares.spend([&](double seconds) {
                SearchOptions options = project.equations[i].options;
                options.threads = threads / atOnce;
                options.seconds = seconds;
                searchEquation(project.equations[i], options, stop, reporterOf(i));
            });
        });
    });
    return project;
}

}  // namespace blockfit
