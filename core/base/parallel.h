#pragma once

#include <functional>

namespace blockfit {

/// Runs task(0) to task(count - 1) on the run's worker threads, and waits. Tasks may nest. The caller may run
/// other tasks while it waits, so it must hold no lock and none of its thread's scratch.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task);

/// How many calls of parallelFor the caller is nested in, whichever threads made them.
[[nodiscard]] int taskDepth();

/// How many threads withThreads() really runs at once, on the cores that the process is permitted.
[[nodiscard]] int usableThreads(int threads);

/// Runs `work` with so many threads for its parallelFor calls. 0 means one for each core, or for each
/// core's worth of a container's CPU quota.
void withThreads(int threads, const std::function<void()>& work);

}  // namespace blockfit
