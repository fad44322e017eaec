#include "core/workbench/calls.h"

#include "core/base/code_points.h"
#include "core/laws/catalogue.h"
#include "core/table/dates.h"
#include "core/table/recipe_steps.h"
#include "core/table/replicates.h"
#include "core/units/conversion.h"
#include "core/units/unit.h"
#include "core/view/fit_wording.h"
#include "core/workbench/fit_plan.h"
#include "core/workbench/option_texts.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

namespace blockfit {
namespace {

Table withAskedUnits(Table table, const CallSettings& asked) {
    for (RecipeStep step : asked.units) {
        const int column = table.findColumn(step.column);
        // Only a file's dates can change their unit later, so others get it as they become elapsed time.
        if (std::array seconds = {1.0};
            !table.source && table.columns[column].kind == ColumnKind::Date && convertValues(seconds, step.text, "s")) {
            TimeAxis axis = elapsedTimeIn(table, column).axis;
            axis.unit = step.text;
            axis.unitSeconds = seconds[0];
            step = {.kind = StepKind::Time, .column = table.columns[column].name, .time = std::move(axis)};
        }
        table = withStep(std::move(table), std::move(step));
    }
    return table;
}

/// Of a file that the library has read.
Table withAskedReplicates(Table table, const CallSettings& asked, const std::string& formula = {}) {
    const ColumnChoices& columns = asked.columns;
    std::vector<std::string> typed = {formula, columns.target, columns.errorBars, columns.weights, columns.group};
    for (const auto* more : {&columns.inputs, &columns.ignored, &columns.inputErrorBars})
        typed.insert(typed.end(), more->begin(), more->end());
    for (const RecipeStep& step : asked.units) typed.push_back(step.column);
    return withReplicatesSettled(std::move(table), typed, columns.target);
}

StartedSet startKnowing(Problem problem, std::vector<std::string> notes, const CallSettings& asked,
                        std::string source) {
    auto known = std::make_shared<const Problem>(withKnowledgeFrom(std::move(problem), asked.knowledge, asked.from));
    return {{{startProject(std::move(known), std::move(source), asked.search)}}, std::move(notes)};
}

StartedSet startOnColumns(Table table, const CallSettings& asked, std::string source) {
    table = withChosenDates(std::move(table), asked.columns);
    TableProblem made = makeProblem(table, selectColumns(table, asked.columns));
    return startKnowing(std::move(made.problem), std::move(made.notes), asked, std::move(source));
}

/// Such a law would fit degrees too, with parameters that mean nothing.
void checkAbsoluteInput(const Law& law, const Variable& input, std::vector<std::string>& notes) {
    const bool ofAngle = law.has(LawParameter::Role::Phase);
    const char* wanted = ofAngle ? "radians" : "kelvins";
    if (input.unit.empty())
        notes.push_back(fmt::format("{} has no unit, so it was taken to be in {}.", inQuotes(input.name), wanted));
    else if (!dimensionOf(input.unit) || (!ofAngle && changeOfUnit(input.unit, "rad")))
        throw InputError(
            fmt::format("The law needs {}, and {} is not understood as {}. Give the unit of {}, with --unit "
                        "on the command line.",
                        wanted, inQuotes(input.unit), ofAngle ? "an angle" : "a temperature", inQuotes(input.name)));
}

}  // namespace

StartedSet startOnTable(Table table, const CallSettings& asked, std::string source) {
    table = withAskedReplicates(std::move(table), asked);
    return startOnColumns(withAskedUnits(std::move(table), asked), asked, std::move(source));
}

StartedSet startOnBox(std::shared_ptr<const BlackBox> box, std::span<const VariableRange> ranges, std::size_t rows,
                      const CallSettings& asked, std::string source) {
    TypedProblem made = makeBoxProblem(std::move(box), ranges, {.rows = rows, .seed = asked.search.seed});
    return startKnowing(std::move(made.problem), std::move(made.notes), asked, std::move(source));
}

StartedSet startOnLog(Table table, const CallSettings& asked, const std::string& source) {
    StartedSet started = startDynamics(withAskedUnits(std::move(table), asked), asked.dynamics, source, asked.search);
    for (std::size_t i = 0; i < started.set.members.size(); ++i) {
        std::shared_ptr<const Problem>& problem = started.set.members[i].problem;
        problem = std::make_shared<const Problem>(
            withKnowledge(*problem, knowledgeOfMember(asked.knowledge, started.set, i)));
    }
    return started;
}

StartedSet fittedOnTable(Table table, const std::string& formula, CallSettings asked, std::string source,
                         const std::stop_token& stop) {
    if (formula.empty() == asked.law.empty()) throw InputError("Give either a formula or a law to fit.");
    table = withAskedUnits(withAskedReplicates(std::move(table), asked, formula), asked);
    asked.search = {.heldOutShare = 0};
    try {
        FitPlan plan{asked.columns};
        if (asked.law.empty()) {
            asked.columns.inputs.clear();  // the formula names them
            plan = planFit(table, asked.columns, formula);
            asked.columns = plan.columns;
        }
        StartedSet started = startOnColumns(std::move(table), asked, std::move(source));
        started.notes.insert(started.notes.begin(), plan.notes.begin(), plan.notes.end());
        Project& project = started.set.members.front();
        const StartedFormula planned = asked.law.empty()
                                           ? StartedFormula{plan.formula, asked.starts}
                                           : startedOnLaw(project, asked.law, asked.starts, started.notes);
        OwnFit own = withOwnFormula(project, planned.formula, planned.starts, stop);
        std::ranges::move(fitNotes(own), std::back_inserter(started.notes));
        std::ranges::move(estimateWarnings(own.project.model(), own.estimates), std::back_inserter(started.notes));
        project = std::move(own.project);
        return started;
    } catch (const InputError& error) {
        throw pointedAt(error, formula);
    }
}

Problem withKnowledgeFrom(Problem problem, Knowledge knowledge, const std::filesystem::path& from) {
    if (!from.empty())
        std::ranges::copy(guessesFrom(openProject(from), problem), std::back_inserter(knowledge.guesses));
    return withKnowledge(std::move(problem), std::move(knowledge));
}

Knowledge knowledgeOfMember(Knowledge known, const ProjectSet& set, std::size_t member) {
    for (std::vector<std::string>* names : {&known.increasing, &known.decreasing, &known.required}) {
        for (const std::string& name : std::exchange(*names, {})) {
            const std::size_t colon = name.find(':');
            const bool isInput = std::ranges::count(set.members[member].problem->inputs, name, &Variable::name) > 0;
            if (colon == std::string::npos || isInput)
                names->push_back(name);
            else if (set.memberNamed(name.substr(0, colon)) == member)
                names->push_back(name.substr(colon + 1));
        }
    }
    return known;
}

StartedFormula startedOnLaw(const Project& project, const std::string& name, ParameterStarts starts,
                            std::vector<std::string>& notes) {
    const Problem& problem = *project.problem;
    const std::shared_ptr<const Catalogue> laws = Catalogue::with(problem.knowledge.ownLaws);
    const Law& law = laws->called(name);
    if (problem.inputs.size() != (problem.groupInput() ? 2 : 1))
        throw InputError("A law has one input. Choose it, with --input on the command line.");
    if (law.absoluteInput) checkAbsoluteInput(law, problem.inputs[0], notes);
    StartedFormula started = startedOn(project.study(), law, 0);
    starts.merge(started.starts);
    return {std::move(started.formula), std::move(starts)};
}

}  // namespace blockfit
