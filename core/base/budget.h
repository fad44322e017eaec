#pragma once

#include "core/base/parallel.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <stop_token>

namespace blockfit {

/// The one stop rule of a run, shared by all its threads.
class Budget {
public:
    static constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

    explicit Budget(double seconds = std::numeric_limits<double>::infinity(), std::stop_token stop = {})
        : m_seconds(seconds), m_stop(std::move(stop)) {}

    /// Counts passes of a formula over its rows.
    void charge(std::uint64_t evaluations) { m_evaluations.fetch_add(evaluations, std::memory_order_relaxed); }
    [[nodiscard]] std::uint64_t evaluations() const { return m_evaluations.load(std::memory_order_relaxed); }

    /// Sets or moves the count at which the budget is spent, while no task is running.
    void limitEvaluations(std::uint64_t most) {
        m_mostEvaluations = most;
        m_taskDepth = taskDepth();
        (void)evaluationsLeft();
    }
    /// Until that count. Within a parallel task the count depends on the threads, so a task gets the answer that was
    /// last given outside the tasks, and one seed gives one result.
    [[nodiscard]] std::uint64_t evaluationsLeft() const {
        if (taskDepth() == m_taskDepth) m_left = m_mostEvaluations - std::min(m_mostEvaluations, evaluations());
        return m_left;
    }

    /// parallelFor() for costly tasks that ask spent(). Near that count they run a few at a time, so that the later
    /// ones learn of it.
    void runTasks(std::size_t count, const std::function<void(std::size_t)>& task) const {
        constexpr std::uint64_t near = 50'000;
        constexpr std::size_t few = 2;
        for (std::size_t first = 0, batch = 0; first < count; first += batch) {
            batch = evaluationsLeft() < near ? std::min(few, count - first) : count - first;
            parallelFor(batch, [&](std::size_t i) { task(first + i); });
        }
    }

    /// Moves the time limit, while no task is running.
    void setSeconds(double seconds) { m_seconds = seconds; }

    [[nodiscard]] double elapsed() const { return std::chrono::duration<double>(Clock::now() - m_start).count(); }
    [[nodiscard]] double secondsLeft() const { return m_seconds - elapsed(); }
    [[nodiscard]] const std::stop_token& stopToken() const { return m_stop; }
    [[nodiscard]] bool stopRequested() const { return m_stop.stop_requested(); }
    /// True once the user has asked to stop or a limit is reached. Cheap enough to ask at every candidate.
    [[nodiscard]] bool spent() const { return stopRequested() || evaluationsLeft() == 0 || elapsed() >= m_seconds; }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point m_start = Clock::now();
    double m_seconds;
    std::stop_token m_stop;
    std::atomic<std::uint64_t> m_evaluations = 0;
    std::uint64_t m_mostEvaluations = unlimited;
    int m_taskDepth = -1;  ///< Of the code that set the limit.
    mutable std::uint64_t m_left = unlimited;
};

}  // namespace blockfit
