#pragma once

#include <stop_token>
#include <thread>

namespace blockfit::cli {

/// Turns Ctrl-C, SIGTERM and a closed terminal into a stop request, so that the best so far is printed and saved.
/// A signal that comes over a second after the first ends the program at once. Make only one.
class Interruption {
public:
    Interruption();

    [[nodiscard]] std::stop_token token() const { return m_source.get_token(); }

private:
    std::stop_source m_source;
    std::jthread m_watcher;
};

}  // namespace blockfit::cli
