#include "core/score/penalties.h"

#include "core/base/statistics.h"
#include "core/fit/compiled_form.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// What one unit of a penalty costs: nats, and the share of the error that it must remove.
struct PenaltyRate {
    double nats = 0;
    double shareOfNoise = 0;
    double shareOfMisfit = 0;
};

// clang-format off
constexpr PenaltyRate forIntricacy        {1.5, 0,    0.06};
constexpr PenaltyRate forRareIntricacy    {0,   0.04, 0};     // beyond what laws have
constexpr PenaltyRate forCancellation     {1,   0,    0.03};
constexpr PenaltyRate forASinusoid        {0,   0,    0.12};
constexpr PenaltyRate forALoneCycle       {2,   0,    0.1};
constexpr PenaltyRate forAContrivedPhase  {0,   0.35, 0.25};
constexpr PenaltyRate forAPoleAmongRows   {8,   0.06, 0.36};  // one that the rows show earns this back many times
constexpr PenaltyRate forAPoleInCorners   {8,   0.03, 0.1};
constexpr PenaltyRate forExcursion        {1,   0,    0.02};
// clang-format on

double intricacyWithin(const Form& sum, int depth) {
    constexpr double steepPower = 6;
    constexpr double plottedInputs = 2;
    double intricacy = 0;
    for (const Term& term : sum) {
        for (const Factor& factor : term.factors) {
            // A steep power imitates an exponential, and more so beside others.
            intricacy +=
                std::max(0.0, std::log2(std::abs(factor.power.value) * (term.factors.size() > 1 ? 2 : 1) / steepPower));
            if (depth > 0 && factor.power.free) intricacy += 0.5;
            if (factor.isVariable()) continue;
            if (factor.op == Op::Step) intricacy += 2;  // as a cliff does
            if (!factor.isBracket() && !isInteger(2 * factor.power.value)) ++intricacy;
            // A plain bracket only groups, and a function of a squared bracket is a peak.
            const bool groups = factor.isBracket() && (factor.power.is(1) || (depth > 0 && factor.power.is(2)));
            if (!groups) intricacy += depth;
            if (!groups && depth == 0)
                intricacy +=
                    std::max(0.0, static_cast<double>(variablesOf(factor.argument).size()) - plottedInputs) / 2;
            intricacy += intricacyWithin(factor.argument, depth + (groups ? 0 : 1));
        }
    }
    return intricacy;
}

/// The logarithm of how many times more its largest term varies than the whole, beyond a little. Terms that nearly
/// cancel mean nothing alone, and part company beyond the rows.
double cancellationOf(const Form& form, const Rows& rows, std::span<const double> predicted) {
    constexpr double usualRatio = 3;
    double largest = 0;
    for (const Term& term : form)
        if (form.size() > 1 && !term.isConstant()) largest = std::max(largest, spreadOf(valuesOf({term}, rows)));
    const double usual = usualRatio * spreadOf(predicted);
    return largest > usual && usual > 0 ? std::log(largest / usual) : 0;
}

/// A longer formula can be read if each of its terms can be plotted.
int readableSizeOf(const Form& form, double intricacy) {
    constexpr int ofALaw = 26;
    constexpr int ofASurface = 40;
    constexpr std::size_t mostFactors = 3;
    const auto isPlainFactor = [](const Factor& factor) { return variablesOf({termOf(factor)}).size() == 1; };
    const auto isPlainTerm = [&](const Term& term) {
        return term.factors.size() <= mostFactors && std::ranges::all_of(term.factors, isPlainFactor);
    };
    return intricacy < 1 && std::ranges::all_of(form, isPlainTerm) ? ofASurface : ofALaw;
}

}  // namespace

double intricacyOf(const Form& form) {
    return intricacyWithin(form, 0);
}

Penalties::Penalties(const Form& form, int size, const Familiarity& familiar, std::span<const double> predicted,
                     const Rows& rows, const SinusoidCheck& sinusoidCheck, const PoleDetector& poles)
    : sinusoids(sinusoidCheck.sightOf(form)), behaviour(poles.behaviourOf(form)),
      intricacy(intricacyOf(form) + 2 * sinusoids.cliffs), cancellation(cancellationOf(form, rows, predicted)),
      excessSize(std::max(0, size - readableSizeOf(form, intricacy))) {
    // Multiple-comparison penalty: the best of the many rare laws follows any misfit a little better by chance.
    if (familiar.isRareLaw) intricacy = std::max(intricacy, 1.0);
    // Such a correction is read as one function of one group, and a limit beyond the rows is part of its meaning.
    if (familiar.corrections > 0) {
        intricacy = std::max(0.0, intricacy - 2 * familiar.corrections);
        behaviour.excursion = 0;
    }
    if (familiar.law == nullptr) return;
    if (familiar.law->isCycle() && sinusoids.sinusoids > 0) {  // its harmonics are one sinusoid
        sinusoids.logCycles /= std::exchange(sinusoids.sinusoids, 1);
        excessSize = 0;
    }
    if (familiar.law->isPeak()) {  // however narrow and many, peaks are easily read
        intricacy = 0;
        excessSize = 0;
    }
}

double Penalties::cost(const NoiseFit& noise, double designPoints) const {
    constexpr double clearMisfit = 0.2;
    constexpr double intricacyOfLaws = 2;
    constexpr double slightExcursion = 0.01;
    constexpr double shareForExcessSize = 0.02;
    if (sinusoids.unresolved) return std::numeric_limits<double>::infinity();
    const double misfit = std::min(1.0, noise.misfit / clearMisfit);
    const auto nats = [&](PenaltyRate rate) {
        return rate.nats + std::lerp(rate.shareOfNoise, rate.shareOfMisfit, misfit) * designPoints;
    };
    return intricacy * nats(forIntricacy) + std::max(0.0, intricacy - intricacyOfLaws) * nats(forRareIntricacy) +
           cancellation * nats(forCancellation) + sinusoids.logCycles + sinusoids.sinusoids * nats(forASinusoid) +
           sinusoids.unrepeated * nats(forALoneCycle) + sinusoids.contrived * nats(forAContrivedPhase) +
           (behaviour.hazard == Hazard::AmongRows ? nats(forAPoleAmongRows) : 0) +
           (behaviour.hazard == Hazard::InCorners ? nats(forAPoleInCorners) : 0) +
           std::log1p(behaviour.excursion / slightExcursion) * nats(forExcursion) +
           excessSize * shareForExcessSize * noise.evidence;
}

}  // namespace blockfit
