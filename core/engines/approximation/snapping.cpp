#include "core/engines/approximation/snapping.h"

#include "core/fit/form_fitter.h"
#include "core/fit/lawson.h"
#include "core/fit/minimax.h"
#include "core/form/normalize.h"
#include "core/form/small_numbers.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// The worst error of a minimax fit is at least about this multiple of the least RMS error.
constexpr double worstOverRms = 1.2;

struct FormCounts {
    int free = 0;
    int size = 0;
    int numbers = 0;

    explicit FormCounts(const Form& form) : free(freeNumbersOf(form)), size(free), numbers(writtenNumbersOf(form)) {
        forEachTerm(form, [this](const Term& term) {
            for (const Factor& factor : term.factors) size += factor.isBracket() ? 0 : 1;
        });
    }
};

/// The RMS error above which neither a form nor one with more of its numbers fixed is likely to enter the pool.
double hopeFor(const FormCounts& counts, int leastFixed, const ApproximationPool& pool) {
    constexpr double costOfFixing = 1.4;
    double hope = 0;
    double cost = 1;
    for (int fixed = leastFixed; fixed <= counts.free; ++fixed, cost *= costOfFixing) {
        const int size = counts.size - fixed;
        // One of them may become 1, which is not written.
        const int numbers = counts.numbers + fixed;
        if (numbers > mostNumbersFor(size) + 1) break;
        hope = std::max(hope, pool.thresholdFor(size, std::min(numbers, mostNumbersFor(size))) / cost);
    }
    return hope / worstOverRms;
}

/// How deeply brackets and functions nest. A bracket that only multiplies or divides counts half as much.
int nestingOf(const Form& form) {
    int deepest = 0;
    for (const Term& term : form) {
        for (const Factor& factor : term.factors) {
            const bool isPlain = factor.isBracket() && (factor.power.is(1) || factor.power.is(-1));
            if (!factor.isVariable()) deepest = std::max(deepest, nestingOf(factor.argument) + (isPlain ? 1 : 2));
        }
    }
    return deepest;
}

/// Nesting adds nothing to the size, so without a limit the shortest formula would be a tower of powers. A power of a
/// square is an absolute value in disguise.
bool readsPlainly(const Form& form, int size) {
    constexpr int nestingOfAnySize = 3;
    constexpr int sizeForOneDeeper = 7;
    bool hidesAKink = false;
    forEachTerm(form, [&](const Term& term) {
        for (const Factor& factor : term.factors)
            hidesAKink = hidesAKink || (factor.isBracket() && factor.argument.size() == 1 &&
                                        std::ranges::any_of(factor.argument[0].factors, [](const Factor& inner) {
                                            return std::fmod(inner.power.value, 2) == 0;
                                        }));
    });
    return !hidesAKink && nestingOf(form) <= nestingOfAnySize + size / sizeForOneDeeper;
}

/// Whether large parts cancel, so that the constants would need many more digits than the error suggests.
bool cancels(FormFitter& fitter, const ApproximationRows& rows) {
    constexpr double mostAmplification = 200;
    const double limit = mostAmplification * rows.targetSize * std::sqrt(static_cast<double>(rows.ordinary));
    for (std::size_t p = 0; p < fitter.values().size(); ++p) {
        const double* slopes = fitter.jacobian(p);
        if (std::abs(fitter.values()[p]) * std::sqrt(kernels().dot(slopes, slopes, rows.ordinary)) > limit) return true;
    }
    return false;
}

/// One free number fixed at a value.
struct Fixing {
    std::size_t parameter = 0;
    double value = 0;
    double distance = 0;  ///< Along `gradient`.
    std::vector<std::pair<std::size_t, double>> gradient;
    double variance = 0;  ///< Of the parameters' combination by `gradient`.
    double error = HUGE_VAL;
};

/// Of the logarithm of a coefficient by the parameters. A centred one depends on its term's powers too.
std::vector<std::pair<std::size_t, double>> gradientOfLogarithm(FormFitter& fitter, std::size_t p, const Rows& rows) {
    const std::vector<CompiledForm::Parameter>& parameters = fitter.compiled().parameters();
    std::vector<std::pair<std::size_t, double>> gradient{{p, 1 / fitter.values()[p]}};
    for (std::size_t other = 0; other < parameters.size() && parameters[p].centred; ++other)
        if (const Factor* factor = parameters[other].factor;
            parameters[other].term == parameters[p].term && factor != nullptr && factor->isVariable())
            gradient.emplace_back(other, -rows.inputs->derived(factor->variable).meanLog);
    return gradient;
}

