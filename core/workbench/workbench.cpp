#include "core/workbench/workbench.h"

#include "core/base/code_points.h"
#include "core/fit/partial_formula.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"
#include "core/score/assumptions.h"
#include "core/steering/revision.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {

Project startProject(std::shared_ptr<const Problem> problem, std::string source, const SearchOptions& options,
                     std::string formula) {
    auto split = std::make_shared<const RowSplit>(splitFor(*problem, options));
    return {.problem = std::move(problem),
            .source = std::move(source),
            .formula = std::move(formula),
            .options = options,
            .split = std::move(split)};
}

Problem withKnowledge(Problem problem, Knowledge knowledge) {
    problem.knowledge = std::move(knowledge);
    const Knowledge& known = problem.knowledge;
    (void)Assumptions(problem);
    const auto check = [](std::string_view what, const std::string& text, const auto& parse) {
        try {
            parse();
        } catch (const InputError& error) {
            throw InputError(fmt::format("In the {} {}: {}", what, inQuotes(text), error.what()));
        }
    };
    if (!known.partial.empty())
        check("partial formula", known.partial, [&] { (void)parsePartialFormula(known.partial, problem); });
    for (const std::string& guess : known.guesses)
        check("guess", guess, [&] { (void)parseFormulaOver(guess, problem.inputs); });
    return problem;
}

std::vector<std::string> guessesFrom(const Project& earlier, const Problem& problem) {
    constexpr std::size_t mostGuesses = 4;
    std::vector<Expression> formulas{earlier.model().expression};
    if (!earlier.summary.front.empty()) std::ranges::copy(bestFirst(earlier.summary), std::back_inserter(formulas));
    std::vector<std::string> symbols(earlier.problem->inputs.size());
    std::vector<std::string> guesses;
    for (const Expression& formula : formulas) {
        const Expression plain = inTypicalGroup(formula);
        for (const int input : plain.variables())
            symbols[input] = problem.inputs[problem.inputCalled(earlier.problem->inputs[input].name)].symbol;
        const std::string text = toText(plain, symbols);
        if (guesses.size() < mostGuesses && !plain.variables().empty() && std::ranges::count(guesses, text) == 0)
            guesses.push_back(text);
    }
    return guesses;
}

Project searched(Project project, const std::stop_token& stop, const ProgressHandler& onProgress) {
    project.summary = discover(*project.problem, *project.split, project.options, {}, stop, onProgress);
    project.draft.reset();
    project.validation.reset();
    return project;
}

Continued continued(Project project, const SearchOptions& options, const std::stop_token& stop,
                    const ProgressHandler& onProgress) {
    Continuation next =
        continueSearch(project.study(), project.draftInHand(), project.summary, options, stop, onProgress);
    // A validation does not speak for a longer search that found something else.
    if (project.validation && !sameShape(project.summary.best().expression, next.summary.best().expression))
        project.validation.reset();
    project.summary = std::move(next.summary);
    project.options = options;
    project.draft = next.step.draft;
    return {std::move(project), std::move(next.step)};
}

Project afterStep(Project project, const Step& step, const std::vector<int>& variables) {
    const Model& model = step.draft.model;
    if (std::ranges::count(project.models(), model.expression, &Model::expression) == 0) {
        const auto origin = std::ranges::find(project.ownModels, project.model());
        if (origin != project.ownModels.end() && origin->source == model.source)
            *origin = model;
        else
            project.ownModels.push_back(model);
    }
    project.draft = step.draft;
    if (!step.runnersUp.empty() && !variables.empty()) {
        std::vector<FactorReport>& reports = project.summary.factors;
        auto report = std::ranges::find(reports, variables, &FactorReport::variables);
        if (report == reports.end())
            report = reports.insert(report, {.variables = variables, .state = FactorState::Approximate});
        report->runnersUp = step.runnersUp;
    }
    return project;
}

OwnFit withOwnFormula(Project project, std::string_view formula, const ParameterStarts& starts,
                      const std::stop_token& stop) {
    const Assumptions assumed(*project.problem);
    FormulaFit fit =
        fitFormula(formula, *project.problem, starts, assumed.mayBeCounts ? ErrorKind::Counts : assumed.errors, stop);
    const Study fitted(project.problem, project.split, {.expression = fit.expression, .noise = fit.noise});
    project.ownModels.push_back(fitted.measured(fit.expression, std::string(ownFormulaSource)));
    project.draft = Draft{project.ownModels.back()};
    Estimates estimates = estimatesOf(fitted, *project.draft);
    fit.converged = fit.converged && estimates.determinesAll();
    return {std::move(project), std::move(fit), std::move(estimates)};
}

Project validated(Project project, const ValidationRequest& request, const SearchOptions& options,
                  const std::stop_token& stop, const ValidationHandler& onProgress) {
    if (project.summary.front.empty())
        throw InputError("The project has no search to repeat. A validation tests a search, not a fitted formula.");
    Validation validation = validate(*project.problem, request, options, stop, onProgress);
    if (!validation.folds.empty()) project.validation = std::move(validation);
    return project;
}

Project withChoice(Project project, const Model& model) {
    project.draft = Draft{model};
    return project;
}

Project withLocks(Project project, std::span<const Part> parts, bool locked) {
    for (const Part& part : parts) project.draft = withLock(project.draftInHand(), part, locked);
    return project;
}

Project withProgress(Project project, Progress progress) {
    Summary& summary = project.summary;
    if (!progress.front.empty()) {
        summary.front = std::move(progress.front);
        summary.recommended = progress.recommended;
        summary.rivals.clear();
    }
    summary.factors = std::move(progress.factors);
    summary.seconds.total = progress.seconds;
    return project;
}

Project interrupted(Project running, const Project& before) {
    if (running.problem == before.problem && before.hasModel()) {
        running.draft = before.draftInHand();
        running.ownModels = before.ownModels;
    }
    running.remeasure();
    running.summary.finding = Finding::Approximate;
    running.summary.grounds.clear();
    running.summary.rivals.clear();
    running.validation.reset();
    running.summary.stopReason = StopReason::Stopped;
    return running;
}

Project withPickKept(Project finished, const Project& running) {
    if (!running.draft || !finished.draftInHand().lockedNodes.empty()) return finished;
    // The last refit moves the constants, so the pick is known by its shape.
    for (const Model& model : finished.models())
        if (sameShape(model.expression, running.draft->model.expression)) return withChoice(std::move(finished), model);
    return finished;
}

}  // namespace blockfit
