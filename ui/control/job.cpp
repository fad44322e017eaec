#include "ui/control/job.h"

#include "core/base/input_error.h"
#include "ui/theme/text.h"

#include <utility>

#ifdef Q_OS_LINUX
#include <sys/resource.h>
#endif

namespace blockfit {
namespace {

/// Lets the GUI thread go first while a search fills every core. Threads that this one starts inherit it.
void giveWayToTheWindow() {
#ifdef Q_OS_LINUX  // elsewhere this would slow the whole process, and the front window is favoured anyway
    constexpr int niceness = 6;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + niceness);
#endif
}

Job::Reply replyOf(const Job::Task& task, const Job::Context& context, const FailureHandler& onFailure) {
    Failure failure;
    try {
        return task(context);
    } catch (const InputError& error) {
        failure = {toQt(error.what()), error.position()};
    } catch (const std::bad_alloc&) {
        failure = {"There is not enough memory for this."};
    } catch (const std::exception& error) {
        failure = {toQt(error.what())};
    }
    if (!onFailure) return {};
    return [onFailure, failure] { onFailure(failure); };
}

}  // namespace

Job::~Job() {
    requestStop();
    m_threads.clear();
}

void Job::start(Task task, const FailureHandler& onFailure) {
    requestStop();
    m_startWaiting = {};
    const int number = m_present = ++m_started;
    m_threads[number] = std::jthread([this, number, work = std::move(task), onFailure](std::stop_token stop) mutable {
        giveWayToTheWindow();
        const auto post = [this, number](Reply reply) {
            const auto deliver = [this, number, news = std::move(reply)] {
                if (number == m_present) news();
            };
            QMetaObject::invokeMethod(this, deliver, Qt::QueuedConnection);
        };
        // What the task holds is freed here, and not while the GUI thread waits for this one to end.
        Reply last = replyOf(std::exchange(work, {}), {std::move(stop), post}, onFailure);
        QMetaObject::invokeMethod(
            this, [this, number, reply = std::move(last)] { finish(number, reply); }, Qt::QueuedConnection);
    });
    emit runningChanged();
}

void Job::follow(Task task, const FailureHandler& onFailure) {
    if (running())
        m_startWaiting = [this, next = std::move(task), onFailure] { start(next, onFailure); };
    else
        start(std::move(task), onFailure);
}

void Job::requestStop() {
    if (running()) m_threads.at(m_present).request_stop();
}

void Job::abandon() {
    if (!running()) return;
    requestStop();
    m_present = 0;
    m_startWaiting = {};
    emit runningChanged();
}

void Job::finish(int number, const Reply& reply) {
    m_threads.erase(number);
    if (number != m_present) return;
    m_present = 0;
    if (const Reply startNext = std::exchange(m_startWaiting, {})) startNext();
    if (reply) reply();
    emit runningChanged();
}

}  // namespace blockfit
