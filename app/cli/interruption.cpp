#include "app/cli/interruption.h"

#include "core/base/unfinished_files.h"

#include <atomic>
#include <chrono>
#include <csignal>
#include <functional>

namespace blockfit::cli {
namespace {

using namespace std::chrono_literals;

constexpr auto pollInterval = 5ms;
/// `timeout` and job schedulers signal both a process and its group, which is one request and not two.
constexpr auto echoInterval = 1s;

std::atomic<int> pendingSignal = 0;

void noteSignal(int number) {
    std::signal(number, noteSignal);  // some systems reset the handler
    pendingSignal = number;
}

/// A signal handler may not request a stop itself, since that runs callbacks.
void watchSignals(const std::stop_token& done, std::stop_source& search) {
    std::chrono::steady_clock::time_point firstSignal;
    for (; !done.stop_requested(); std::this_thread::sleep_for(pollInterval)) {
        const int number = pendingSignal.exchange(0);
        if (number == 0) continue;
        if (search.request_stop()) firstSignal = std::chrono::steady_clock::now();
        if (std::chrono::steady_clock::now() - firstSignal < echoInterval) continue;
        endBySignal(number);
    }
}

}  // namespace

Interruption::Interruption() {
    std::signal(SIGINT, noteSignal);
    std::signal(SIGTERM, noteSignal);
#ifdef SIGHUP
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, noteSignal);  // nohup is to keep its meaning
    m_watcher = std::jthread(watchSignals, std::ref(m_source));
#endif
}

}  // namespace blockfit::cli
