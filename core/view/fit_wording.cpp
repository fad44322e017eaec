#include "core/view/fit_wording.h"

#include "core/base/code_points.h"
#include "core/base/distributions.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostNamedEstimates = 8;

std::vector<std::string> titlesOf(const Model& model, const Estimates& estimates, Estimate::State state) {
    std::vector<std::string> titles;
    for (const Estimate& each : estimates.byName())
        if (each.state == state && !model.expression[each.node].name.empty()) titles.push_back(each.title());
    return titles;
}

std::string chiSquareSentence(const Problem& problem, const Model& model, const GoodnessOfFit& scatter) {
    constexpr double suspicious = 1e-3;
    const bool ofCounts = model.noise.kind == NoiseKind::Counts;
    if (scatter.basis == GoodnessOfFit::Basis::Residuals || model.noise.kind == NoiseKind::YesOrNo) return {};
    if (!ofCounts && !problem.samples.hasErrorBars)
        return fmt::format("{} has no error bars, so its noise, {}, is what those leave unexplained.",
                           inQuotes(problem.target.name), numberText(model.noise.size(), 2));
    const std::string fact =
        fmt::format("χ² is {} on {} degrees of freedom", numberText(scatter.chiSquare, 4),
                    numberText(scatter.freedom, scatter.freedom == std::round(scatter.freedom) ? 0 : 3));
    const char* source = ofCounts ? "Poisson's law" : "the error bars";
    if (scatter.basis == GoodnessOfFit::Basis::Stated)
        return fmt::format("{}, so the standard errors follow from {} alone.", fact, source);
    const double ratio = scatter.chiSquare / scatter.freedom;
    return fmt::format("{}, so the standard errors from {} were widened {} times.{}", fact, source,
                       numberText(std::sqrt(ratio), 3),
                       fisherTail(ratio, scatter.freedom, HUGE_VAL) < suspicious
                           ? fmt::format(" That is more than chance: the formula misses something, or {}.",
                                         ofCounts ? "the counts are overdispersed" : "the error bars are too small")
                           : "");
}

std::string censoringSentence(const Problem& problem, const Model& model, const GoodnessOfFit& scatter) {
    if (scatter.censoredRows == 0) return {};
    const auto atCeiling = static_cast<std::size_t>(
        std::ranges::count_if(problem.samples.target, [&](double value) { return value >= model.noise.ceiling; }));
    if (atCeiling == 0)
        return fmt::format(
            "The fit includes {} of which only a limit is known (censored). The errors shown are on the others.",
            countText(scatter.censoredRows, "row"));
    return fmt::format("{} at {} {} taken as lower bounds{} (censored), and {} met by any value above it.{}",
                       countText(atCeiling, "row"), numberText(model.noise.ceiling, 6), atCeiling > 1 ? "were" : "was",
                       problem.knowledge.ceiling ? "" : ", since that looks like a detector's ceiling",
                       atCeiling > 1 ? "count as" : "counts as",
                       scatter.censoredRows > atCeiling
                           ? fmt::format(" Of {} more, only a limit is known.", scatter.censoredRows - atCeiling)
                           : "");
}

std::string inputErrorSentence(const Problem& problem, const Model& model, const GoodnessOfFit& scatter) {
    std::vector<std::string> names;
    for (const int input : model.expression.variables())
        if (problem.samples.hasInputErrors(input)) names.push_back(inQuotes(problem.inputs[input].name));
    if (names.empty() || model.noise.exact) return {};
    return scatter.uncertainInputs.empty()
               ? fmt::format("The error bars of {} were not used: that needs absolute or logarithmic errors.",
                             listText(names))
               : fmt::format("The fit allows for the error bars of {}, by orthogonal distance regression.",
                             listText(names));
}

std::string populationSentence(const Estimate& mean, const Estimates& estimates) {
    constexpr double negligible = 0.01;
    const auto groups = static_cast<double>(std::ranges::count(estimates.numbers, mean.node, &Estimate::node) - 1);
    const std::string lead = fmt::format("{} is drawn from a normal population, whose mean is {}", mean.name,
                                         estimateText(mean.value, mean.standardError));
    if (mean.hasError() && *mean.betweenSd < negligible * mean.standardError * std::sqrt(groups))
        return lead + "; the groups differ in it by no more than their noise explains.";
    return fmt::format("{}, with a standard deviation of {} between groups.", lead, numberText(*mean.betweenSd, 3));
}

}  // namespace

