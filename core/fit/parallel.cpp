#include "core/fit/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>

namespace blockfit {

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
    if (count == 1) return task(0);
    // Tasks start in order, so that a caller can put the long ones first.
    std::atomic<std::size_t> next = 0;
    const auto takeNext = [&](std::size_t) { task(next++); };
    // Isolated, so that a thread waiting for short inner tasks does not start a long outer one.
    tbb::this_task_arena::isolate(
        [&] { tbb::parallel_for(std::size_t{0}, count, takeNext, tbb::simple_partitioner()); });
}

void withThreads(int threads, const std::function<void()>& work) {
    const int cores = tbb::info::default_concurrency();
    tbb::task_arena(threads == 0 ? cores : std::min(threads, cores)).execute(work);
}

}  // namespace blockfit
