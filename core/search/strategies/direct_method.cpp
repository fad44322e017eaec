#include "core/search/strategies/direct_method.h"

#include "core/engines/rows/expansion.h"
#include "core/fit/compiled_form.h"
#include "core/form/cost.h"

#include <cmath>
#include <utility>

namespace blockfit {

double DirectMethod::weight() const {
    // An island takes one step a round, whatever that costs, so these keep in proportion to it.
    constexpr double usualStep = 1400;
    return m_state.fewRows && !isPlainAndExact(archive().best()) ? m_state.stepCost / usualStep : 0;
}

void DirectMethod::explore(std::uint64_t effort, Budget& budget) {
    constexpr std::uint64_t overheadOfAnAttempt = 60;
    constexpr double savedByRounding = 60;
    const std::size_t inputs = archive().rows().variables();
    do {
        for (Form& form : attempt(budget)) {
            // Over a narrow range, a long enough formula is exact without being a law.
            if (form.empty() || costOf(form, inputs) > costLimitFor(inputs) + savedByRounding) continue;
            (isExact(form) ? m_exact : m_close).push_back(std::move(form));
        }
        ++m_attempts;
        budget.charge(overheadOfAnAttempt);
    } while (budget.evaluations() < effort && m_exact.empty() && !budget.spent());
}

void DirectMethod::step(std::uint64_t /*effort*/) {
    if (m_exact.empty()) std::ranges::move(m_close, std::back_inserter(m_state.migrants));
    m_close.clear();
    m_state.offer(offersOf(std::exchange(m_exact, {}), Source::DirectMethod));
}

/// Closer than a truncated series comes.
bool DirectMethod::isExact(const Form& form) const {
    constexpr double beyondASeries = 0.05;
    const Rows& rows = archive().rows();
    std::vector<double> misses = residualOf(form, rows);
    kernels().multiply(misses.data(), rows.weights.data(), misses.data(), misses.size());
    const double squares = kernels().dot(misses.data(), misses.data(), misses.size());
    return std::sqrt(squares / static_cast<double>(rows.count())) < beyondASeries * rows.exactError;
}

std::vector<Form> DirectMethod::foundByTries(std::size_t tries,
                                             const std::function<std::vector<Form>(std::size_t, Random&)>& one) {
    const std::uint64_t seed = m_random.bits();
    std::vector<std::vector<Form>> found(tries);
    parallelFor(tries, [&](std::size_t i) {
        Random own(seed, i);
        found[i] = one(i, own);
    });
    std::vector<Form> forms;
    for (std::vector<Form>& some : found) std::ranges::move(some, std::back_inserter(forms));
    return forms;
}

double DirectMethod::grown(double first, double growth, double most) const {
    return std::min(first * std::pow(growth, m_attempts), most);
}

double DirectMethod::width() const {
    constexpr double manyInputs = 9;
    return std::pow(static_cast<double>(archive().rows().variables()) / manyInputs, 2);
}

}  // namespace blockfit
