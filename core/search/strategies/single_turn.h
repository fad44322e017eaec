#pragma once

#include "core/search/search_state.h"

namespace blockfit {

/// A strategy that draws nothing at random, so that one turn is all that it needs.
class SingleTurn : public Strategy {
public:
    explicit SingleTurn(std::function<void()> work, std::function<bool()> applies)
        : m_work(std::move(work)), m_applies(std::move(applies)) {}

    [[nodiscard]] double weight() const override { return isOpen() ? 1 : 0; }
    [[nodiscard]] bool isOpen() const override { return !m_done && m_applies(); }
    void step(std::uint64_t /*effort*/) override {
        m_done = true;
        m_work();
    }

private:
    std::function<void()> m_work;
    std::function<bool()> m_applies;
    bool m_done = false;
};

}  // namespace blockfit
