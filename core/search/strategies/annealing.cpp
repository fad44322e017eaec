#include "core/engines/rows/annealing.h"
#include "core/search/strategies/direct_method.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

/// Long sums of products of many inputs, by simulated annealing on their powers: see annealedSum().
class Annealing : public DirectMethod {
public:
    using DirectMethod::DirectMethod;

    [[nodiscard]] double weight() const override { return DirectMethod::weight() * width(); }

private:
    [[nodiscard]] std::vector<Form> attempt(Budget& budget) override {
        constexpr std::size_t rowsUsed = 128;
        const auto moves = static_cast<std::size_t>(grown(2000, 1.3, 30000));
        const Rows rows = archive().objective().firstRowsBalanced(rowsUsed);
        std::vector<Form> forms = foundByTries(2, [&](std::size_t i, Random& draws) {
            const Form start = i > 0 ? m_bestSum : draws.chance(0.5) ? state().closeForms.back() : Form();
            return std::vector<Form>{annealedSum(start, rows, moves, draws, budget)};
        });
        m_bestSum = std::ranges::min(forms, {}, [&](const Form& form) {
            return descriptionLength(fitted(form, rows, linearOnly, budget), static_cast<double>(rows.count()),
                                     rows.exactError);
        });
        return forms;
    }

    Form m_bestSum;
};

}  // namespace

std::unique_ptr<Strategy> strategies::annealing(SearchState& state, std::uint64_t seed) {
    constexpr std::size_t fewestInputs = 7;
    constexpr std::size_t mostInputs = 40;
    const std::size_t inputs = state.archive.rows().variables();
    if (inputs < fewestInputs || inputs > mostInputs) return nullptr;
    return std::make_unique<Annealing>(state, seed);
}

}  // namespace blockfit
