#include "core/base/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

namespace blockfit {
namespace {

/// Set while a run has one thread. It then does without TBB, whose start takes as long as an easy search.
thread_local bool runsAlone = false;

class RunningAlone {
public:
    RunningAlone() : m_before(std::exchange(runsAlone, true)) {}
    RunningAlone(const RunningAlone&) = delete;
    RunningAlone& operator=(const RunningAlone&) = delete;
    ~RunningAlone() { runsAlone = m_before; }

private:
    bool m_before;
};

}  // namespace

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
    // Tasks start in order, so that a caller can put the long ones first.
    std::atomic<std::size_t> next = 0;
    const auto takeAll = [&] {
        for (std::size_t i = next++; i < count; i = next++) task(i);
    };
    if (count <= 1 || runsAlone) return takeAll();
#ifdef BLOCKFIT_PLAIN_THREADS
    // ThreadSanitizer cannot see TBB's own synchronisation, unless TBB too is built for it.
    std::future<void> other = std::async(std::launch::async, takeAll);
    takeAll();
    other.get();
#else
    // A thread that has run out of outer tasks joins the inner ones of another.
    const auto threads = std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency());
    tbb::parallel_for(
        std::size_t{0}, threads, [&](std::size_t) { takeAll(); }, tbb::simple_partitioner());
#endif
}

void withThreads(int threads, const std::function<void()>& work) {
    if (threads == 1) {
        const RunningAlone alone;
        return work();
    }
    const int cores = tbb::info::default_concurrency();
    tbb::task_arena(threads == 0 ? cores : std::min(threads, cores)).execute(work);
}

}  // namespace blockfit
