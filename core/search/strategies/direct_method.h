#pragma once

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/search/search_state.h"

namespace blockfit {

/// A strategy for laws to which no small step leads. It solves for whole forms, and each attempt tries harder than the
/// last. Exact forms go to the archive, and the rest to the main island.
class DirectMethod : public Strategy {
public:
    DirectMethod(SearchState& state, std::uint64_t seed) : m_state(state), m_random(seed) {}

    [[nodiscard]] double weight() const override;
    void explore(std::uint64_t effort, Budget& budget) final;
    void step(std::uint64_t effort) override;

protected:
    [[nodiscard]] virtual std::vector<Form> attempt(Budget& budget) = 0;

    /// What several tries find side by side, each with a generator of its own.
    [[nodiscard]] std::vector<Form> foundByTries(std::size_t tries,
                                                 const std::function<std::vector<Form>(std::size_t, Random&)>& one);
    /// A size that grows with the attempts so far, up to a limit.
    [[nodiscard]] double grown(double first, double growth, double most) const;
    /// The square of the number of inputs, as a share of that at which a wide table begins.
    [[nodiscard]] double width() const;

    [[nodiscard]] SearchState& state() const { return m_state; }
    [[nodiscard]] const Archive& archive() const { return m_state.archive; }
    [[nodiscard]] Random& random() { return m_random; }
    [[nodiscard]] int attempts() const { return m_attempts; }

private:
    [[nodiscard]] bool isExact(const Form& form) const;

    SearchState& m_state;
    Random m_random;
    int m_attempts = 0;
    std::vector<Form> m_exact;
    std::vector<Form> m_close;
};

}  // namespace blockfit
