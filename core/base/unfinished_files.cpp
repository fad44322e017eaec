#include "core/base/unfinished_files.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>

namespace blockfit {
namespace {

/// A signal handler can take no lock, and must read no memory that another thread may free.
struct UnfinishedSlot {
    enum State { Free, Filling, Held, Removing };
    std::atomic<State> state = Free;
    std::array<char, 4096> path{};

    bool moves(State from, State to) { return state.compare_exchange_strong(from, to); }
};

std::array<UnfinishedSlot, 8> unfinishedSlots;

/// Past the end if there is none.
std::size_t takeUnfinishedSlot(const std::string& path) {
    for (std::size_t i = 0; i < unfinishedSlots.size(); ++i) {
        UnfinishedSlot& slot = unfinishedSlots[i];
        if (path.size() >= slot.path.size() || !slot.moves(UnfinishedSlot::Free, UnfinishedSlot::Filling)) continue;
        slot.path[path.copy(slot.path.data(), path.size())] = '\0';
        slot.state = UnfinishedSlot::Held;
        return i;
    }
    return unfinishedSlots.size();
}

void handleUnlessIgnored(int number) {
    if (std::signal(number, SIG_IGN) != SIG_IGN) std::signal(number, endBySignal);
}

}  // namespace

UnfinishedFile::UnfinishedFile(std::filesystem::path path)
    : m_path(std::move(path)), m_slot(takeUnfinishedSlot(m_path.string())) {}

UnfinishedFile::~UnfinishedFile() {
    std::error_code ignored;
    std::filesystem::remove(m_path, ignored);
    if (m_slot < unfinishedSlots.size()) unfinishedSlots[m_slot].moves(UnfinishedSlot::Held, UnfinishedSlot::Free);
}

void endBySignal(int number) {
    for (UnfinishedSlot& slot : unfinishedSlots) {
        slot.moves(UnfinishedSlot::Held, UnfinishedSlot::Removing);
        if (slot.state == UnfinishedSlot::Removing) std::remove(slot.path.data());
    }
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void protectFilesFromSignals() {
    for (const int number : {SIGINT, SIGTERM}) handleUnlessIgnored(number);
#ifndef _WIN32
    for (const int number : {SIGHUP, SIGQUIT, SIGXCPU}) handleUnlessIgnored(number);
    std::signal(SIGXFSZ, SIG_IGN);
#endif
}

}  // namespace blockfit
