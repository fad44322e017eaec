#pragma once

#include "core/runs/design.h"
#include "core/runs/run_settings.h"

#include <functional>
#include <mutex>

namespace blockfit {

struct RunCount {
    std::size_t made = 0;  ///< Those that have ended, resumed ones and gaps too.
    std::size_t gaps = 0;
    std::size_t budget = 0;

    [[nodiscard]] std::size_t left() const { return budget - std::min(budget, made); }
};

/// Two values at what is all but one point.
struct Replicate {
    DesignPoint point;
    double first = 0;
    double second = 0;
};

/// The one way to a simulator. It keeps to the budget, asks no point twice, and logs every run.
class Runner {
public:
    /// `onRun` hears of each run that ends, from any thread but never from two at once. `onNote` hears where the log
    /// is.
    Runner(const Simulator& simulator, std::span<const VariableRange> ranges, RunSettings settings, int threads,
           std::stop_token stop, std::function<void(RunCount)> onRun, std::function<void(Note)> onNote);

    /// Call it first. It goes on with an earlier log if that has the simulator's fingerprint, and a run right beside a
    /// logged one gives the same value. Otherwise it starts another.
    void openLog();
    /// Runs those of the points that are new, as far as the budget goes and until a stop. Throws InputError if the
    /// first runs all fail, or the simulator has broken down or been changed meanwhile.
    void run(std::span<const DesignPoint> points, RunPurpose purpose);
    /// Measures the noise, by runs right beside earlier ones, until there have been so many of those.
    void repeatUntil(std::size_t count);
    [[nodiscard]] std::vector<Replicate> replicates() const;
    /// Whether any of those differs from its run by more than rounding.
    [[nodiscard]] bool showsNoise() const;
    /// Records that the search has come to its end.
    void finish() { m_log.finish(); }

    [[nodiscard]] const DesignSpace& space() const { return m_space; }
    /// Valid until the next run.
    [[nodiscard]] std::span<const SimulatorRun> runs() const { return m_log.contents().runs; }
    [[nodiscard]] std::optional<double> valueAt(const DesignPoint& point) const;
    [[nodiscard]] std::size_t budget() const { return m_budget; }
    [[nodiscard]] std::size_t left() const { return m_budget - std::min(m_budget, runs().size()); }
    [[nodiscard]] RunCount count() const { return {m_ended, m_gaps, m_budget}; }
    [[nodiscard]] std::size_t resumed() const { return m_resumed; }
    /// How many runs take no longer than one.
    [[nodiscard]] std::size_t width() const { return m_width; }
    [[nodiscard]] double secondsWaited() const { return m_secondsWaited; }
    [[nodiscard]] const std::filesystem::path& logFile() const { return m_log.file(); }
    /// The commonest messages of the gaps, each with a point at which it came.
    [[nodiscard]] std::string gapsText() const;

private:
    void adopt(RunLog log);
    bool resumeLatest(const std::filesystem::path& folder, const LogHeader& header);
    void resumeNamed(const LogHeader& header);
    /// Whether runs beside a logged one agree with it, as far as their noise can tell. Throws InputError if they fail.
    [[nodiscard]] bool stillAgrees();
    [[nodiscard]] DesignPoint pointBeside(DesignPoint point) const;
    RunResult runBeside(const DesignPoint& point);

    void runBatch(std::span<const DesignPoint> points, RunPurpose purpose);
    void runNext(std::span<const DesignPoint>& waiting, RunPurpose purpose, std::unique_lock<std::mutex>& lock);
    void noteOwnState();
    void checkFirstRuns() const;
    [[nodiscard]] bool hasBrokenDown() const;
    void checkStillWorks();
    void checkUnchanged();
    [[nodiscard]] double secondsForARun() const;
    [[nodiscard]] std::vector<double> values() const;

    const Simulator& m_simulator;
    Simulator::Traits m_traits;
    std::vector<VariableRange> m_ranges;
    DesignSpace m_space;
    RunSettings m_settings;
    std::size_t m_width;
    std::stop_token m_stop;
    std::function<void(RunCount)> m_onRun;
    std::function<void(Note)> m_onNote;
    std::size_t m_budget;
    std::size_t m_resumed = 0;
    double m_secondsWaited = 0;

    std::mutex m_mutex;  ///< Guards those below during a batch.
    RunLog m_log;
    std::map<DesignPoint, std::size_t> m_asked;  ///< Indices into runs().
    std::size_t m_ended = 0;
    std::size_t m_failuresInARow = 0;
    std::size_t m_gaps = 0;
    std::size_t m_values = 0;
    double m_slowest = 0;
    bool m_knowsOwnState = false;
    std::exception_ptr m_failure;
};

}  // namespace blockfit
