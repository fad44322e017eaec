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

class ThreadingScope {
public:
    explicit ThreadingScope(Threading threading) : m_before(std::exchange(currentThreading, threading)) {}
    ThreadingScope(const ThreadingScope&) = delete;
    ThreadingScope& operator=(const ThreadingScope&) = delete;
    ~ThreadingScope() { currentThreading = m_before; }

private:
    Threading m_before;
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
    const auto takeAll = [&] {
        for (std::size_t i = next++; i < count; i = next++) task(i);
    };
    if (count <= 1 || currentThreading == Threading::Alone) return takeAll();
    const auto takeShare = [&] {
        const ThreadingScope shared(Threading::Shared);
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

void withThreads(int threads, const std::function<void()>& work) {
    if (threads == 0) threads = defaultThreads();
    const ThreadingScope scope(threads == 1 ? Threading::Alone : Threading::Shared);
    if (threads == 1) return work();
    tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute(work);
}

}  // namespace blockfit
