#include "core/runs/fresh_check.h"

#include "core/base/distributions.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/engines/precision.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {

namespace {

double missOn(const SimulatorRun& run, const Model& model) {
    const double miss = std::abs(evaluateAt(model.expression, run.point) - run.result.value);
    return std::isnan(miss) ? HUGE_VAL : miss;
}

double errorOn(const SimulatorRun& run, const Model& model) {
    const double miss = missOn(run, model);
    if (!model.worst || !model.worst->tolerance.relative || miss == 0) return miss;
    return miss / std::max(std::abs(run.result.value), model.worst->leastSize);
}

/// The most significant digits, and the finest decimal place, that any of some values has.
class PrintedDigits {
public:
    explicit PrintedDigits(std::span<const double> values) {
        for (const double value : values) {
            if (!std::isnormal(value)) continue;
            const int digits = typicalDigitsOf({&value, 1});
            m_digits = std::max(m_digits, digits);
            m_finest = std::min(m_finest, unitOf(value, digits));
        }
    }

    [[nodiscard]] double unitAt(double value) const { return std::max(unitOf(value, m_digits), m_finest); }

private:
    static double unitOf(double value, int digits) {
        return std::pow(10, std::floor(std::log10(std::abs(value))) - digits + 1);
    }

    int m_digits = 1;
    double m_finest = HUGE_VAL;
};

}  // namespace

bool meetsLastDigit(const Expression& formula, const Samples& rows) {
    constexpr double coarsest = 1e-3;
    const PrintedDigits printed(rows.target);
    if (printed.unitAt(magnitudeQuantile(rows.target, 0.5)) > coarsest * spreadOf(rows.target)) return false;
    const std::vector<double> predicted = evaluate(formula, rows.inputs, rows.rows());
    return std::ranges::equal(predicted, rows.target, [&](double expected, double value) {
        return std::abs(expected - value) <= printed.unitAt(value);
    });
}

Claim claimOf(const Summary& summary, const Samples& rows) {
    constexpr double sure = 0.95;
    if (summary.best().noise.exactOnEveryRow()) return Claim::Exact;
    if (summary.best().worst) return summary.best().worst->met() ? Claim::WithinTolerance : Claim::None;
    if (meetsLastDigit(summary.best().expression, rows)) return Claim::ToLastDigit;
    const bool isSure = summary.finding == Finding::WithinNoise && summary.probability.value_or(0) >= sure;
    return isSure ? Claim::WithinNoise : Claim::None;
}

FreshCheck checkedOn(std::span<const SimulatorRun> fresh, const Model& model, Claim claim, const Samples& searched) {
    constexpr double significance = 0.02;
    constexpr double beyondRounding = 10;
    constexpr double leastRounding = 1e-11;
    // Rounding error is what the formula leaves on its own rows, as a share of each value and of their usual size.
    const double usual = magnitudeQuantile(searched.target, 0.5);
    const auto shareOf = [usual](double miss, double value) {
        return miss == 0 ? 0 : miss / (std::abs(value) + usual);
    };
    const std::vector<double> fitted = evaluate(model.expression, searched.inputs, searched.rows());
    double rounding = leastRounding;
    for (std::size_t row = 0; row < searched.rows(); ++row)
        rounding = std::max(rounding, shareOf(std::abs(fitted[row] - searched.target[row]), searched.target[row]));

    FreshCheck check{.claim = claim, .isRelative = model.worst && model.worst->tolerance.relative};
    Samples all = searched;
    bool isExact = true;
    double chiSquare = 0;
    for (const SimulatorRun& run : fresh) {
        if (!run.result.hasValue()) continue;
        const double miss = missOn(run, model);
        ++check.runs;
        all.append({columnsOf({&run.point, 1}), {run.result.value}});
        check.worstError = std::max(check.worstError, errorOn(run, model));
        isExact = isExact && shareOf(miss, run.result.value) <= beyondRounding * rounding;
        if (claim == Claim::WithinNoise)
            chiSquare += std::pow(miss / model.noise.deviationAt(evaluateAt(model.expression, run.point)), 2);
    }
    if (check.runs == 0) return check;
    const auto runs = static_cast<double>(check.runs);
    const double freedom =
        std::max(1.0, static_cast<double>(searched.rows()) - std::ssize(model.expression.fittedValues()));
    if (claim == Claim::Exact) check.holds = isExact;
    if (claim == Claim::ToLastDigit) check.holds = meetsLastDigit(model.expression, all);
    if (claim == Claim::WithinTolerance) check.holds = check.worstError <= model.worst->tolerance.size;
    if (claim == Claim::WithinNoise)
        check.holds = std::isfinite(chiSquare) && fisherTail(chiSquare / runs, runs, freedom) > significance;
    return check;
}

Model withWorstOn(std::span<const SimulatorRun> runs, Model model) {
    WorstError& worst = *model.worst;
    for (const SimulatorRun& run : runs) {
        const double error = run.result.hasValue() ? errorOn(run, model) : 0;
        worst.onRows = std::max(worst.onRows, error);
        if (error > worst.overall) worst.where = run.point;
        worst.overall = std::max(worst.overall, error);
    }
    return model;
}

bool lacksFit(const Model& model, std::span<const Replicate> replicates) {
    constexpr double significance = 0.1;  // a false alarm only costs another round
    double chiSquare = 0;
    for (const Replicate& pair : replicates)
        chiSquare +=
            std::pow((pair.second - pair.first) / model.noise.deviationAt(evaluateAt(model.expression, pair.point)),
                     2) /
            2;
    const auto freedom = static_cast<double>(replicates.size());
    return !std::isfinite(chiSquare) || 1 - fisherTail(chiSquare / freedom, freedom, HUGE_VAL) < significance;
}

std::string checkSentence(const std::optional<FreshCheck>& check, Claim claim) {
    if (!check || check->runs == 0)
        return claim == Claim::None ? "Every run took part in the search."
                                    : "It has not been confirmed on fresh runs. Allow a few more to have that done.";
    const std::string runs = countText(check->runs, "fresh run");
    const std::string error =
        check->isRelative ? fmt::format("{:.3g}%", 100 * check->worstError) : fmt::format("{:.3g}", check->worstError);
    if (!check->holds)
        return fmt::format("Once the formula was fixed, it was tried on {}, where it was most in doubt. Its worst "
                           "error there is {}.",
                           runs, error);
    if (check->claim == Claim::WithinTolerance)
        return fmt::format("The tolerance was confirmed on {}, made where the error was likely to be largest: the "
                           "worst there is {}.",
                           runs, error);
    return fmt::format("It was confirmed on {}, made where it was most in doubt: it {}.", runs,
                       check->claim == Claim::Exact         ? "is exact there too"
                       : check->claim == Claim::ToLastDigit ? "meets them, like every run, to the last digit printed"
                                                            : "predicted them within its noise");
}

}  // namespace blockfit
