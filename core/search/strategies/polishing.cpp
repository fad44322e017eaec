#include "core/engines/rows/resummation.h"
#include "core/form/cost.h"
#include "core/score/constants_of_nature.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

/// Prunes the best formula, and rounds its constants.
class Polishing : public Strategy {
public:
    Polishing(SearchState& state, std::uint64_t seed) : m_state(state), m_random(seed) {}

    [[nodiscard]] double weight() const override {
        constexpr double ifTooLong = 0.3;
        const Ranked& best = m_state.archive.best();
        return best.polished ? 0 : isTooLong(best) ? ifTooLong : 1;
    }

    void step(std::uint64_t /*effort*/) override {
        Archive& archive = m_state.archive;
        const bool wasTooLong = isTooLong(archive.best());
        if (archive.polishBest(m_state.budget)) m_state.migrants.push_back(archive.best().form);
        if (!wasTooLong && !archive.best().noise.exact && hasExtremeCoefficient(archive.best().form) && m_state.fewRows)
            archive.consider(
                offersOf(resummed(archive.best().form, m_state.fewRows->rows, m_random), Source::BlockBuilding),
                m_state.budget);
    }

private:
    [[nodiscard]] bool isTooLong(const Ranked& model) const {
        return excessCost(model.form, costOf(model.form, m_state.archive.rows().variables())) > 0;
    }

    SearchState& m_state;
    Random m_random;
};

}  // namespace

std::unique_ptr<Strategy> strategies::polishing(SearchState& state, std::uint64_t seed) {
    return std::make_unique<Polishing>(state, seed);
}

}  // namespace blockfit
