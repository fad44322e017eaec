#include "core/base/parallel.h"

#include "core/base/cpu_quota.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <utility>

namespace blockfit {
namespace {

enum class Threading {
    Unset,
    Alone,  ///< A run with one thread does without TBB, whose start takes as long as an easy search.
    Shared
};

thread_local Threading currentThreading = Threading::Unset;
thread_local int currentTaskDepth = 0;

/// Gives a variable another value until the end of a scope.
template <typename Value>
class ScopedValue {
public:
    ScopedValue(Value& variable, Value value) : m_variable(variable), m_before(std::exchange(variable, value)) {}
    ScopedValue(const ScopedValue&) = delete;
    ScopedValue& operator=(const ScopedValue&) = delete;
    ~ScopedValue() { m_variable = m_before; }

private:
    Value& m_variable;
    Value m_before;
};

/// TBB knows which cores the process may run on, but not for how much of their time.
int defaultThreads() {
    static const std::optional<double> quota = cpuQuota();
    const int cores = tbb::info::default_concurrency();
    return quota && *quota < cores ? static_cast<int>(std::ceil(*quota)) : cores;
}

}  // namespace

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
    if (count > 1 && currentThreading == Threading::Unset && defaultThreads() < tbb::info::default_concurrency())
        return withThreads(0, [&] { parallelFor(count, task); });
    // Tasks start in order, so that a caller can put the long ones first.
    std::atomic<std::size_t> next = 0;
    const auto takeAll = [&, depth = currentTaskDepth + 1] {
        const ScopedValue nested(currentTaskDepth, depth);
        for (std::size_t i = next++; i < count; i = next++) task(i);
    };
    if (count <= 1 || currentThreading == Threading::Alone) return takeAll();
    const auto takeShare = [&] {
        const ScopedValue shared(currentThreading, Threading::Shared);
        takeAll();
    };
#ifdef BLOCKFIT_PLAIN_THREADS
    // ThreadSanitizer cannot see TBB's own synchronisation, unless TBB too is built for it.
    std::future<void> other = std::async(std::launch::async, takeShare);
    takeShare();
    other.get();
#else
    // A thread that has run out of outer tasks joins the inner ones of another.
    const auto threads = std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency());
    tbb::parallel_for(
        std::size_t{0}, threads, [&](std::size_t) { takeShare(); }, tbb::simple_partitioner());
#endif
}

int taskDepth() {
    return currentTaskDepth;
}

int usableThreads(int threads) {
    return threads == 1 ? 1 : threads == 0 ? defaultThreads() : std::min(threads, tbb::info::default_concurrency());
}

void withThreads(int threads, const std::function<void()>& work) {
    threads = usableThreads(threads);
    const ScopedValue scope(currentThreading, threads == 1 ? Threading::Alone : Threading::Shared);
    if (threads == 1) return work();
    // The arena may hand the work to another thread.
    tbb::task_arena(threads).execute([&, depth = currentTaskDepth] {
        const ScopedValue nested(currentTaskDepth, depth);
        work();
    });
}

}  // namespace blockfit
