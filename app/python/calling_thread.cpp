#include "app/python/calling_thread.h"

#include <nanobind/stl/string.h>

#include <chrono>
#include <utility>

namespace blockfit::python {

void CallingThread::run(const std::function<void(const std::stop_token&)>& work) {
    std::exception_ptr ownFailure;
    std::thread worker([&] {
        try {
            work(m_stop.get_token());
        } catch (...) {
            ownFailure = std::current_exception();
        }
        const std::scoped_lock lock(m_mutex);
        m_ended = true;
        m_news.notify_one();
    });
    while (serve()) {
    }
    worker.join();
    if (m_failure || ownFailure) std::rethrow_exception(m_failure ? m_failure : ownFailure);
}

void CallingThread::ask(const std::function<void()>& errand, bool essential) {
    std::unique_lock lock(m_mutex);
    const std::future<void> served = m_errands.emplace_back(Errand{&errand, essential}).served.get_future();
    lock.unlock();
    m_news.notify_one();
    served.wait();
}

void CallingThread::show(std::string line) {
    const std::scoped_lock lock(m_mutex);
    m_line = std::move(line);
}

bool CallingThread::serve() {
    constexpr std::chrono::milliseconds signalPeriod(50);
    std::deque<Errand> errands;
    std::string line;
    bool ended = false;
    {
        const nanobind::gil_scoped_release released;
        std::unique_lock lock(m_mutex);
        ended = m_news.wait_for(lock, signalPeriod, [this] { return m_ended || !m_errands.empty(); }) && m_ended;
        errands.swap(m_errands);
        line.swap(m_line);
    }
    guarded([] {
        if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    });
    for (Errand& errand : errands) {
        if (errand.essential || !m_stop.stop_requested()) guarded(*errand.task);
        errand.served.set_value();
    }
    if (!line.empty() && !m_stop.stop_requested()) guarded([&] { m_onProgress(line); });
    return !ended;
}

void CallingThread::guarded(const std::function<void()>& task) {
    try {
        return task();
    } catch (const nanobind::python_error& error) {
        if (m_stop.stop_requested() || !error.matches(PyExc_KeyboardInterrupt)) m_failure = std::current_exception();
    } catch (...) {
        m_failure = std::current_exception();
    }
    m_stop.request_stop();
}

}  // namespace blockfit::python
