#include "core/view/dynamics_wording.h"

#include "core/base/phrases.h"
#include "core/notation/print.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// "0.12 for x and 3.4 for y".
std::string errorsByState(const Project& project, const std::function<Errors(const StateReport&)>& of) {
    std::vector<std::string> parts;
    parts.reserve(project.equations.size());
    for (std::size_t i = 0; i < project.equations.size(); ++i)
        parts.push_back(
            fmt::format("{} for {}", errorText(of(project.report()->states[i]).rmse), project.subjectOf(i).name));
    return listText(parts);
}

std::string systemVerdict(const Project& project, const SystemReport& report) {
    std::string verdict = findingSentence(report.finding, true);
    std::vector<std::string> drifting;
    for (std::size_t i = 0; i < report.states.size(); ++i)
        if (report.states[i].noise.process > 0) drifting.push_back(project.subjectOf(i).name);
    if (report.finding != Finding::Approximate || drifting.empty()) return verdict;
    verdict.pop_back();
    return fmt::format("{}: the rows of {} drift away from them. A term, a state or a driving input may be missing{}.",
                       verdict, listText(drifting),
                       project.dynamics->roles.order == 1 ? ", or the order may be 2" : "");
}

std::string forecastSentence(const Project& project, const SystemReport& report) {
    const ExpectedError& first = report.states.front().forecast;
    if (first.basis == ErrorBasis::None) return "No forecast was tested on rows that the fit did not see.";
    const std::string rows = fmt::format("the last {}{}", countText(first.errors.rows, "row"),
                                         project.dynamics->roles.hasRuns ? " of the runs" : "");
    const std::string basis =
        first.basis == ErrorBasis::HeldOut
            ? "Those were held out of the search, before the final fit."
            : "Those were left out of that fit, which tests the constants but not the choice of the equations.";
    if (!std::isfinite(first.errors.rmse))
        return fmt::format("A forecast of {} could not be integrated. {}", rows, basis);
    return fmt::format("A forecast of {} has an RMS error of {}. {}", rows,
                       errorsByState(project, [](const StateReport& state) { return state.forecast.errors; }), basis);
}

std::string simulationSentence(const Project& project, const SystemReport& report) {
    const std::string ahead = errorsByState(project, [](const StateReport& state) { return state.nextRow; });
    if (!std::isfinite(report.states.front().simulated.rmse))
        return fmt::format(
            "On the fitted rows, the RMS error from one row to the next is {}. Integrated from the start, "
            "the equations blow up or are too stiff to follow.",
            ahead);
    constexpr double farWorse = 5;
    constexpr double lost = 0.3;
    const bool strays = std::ranges::any_of(report.states, [](const StateReport& state) {
        return state.simulated.rmse > farWorse * state.nextRow.rmse && state.simulated.relative > lost;
    });
    return fmt::format(
        "On the fitted rows, the RMS error is {} from one row to the next, and {} when integrated from the start.{}",
        ahead, errorsByState(project, [](const StateReport& state) { return state.simulated; }),
        strays ? " Small errors grow, by chaos or by misfit, so trust only short forecasts." : "");
}

}  // namespace

std::vector<std::string> systemSentences(const Project& project) {
    const SystemReport* report = project.report();
    if (report == nullptr) return {"These equations have not been tested on the log since they were changed."};
    std::vector<std::string> sentences{systemVerdict(project, *report), forecastSentence(project, *report),
                                       simulationSentence(project, *report)};
    for (std::size_t i = 0; i < project.equations.size(); ++i)
        if (isOverparameterized(report->equations[i]))
            sentences.push_back(
                fmt::format("The equation for {} has so many constants that it may only imitate the law.",
                            project.subjectOf(i).name));
    if (const std::size_t rows = project.dynamics->series->samples.rows(); report->rows < rows)
        sentences.push_back(
            fmt::format("The constants and the verdict rest on {} of the {} rows.", report->rows, rows));
    if (report->finding != Finding::NoRelation)
        sentences.emplace_back(
            "A log tests equations only along its own path. Runs from other starts test them further.");
    if (!std::ranges::all_of(project.equations, &Equation::modelIsRecommended)) return sentences;
    for (const Equation& equation : project.equations)
        sentences.insert(sentences.end(), equation.summary.notes.begin(), equation.summary.notes.end());
    if (std::string stop = stopSentence(project.equations.front().summary.stopReason); !stop.empty())
        sentences.push_back(std::move(stop));
    return sentences;
}

}  // namespace blockfit