std::vector<std::string> estimateWarnings(const Model& model, const Estimates& estimates) {
    std::vector<std::string> sentences;
    const std::vector<std::string> open = titlesOf(model, estimates, Estimate::State::Undetermined);
    if (estimates.scatter.separable)
        sentences.emplace_back(
            "The classes are separable: the likelihood keeps rising as the curve becomes a step between "
            "them, so it has no maximum. Rows on which they overlap are needed.");
    if (!open.empty())
        sentences.push_back(
            fmt::format("The fit is not determined: the rows do not fix {}, since very different values "
                        "fit as well. Simplify the formula, bound a parameter, or measure over a wider range.",
                        shortListText(open, mostNamedEstimates)));
    for (const char* name : {"i", "j"})
        if (std::ranges::count(model.expression.nodes(), ParameterName(name), &Node::name) > 0)
            sentences.push_back(fmt::format("{} is not imaginary here: it is a real parameter like any other. To fit a "
                                            "complex formula, write out its real or its imaginary part.",
                                            name));
    if (estimates.freedom < 1 && !estimates.correlated.empty() && hasNamedParameters(model.expression))
        sentences.emplace_back("No row is left over to show the scatter, so there are no standard errors.");
    return sentences;
}

std::vector<std::string> likelihoodSentences(const Problem& problem, const Model& model, const Estimates& estimates,
                                             bool withNoise) {
    const GoodnessOfFit& scatter = estimates.scatter;
    std::vector<std::string> sentences;
    if (withNoise && (model.noise.kind != NoiseKind::Gaussian || model.noise.relative > 0)) {
        if (model.noise.kind == NoiseKind::Gaussian && problem.knowledge.errors == ErrorKind::Guess)
            sentences.emplace_back("The scatter grows with the value, and the fit allows for that.");
        sentences.push_back(noiseSentence(model.noise, problem, false));
    }
    sentences.insert(sentences.end(),
                     {inputErrorSentence(problem, model, scatter), chiSquareSentence(problem, model, scatter),
                      censoringSentence(problem, model, scatter)});
    for (const Estimate& each : estimates.numbers)
        if (each.betweenSd) sentences.push_back(populationSentence(each, estimates));
    if (const auto jumps = titlesOf(model, estimates, Estimate::State::BetweenRows); !jumps.empty())
        sentences.push_back(
            fmt::format("A jump may lie anywhere between two rows, so there is no standard error for {}.",
                        shortListText(jumps, mostNamedEstimates)));
    std::erase(sentences, "");
    return sentences;
}

std::vector<std::string> fitNotes(const OwnFit& own) {
    std::vector<std::string> notes;
    if (!own.fit.converged && own.estimates.determinesAll())
        notes.emplace_back("The fit did not converge; this is the best so far. A start may help.");
    std::vector<std::string> pairs;
    pairs.reserve(own.fit.swaps.size());
    for (const auto& [first, second] : own.fit.swaps) pairs.push_back(fmt::format("{} with {}", first, second));
    if (!pairs.empty() && own.estimates.determinesAll())
        notes.push_back(
            fmt::format("Parameters can swap: {}. With their values exchanged, and any others changed to suit, "
                        "the curve is the same. A start or a bound says which is which.",
                        shortListText(pairs, mostNamedEstimates)));
    if (const auto& alias = own.fit.alias)
        notes.push_back(
            fmt::format("A much faster sinusoid, with {} = {}, fits about as well: the rows cannot tell the two "
                        "apart. The slower was taken. A start says which is meant.",
                        alias->first, numberText(std::abs(alias->second), 4)));
    if (own.fit.scatterMayGrow)
        notes.emplace_back(
            "The scatter seems to grow with the value. This is plain least squares; if it does grow, choose "
            "relative errors.");
    return notes;
}

}  // namespace blockfit
