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
        constexpr double chanceOfATransform = 0.4;
        const std::vector<TransformedFit>& transformedFits = state().transformedFits;
        if (attempts() >= attemptsThatRuleOut && !transformedFits.empty() && random().chance(chanceOfATransform))
            return attemptIn(transformedFits[random().below(transformedFits.size())], budget);
        // A longer formula may have bent itself to some of the sinusoid, so shorter ones are tried too.
        const std::vector<const Ranked*> front = archive().front();
        const std::array bases = {&archive().best(), &archive().best(), front.front(),
                                  front[random().below(front.size())]};
        const auto products = static_cast<std::size_t>(grown(24, 1.6, 260));
        return withFastSinusoids(bases[attempts() % bases.size()]->form, archive().rows(), products, random(), budget);
    }

    [[nodiscard]] std::vector<Form> attemptIn(const TransformedFit& fit, Budget& budget) {
        constexpr std::size_t products = 80;
        constexpr double chanceWithoutASign = 0.3;
        const Rows transformed = fit.transform.balancedRowsFrom(archive().objective().rows());
        if (fit.form.empty() || !(mayHideSinusoids(fit.form, transformed) || random().chance(chanceWithoutASign)))
            return {};
        std::vector<Form> forms;
        for (Form& form : withFastSinusoids(fit.form, transformed, products, random(), budget))
            if (Candidate inner = fitted(std::move(form), transformed, refining, budget); !inner.form.empty())
                forms.push_back(fit.transform.undoneOn(std::move(inner.form), transformed));
        return forms;
    }
};

}  // namespace

std::unique_ptr<Strategy> strategies::fastSinusoids(SearchState& state, std::uint64_t seed) {
    if (!state.options.functions.allows(Op::Sin) && !state.options.functions.allows(Op::Cos)) return nullptr;
    return std::make_unique<FastSinusoids>(state, seed);
}

}  // namespace blockfit
