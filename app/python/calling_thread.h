#pragma once

#include <nanobind/nanobind.h>

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <future>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>

namespace blockfit::python {

/// The Python thread that asked for a search. While the search runs elsewhere, it waits without the GIL, answers
/// signals, and runs all the Python that the search needs. So users' code need not be safe for threads.
class CallingThread {
public:
    /// `onProgress` takes a line of text, or is None.
    explicit CallingThread(nanobind::handle onProgress = nanobind::none()) : m_onProgress(onProgress) {}

    /// Call it once, with the GIL. The first KeyboardInterrupt stops the work, and is then forgotten. Any other
    /// exception stops it too, and is thrown once it has ended.
    void run(const std::function<void(const std::stop_token&)>& work);

    /// From any other thread: has `errand` run with the GIL, and waits. After a stop it is passed over, unless it is
    /// `essential`.
    void ask(const std::function<void()>& errand, bool essential = false);

    [[nodiscard]] bool showsProgress() const { return !m_onProgress.is_none(); }
    /// From any thread, without waiting. A newer line replaces one that has not been shown.
    void show(std::string line);

private:
    struct Errand {
        const std::function<void()>* task = nullptr;
        bool essential = false;
        std::promise<void> served;
    };

    /// False once the work has ended.
    bool serve();
    void guarded(const std::function<void()>& task);

    nanobind::handle m_onProgress;
    std::stop_source m_stop;
    std::exception_ptr m_failure;

    std::mutex m_mutex;  ///< Guards those below.
    std::condition_variable m_news;
    std::deque<Errand> m_errands;
    std::string m_line;
    bool m_ended = false;
};

}  // namespace blockfit::python
