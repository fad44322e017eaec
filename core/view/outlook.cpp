#include "core/view/outlook.h"

#include "core/inference/inspect.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace blockfit {
namespace {

ShortVerdict verdictOf(Finding finding) {
    switch (finding) {
    case Finding::Exact: return {Tone::Good, "Exact"};
    case Finding::WithinNoise: return {Tone::Good, "Fits to within the noise"};
    case Finding::Approximate: break;
    case Finding::NoRelation: return {Tone::Bad, "No relation found"};
    }
    return {Tone::Doubtful, "Best found, not confirmed"};
}

ShortVerdict verdictOf(const WorstError& worst) {
    const std::string tolerance = toleranceText(worst.tolerance);
    if (worst.met() && worst.check == WorstErrorCheck::BetweenRows)
        return {Tone::Doubtful, "Within " + tolerance + " only where there are rows"};
    if (worst.met()) return {Tone::Good, "Within " + tolerance};
    if (worst.check != WorstErrorCheck::Sought && worst.onRows <= worst.tolerance.size)
        return {Tone::Doubtful, "Within " + tolerance + " on the rows, but perhaps not between them"};
    return {Tone::Bad, "Not within " + tolerance};
}

}  // namespace

ShortVerdict shortVerdictOn(const Equation& equation, const std::optional<WorstError>& worst) {
    const Summary& summary = equation.summary;
    const Model& model = equation.model();
    ShortVerdict verdict =
        equation.modelIsRecommended()
            ? verdictOf(summary.finding)
            : ShortVerdict{Tone::Neutral,
                           summary.front.empty() ? "Your formula" : "Your choice, not the recommended one"};
    std::vector<std::string> asides;
    if (worst && !(equation.modelIsRecommended() && summary.finding == Finding::Exact)) {
        if (!equation.modelIsRecommended()) asides.push_back(verdict.words);
        verdict = verdictOf(*worst);
    }
    if (const std::optional<Law> law = lawOf(*equation.problem, model.expression)) asides.push_back(law->name);
    if (const std::optional<double> probability = listedProbability(summary, model.expression);
        probability && !probabilitySentence(equation).empty())
        asides.push_back("this shape is " + probabilityText(*probability) + " probable");
    if (model.noise.outliers > 0) asides.push_back(countText(model.noise.outliers, "outlier") + " set aside");
    if (equation.modelIsRecommended() && summary.stopReason == StopReason::Stopped)
        asides.emplace_back("stopped early");
    verdict.aside = fmt::format("{}", fmt::join(asides, " · "));
    return verdict;
}

const char* stateWords(FactorState state) {
    switch (state) {
    case FactorState::Waiting: return "waiting";
    case FactorState::Searching: return "searching";
    case FactorState::Settled: return "settled";
    case FactorState::Exact: return "exact";
    case FactorState::Approximate: break;
    }
    return "pattern left";
}

const char* stateSentence(FactorState state) {
    switch (state) {
    case FactorState::Waiting: return "Its turn has not come yet.";
    case FactorState::Searching: return "The rows ask for another shape along its inputs, and the search goes on.";
    case FactorState::Settled: return "The residuals show no pattern along its inputs. Other shapes may fit as well.";
    case FactorState::Exact: return "It leaves only rounding error.";
    case FactorState::Approximate: break;
    }
    return "The residuals show a pattern along its inputs, so its shape is only roughly right.";
}

std::string convergenceSentence(std::vector<FactorStanding> factors, bool searching) {
    constexpr std::size_t mostNamed = 3;
    const std::size_t all = factors.size();
    if (all == 0) return {};
    const auto isExact = [](const FactorStanding& factor) { return factor.state == FactorState::Exact; };
    if (std::ranges::all_of(factors, isExact)) return "Every factor is exact.";
    const std::size_t done = std::erase_if(
        factors, [&](const FactorStanding& factor) { return isExact(factor) || factor.state == FactorState::Settled; });
    if (done == all) return "Every factor has settled.";
    std::ranges::stable_sort(factors, std::greater(), [](const FactorStanding& factor) {
        return std::pair(factor.convergence.removable, factor.convergence.misfit);
    });
    std::vector<std::string> open;
    for (const FactorStanding& factor : factors)
        if (std::ranges::count(open, factor.inputs) == 0) open.push_back(factor.inputs);
    return fmt::format("{} of {} settled. {}: {}.", done, countText(all, "factor"),
                       searching ? "Still open" : "Pattern left", shortListText(std::move(open), mostNamed));
}

std::string missedInputsSentence(std::vector<std::string> names) {
    constexpr std::size_t mostNamed = 3;
    if (names.empty()) return {};
    return fmt::format("A pattern is left along {}, which the formula lacks.",
                       shortListText(std::move(names), mostNamed));
}

std::string outlookSentence(const Summary& running) {
    constexpr double realGain = 1.02;
    constexpr double shareOfTime = 1.0 / 3;
    const auto whole =
        std::ranges::find_if(running.factors, [](const FactorReport& report) { return !report.trace.empty(); });
    if (whole == running.factors.end()) return {};
    const std::vector<TracePoint>& trace = whole->trace;
    const auto arrival = std::ranges::find_if(
        trace, [&](const TracePoint& point) { return point.error <= realGain * trace.back().error; });
    const double since = running.seconds.total - (arrival == trace.end() ? 0 : arrival->seconds);
    if (since < std::max(1.0, shareOfTime * running.seconds.total)) return "Still improving.";
    return fmt::format("The error has hardly fallen for {:.0f} s. A shorter formula may still come.", since);
}

}  // namespace blockfit
