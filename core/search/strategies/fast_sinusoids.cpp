#include "core/engines/rows/fast_sinusoids.h"
#include "core/search/strategies/direct_method.h"
#include "core/search/strategies/strategies.h"

namespace blockfit {
namespace {

/// Periodograms of the residuals, for sinusoids so fast that they pass for noise: see withFastSinusoids().
class FastSinusoids : public DirectMethod {
public:
    using DirectMethod::DirectMethod;

    [[nodiscard]] double weight() const override {
        constexpr double ifSuspected = 4;
        const double usual = DirectMethod::weight();
        if (usual == 0 || !areSuspected()) return usual;
        return attempts() < attemptsThatRuleOut && state().regime() == Regime::Noise ? ifSuspected * ifSuspected
                                                                                     : ifSuspected;
    }

    [[nodiscard]] bool isOpen() const override {
        return attempts() < attemptsThatRuleOut && !archive().best().noise.exact && areSuspected();
    }

private:
    static constexpr int attemptsThatRuleOut = 4;

    [[nodiscard]] bool areSuspected() const { return mayHideSinusoids(archive().best().form, archive().rows()); }

    [[nodiscard]] std::vector<Form> attempt(Budget& budget) override {
        // A longer formula may have bent itself to some of the sinusoid, so shorter ones are tried too.
        const std::vector<const Ranked*> front = archive().front();
        const std::array bases = {&archive().best(), &archive().best(), front.front(),
                                  front[random().below(front.size())]};
        const auto products = static_cast<std::size_t>(grown(24, 1.6, 260));
        return withFastSinusoids(bases[attempts() % bases.size()]->form, archive().rows(), products, random(), budget);
    }
};

}  // namespace

std::unique_ptr<Strategy> strategies::fastSinusoids(SearchState& state, std::uint64_t seed) {
    if (!state.options.functions.allows(Op::Sin) && !state.options.functions.allows(Op::Cos)) return nullptr;
    return std::make_unique<FastSinusoids>(state, seed);
}

}  // namespace blockfit
