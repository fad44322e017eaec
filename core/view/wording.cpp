#include "core/view/wording.h"

#include "core/formula/groups.h"
#include "core/notation/print.h"
#include "core/view/derived_inputs.h"
#include "core/view/tolerance_wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iterator>
#include <numbers>

namespace blockfit {
namespace {

/// Of a sinusoid whose argument is a straight line in one variable, in that variable's unit.
std::optional<double> periodIn(const Expression& sinusoid, const Problem& problem, int input) {
    const Expression argument = inTypicalGroup(sinusoid.subtree(sinusoid.root() - 1));
    if (argument.variables() != std::vector{input} || hasGroupParameters(sinusoid)) return std::nullopt;
    const Variable& time = problem.inputs[input];
    const auto at = [&](double share) {
        return evaluateAt(argument, std::vector(problem.inputs.size(), std::lerp(time.min, time.max, share)));
    };
    const double rise = at(1) - at(0);
    for (const double share : {0.31, 0.77})
        if (!(std::abs(at(share) - at(0) - share * rise) < 1e-7 * std::abs(rise))) return std::nullopt;
    return (sinusoid[sinusoid.root()].op == Op::Tan ? 1 : 2) * std::numbers::pi * (time.max - time.min) /
           std::abs(rise);
}

/// For an RMSE that says more of its largest miss than of the rest.
std::string wildMissRemark(const ExpectedError& expected) {
    const Errors& errors = expected.errors;
    const bool isMostOfIt = errors.maxError >= errors.rmse * std::sqrt(static_cast<double>(errors.rows) / 2);
    if (!isMostOfIt || !(expected.upperQuartile > 0 && expected.upperQuartile < errors.rmse)) return {};
    return fmt::format(" {}: three misses in four were at most {}.",
                       std::isfinite(errors.rmse) ? "Most of it is one miss of " + errorText(errors.maxError)
                                                  : "Some row had no prediction",
                       errorText(expected.upperQuartile));
}

}  // namespace

std::vector<std::string> timeSentences(const Expression& expression, const Problem& problem) {
    std::vector<std::string> sentences;
    for (const int input : expression.variables()) {
        const Variable& variable = problem.inputs[input];
        if (!variable.time) continue;
        sentences.push_back(fmt::format("'{}' is in {}.", variable.name, elapsedText(*variable.time)));
        std::vector<std::string> periods;
        for (int node = 0; node <= expression.root(); ++node) {
            const Op op = expression[node].op;
            if (op != Op::Sin && op != Op::Cos && op != Op::Tan) continue;
            const std::optional<double> period = periodIn(expression.subtree(node), problem, input);
            const std::string text = period ? durationText(*period * variable.time->unitSeconds) : "";
            if (period && std::ranges::count(periods, text) == 0) periods.push_back(text);
        }
        if (!periods.empty())
            sentences.push_back(fmt::format(
                "{} {}.", periods.size() > 1 ? "Its sinusoids have periods of" : "Its sinusoid has a period of",
                listText(periods)));
    }
    return sentences;
}

const char* errorName(ErrorBasis basis) {
    switch (basis) {
    case ErrorBasis::HeldOut: return "held-out RMSE";
    case ErrorBasis::Folds: return "cross-validated RMSE";
    case ErrorBasis::Constants: return "leave-one-out RMSE";
    case ErrorBasis::None:
    case ErrorBasis::Exact: break;
    }
    return "RMSE on all rows";
}

std::string errorSentence(const Model& model, const Problem* problem) {
    if (model.worst) return toleranceSentence(*model.worst);
    const bool ordered = problem != nullptr && problem->timeInput();
    const ExpectedError& expected = model.expected;
    const Errors errors = model.leading();
    const std::string rows = countText(errors.rows, "row");
    const std::string figure = expected.standardError > 0
                                   ? estimateText(errors.rmse, expected.standardError) + " (standard error)"
                                   : errorText(errors.rmse);
    std::string text = fmt::format("The {} is {}{}. ", errorName(expected.basis), figure,
                                   model.noise.outliers > 0 ? ", outliers included" : "");
    switch (expected.basis) {
    case ErrorBasis::None:
        return fmt::format("The RMSE on all {} is {}. The error on new rows was not measured.", rows, figure);
    case ErrorBasis::Exact: return fmt::format("The RMSE on all {} is {}.", rows, figure);
    case ErrorBasis::HeldOut:
        return text +
               fmt::format("It was measured on {}{}{} held out of the search, before the final fit.",
                           ordered ? "the latest " : "", rows, ordered ? ", which were" : "") +
               wildMissRemark(expected);
    case ErrorBasis::Folds:
        text += fmt::format("It was measured on {}, each predicted by a repeat of the search that did not see it.",
                            errors.rows < model.overall().rows
                                ? fmt::format("{} of the {} rows", errors.rows, model.overall().rows)
                                : rows);
        break;
    case ErrorBasis::Constants:
        text +=
            fmt::format("It was measured on {}, each left out of the fit in turn, which tests the constants but not "
                        "the choice of the formula.",
                        rows);
        break;
    }
    return text + wildMissRemark(expected) +
           (ordered ? " Those rows lie among the others in time, so a forecast may err by more." : "");
}

std::string findingSentence(Finding finding, bool ofSystem) {
    switch (finding) {
    case Finding::Exact:
        return ofSystem ? "The equations are exact: they leave no more error than a solver would."
                        : "The formula is exact: at full precision it leaves only rounding error.";
    case Finding::WithinNoise:
        return ofSystem
                   ? "The equations explain the time series to within its noise: what they leave does not carry over "
                     "from row to row."
                   : "The formula explains the data to within its noise.";
    case Finding::Approximate:
        return ofSystem ? "The equations were not shown to be exact, or to leave only noise."
                        : "The formula was not shown to be exact on every row, or to leave only noise.";
    case Finding::NoRelation:
        return ofSystem ? "No relation was found: each state is a constant with noise."
                        : "No relation was found: nothing predicts the target better than a constant.";
    }
    return {};
}

std::string stopSentence(StopReason reason) {
    switch (reason) {
    case StopReason::Finished: break;
    case StopReason::TimeLimit: return "The search reached its time limit; this is the best so far.";
    case StopReason::EvaluationLimit: return "The search reached its limit on evaluations; this is the best so far.";
    case StopReason::Stopped: return "The search was stopped; this is the best so far.";
    }
    return {};
}

std::string outlierSentence(const Model& model, const Problem& problem) {
    constexpr std::size_t mostNamed = 20;
    std::vector<std::string> lines;
    for (const std::uint32_t row : outlierRows(model.expression, model.noise, problem.samples))
        lines.push_back(std::to_string(problem.lineOf(row)));
    if (lines.empty()) return {};
    return fmt::format("The fit set aside {}: {}{} {}.", countText(lines.size(), "outlier"), rowNoun(problem),
                       lines.size() > 1 ? "s" : "", shortListText(lines, mostNamed));
}

std::string noiseSentence(const NoiseEstimate& noise, const Problem& problem, bool isNoise) {
    const bool guessed = problem.knowledge.errors == ErrorKind::Guess;
    if (noise.isOfEvents())
        return fmt::format(
            "{}he formula is {}{}.",
            !guessed                ? "T"
            : noise.hasFixedScale() ? "The target is only ever 0 or 1, so t"
                                    : "The target is whole and scatters as counts do, so t",
            fmt::format(fmt::runtime(noise.family().meaning), problem.target.name),
            noise.kind == NoiseKind::Counts && noise.absolute > 1
                ? fmt::format(", which scatter {} times as widely as Poisson's", numberText(noise.absolute, 3))
                : "");
    if (noise.kind == NoiseKind::Logarithmic && problem.samples.hasErrorBars)
        return "The errors are log-normal, and the formula is the target's median.";
    if (noise.kind == NoiseKind::Logarithmic && !noise.exact)
        return fmt::format("The target's natural logarithm scatters by about {}, and the formula is its median.",
                           numberText(noise.relative, 2));
    const char* weighting = problem.samples.weights.empty() ? ""
                            : problem.samples.hasErrorBars  ? " times the error bar"
                                                            : " on a row of weight 1";
    std::vector<std::string> parts;
    if (noise.absolute > 0 && problem.knowledge.errors != ErrorKind::Relative)
        parts.push_back(numberText(noise.absolute, 2) + weighting);
    if (noise.relative > 0) parts.push_back(numberText(100 * noise.relative, 2) + "% of the value");
    if (parts.empty() || noise.exact) return {};
    return fmt::format("The {} has a standard deviation of about {}{}.", isNoise ? "noise" : "unexplained part",
                       fmt::join(parts, " plus "), noise.outliers > 0 ? ", outliers aside" : "");
}

std::string idleSentence(const Expression& expression, const Problem& problem) {
    constexpr std::size_t mostNamed = 20;
    std::vector<int> used = expression.variables();
    for (const int input : expression.variables())
        std::ranges::copy(inputsBehind(problem, input), std::back_inserter(used));
    std::ranges::sort(used);
    std::vector<std::string> idle;
    for (std::size_t i = 0; i < problem.inputs.size(); ++i)
        if (!std::ranges::binary_search(used, static_cast<int>(i)) && problem.inputs[i].groups.empty())
            idle.push_back("'" + problem.inputs[i].name + "'");
    if (idle.empty()) return {};
    return fmt::format("The formula does not use {}.", shortListText(std::move(idle), mostNamed));
}

const char* rowNoun(const Problem& problem) {
    return problem.lines.empty() ? "row" : "line";
}

std::string estimateText(double value, double standardError) {
    constexpr int plainDigits = 4;
    constexpr int mostDigits = 12;
    if (!std::isfinite(standardError)) return numberText(value, plainDigits) + " (not determined)";
    if (standardError == 0 || value == 0) return numberText(value, mostDigits / 2);
    const int digits =
        2 + static_cast<int>(std::floor(std::log10(std::abs(value))) - std::floor(std::log10(standardError)));
    if (digits > mostDigits) return numberText(value, mostDigits - 2);
    return numberText(value, std::max(digits, 1)) + " ± " + numberText(standardError, 2);
}

std::string r2Text(double r2) {
    constexpr int mostDecimals = 10;
    if (!(r2 > -10)) return errorText(r2);
    if (1 - r2 < 0.5 * std::pow(10, -mostDecimals)) return "1";
    if (constexpr double unseen = 5e-5; std::abs(r2) < unseen) return "0";
    const int nines = static_cast<int>(-std::log10(1 - r2));
    return fmt::format("{:.{}f}", r2, std::clamp(nines + 2, 4, mostDecimals));
}

}  // namespace blockfit