/// Chance has a say, so that a form that comes again is snapped in another way.
Fixing cheapestFixing(FormFitter& fitter, std::span<const double> covariance, const Rows& rows, double rms,
                      bool mayWrite, Random& random) {
    constexpr double chance = 0.25;
    constexpr double forNotWriting = 0.6;
    constexpr double farthestRatio = 4;
    const std::vector<CompiledForm::Parameter>& parameters = fitter.compiled().parameters();
    Fixing best;
    double lowest = HUGE_VAL;
    const auto weigh = [&](Fixing& fixing) {
        const bool isWritten = fixing.value != 0 && std::abs(fixing.value) != 1;
        if (isWritten && !mayWrite) return;
        fixing.variance = 0;
        for (const auto& [i, byI] : fixing.gradient)
            for (const auto& [j, byJ] : fixing.gradient)
                fixing.variance += byI * byJ * covariance[i * parameters.size() + j];
        fixing.error = std::sqrt(rms * rms + fixing.distance * fixing.distance /
                                                 (fixing.variance * static_cast<double>(rows.count())));
        if (const double score = fixing.error * (isWritten ? 1 : forNotWriting) * (1 + chance * random.uniform());
            score < lowest) {
            lowest = score;
            best = fixing;
        }
    };
    for (std::size_t p = 0; p < parameters.size(); ++p) {
        const double value = parameters[p].number->value;
        const bool isPower = parameters[p].factor != nullptr;
        Fixing fixing{p, 0, -fitter.values()[p], {{p, 1}}};
        weigh(fixing);
        if (!isPower) fixing.gradient = gradientOfLogarithm(fitter, p, rows);
        std::vector<double> values = smallNumbersBeside(value, !isPower && !parameters[p].term->isConstant());
        values.push_back(std::copysign(1, value));
        for (const double small : values) {
            if (!(small / value < farthestRatio && value / small < farthestRatio)) continue;
            fixing.value = small;
            fixing.distance = isPower ? small - value : std::log(small / value);
            weigh(fixing);
        }
    }
    return best;
}

/// The other numbers move to make up for it, as far as that is linear.
void applyFixing(const Fixing& fixing, FormFitter& fitter, std::span<const double> covariance) {
    std::vector<double>& values = fitter.values();
    for (std::size_t p = 0; p < values.size(); ++p)
        for (const auto& [other, slope] : fixing.gradient)
            values[p] += covariance[p * values.size() + other] * slope * fixing.distance / fixing.variance;
    fitter.compiled().write(values);
    *fitter.compiled().parameters()[fixing.parameter].number = fixedAt(fixing.value);
}

/// The fitter holds the form, linearised.
std::optional<Approximation> checkedApproximation(const Snapping& snapping, const Form& form, const FormCounts& counts,
                                                  FormFitter& fitter) {
    constexpr int lawsonSteps = 6;
    constexpr std::size_t fewRows = 200;
    const ApproximationRows& rows = snapping.rows;
    if (snapping.pool.hasHad(form)) return std::nullopt;
    thread_local Lawson lawson;
    lawson.start(rows.rows.count());
    const double asFitted = lawson.worst(fitter.residual());
    double error = counts.free == 0 ? asFitted
                                    : lawson.linearMinimax(fitter.jacobian(0), fitter.jacobian(1) - fitter.jacobian(0),
                                                           counts.free, fitter.residual(), lawsonSteps);
    if (!(error < snapping.pool.thresholdFor(counts.size, counts.numbers))) return std::nullopt;
    std::optional<Expression> written = snapping.gate.writtenAsApproximation(form);
    if (!written) return std::nullopt;
    const double elsewhere = snapping.worstCase.rows().rows() <= fewRows ? snapping.worstCase.of(*written).overall
                             : snapping.worstCase.isFreeOfPoles(*written)
                                 ? worstOf(weightedErrorsOf(*written, rows.forChecking))
                                 : HUGE_VAL;
    if (elsewhere > asFitted) error += elsewhere - asFitted;
    const int size = written->size();
    return Approximation{form, std::move(*written), size, counts.numbers, error};
}

}  // namespace

void Snapping::develop(Form form, Random& random, Budget& budget, std::vector<Approximation>& found) const {
    constexpr double mayYetGain = 3;
    constexpr Effort glance{5, 0.03};
    constexpr Effort closer{25, 0.005};
    FormFitter& fitter = FormFitter::local();
    for (bool isFirst = true; !form.empty(); isFirst = false) {
        const FormCounts counts(form);
        const double hope = hopeFor(counts, 0, pool);
        if (hope == 0 || !readsPlainly(form, counts.size) ||
            (counts.free > 1 && counts.free + 2 > static_cast<int>(rows.ordinary)))
            return;
        fitter.bind(form, rows.rows);
        if (isFirst && !(fitter.minimize(glance, budget) < mayYetGain * hope)) return;
        const double rms = fitter.minimize(closer, budget);
        if (!(rms < hope) || !std::isfinite(fitter.evaluate()) || !fitter.linearize()) return;
        if (worstOverRms * rms < pool.thresholdFor(counts.size, counts.numbers) && !cancels(fitter, rows))
            if (std::optional<Approximation> stage = checkedApproximation(*this, form, counts, fitter))
                found.push_back(std::move(*stage));
        if (counts.free == 0) return;

        fitter.equations().factorize();
        const std::vector<double> covariance = fitter.equations().inverse();
        const Fixing fixing = cheapestFixing(fitter, covariance, rows.rows, rms,
                                             counts.numbers < mostNumbersFor(counts.size - 1), random);
        if (!(fixing.error < hopeFor(counts, 1, pool))) return;
        applyFixing(fixing, fitter, covariance);
        normalize(form, rows.nonNegative);
        form = withLongNumbersFree(std::move(form));
        if (freeNumbersOf(form) >= counts.free) return;
    }
}

}  // namespace blockfit
