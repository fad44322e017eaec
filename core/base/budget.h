#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <stop_token>

namespace blockfit {

/// The one stop rule of a run, shared by all its threads.
class Budget {
public:
    explicit Budget(double seconds = std::numeric_limits<double>::infinity(), std::stop_token stop = {})
        : m_seconds(seconds), m_stop(std::move(stop)) {}

    /// Counts passes of a formula over its rows. The count never interrupts a task, because where it did would depend
    /// on the threads; the search compares it with its limit between batches of tasks.
    void charge(std::uint64_t evaluations) { m_evaluations.fetch_add(evaluations, std::memory_order_relaxed); }
    [[nodiscard]] std::uint64_t evaluations() const { return m_evaluations.load(std::memory_order_relaxed); }

    /// Moves the time limit, while no task is running.
    void setSeconds(double seconds) { m_seconds = seconds; }

    [[nodiscard]] double elapsed() const { return std::chrono::duration<double>(Clock::now() - m_start).count(); }
    [[nodiscard]] double secondsLeft() const { return m_seconds - elapsed(); }
    [[nodiscard]] const std::stop_token& stopToken() const { return m_stop; }
    [[nodiscard]] bool stopRequested() const { return m_stop.stop_requested(); }
    /// True once the user has asked to stop or the time is up. Cheap enough to ask at every candidate.
    [[nodiscard]] bool spent() const { return stopRequested() || elapsed() >= m_seconds; }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point m_start = Clock::now();
    double m_seconds;
    std::stop_token m_stop;
    std::atomic<std::uint64_t> m_evaluations = 0;
};

}  // namespace blockfit
