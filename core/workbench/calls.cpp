#include "core/workbench/calls.h"

#include "core/base/code_points.h"
#include "core/inference/started_law.h"
#include "core/laws/catalogue.h"
#include "core/project/project_file.h"
#include "core/table/recipe_steps.h"
#include "core/units/conversion.h"
#include "core/units/unit.h"
#include "core/view/fit_wording.h"
#include "core/workbench/fit_plan.h"
#include "core/workbench/option_texts.h"
#include "core/workbench/table_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace blockfit {
namespace {

Table preparedTable(Table table, CallSettings& asked) {
    table = withAskedReplicates(std::move(table), asked);
    return withAskedSteps(std::move(table), asked);
}

/// In a list of inputs, "y:x" concerns only the equation of y, and a bare "x" concerns all.
Knowledge knowledgeOfEquation(Knowledge known, const Project& project, std::size_t index) {
    for (std::vector<std::string>* names : {&known.increasing, &known.decreasing, &known.required}) {
        for (const std::string& name : std::exchange(*names, {})) {
            const std::size_t colon = name.find(':');
            const bool isInput =
                std::ranges::count(project.equations[index].problem->inputs, name, &Variable::name) > 0;
            if (colon == std::string::npos || isInput)
                names->push_back(name);
            else if (project.equationNamed(name.substr(0, colon)) == index)
                names->push_back(name.substr(colon + 1));
        }
    }
    return known;
}

/// A note on what the settings chose is no warning.
Notes withRestatementsMarked(Notes notes, const CallSettings& asked) {
    for (Note& note : notes) {
        const bool unitAsked = std::ranges::count(asked.units, note.column, &RecipeStep::column) > 0;
        if ((note.kind == NoteKind::ElapsedTime && unitAsked) ||
            (note.kind == NoteKind::UnchosenColumns && !asked.formula.empty()))
            note.kind = NoteKind::Restatement;
    }
    return notes;
}

StartedProject withAskedSettings(StartedProject started, const CallSettings& asked) {
    for (std::size_t i = 0; i < started.project.equations.size(); ++i) {
        std::shared_ptr<const Problem>& problem = started.project.equations[i].problem;
        problem = knownProblem(*problem, knowledgeOfEquation(asked.knowledge, started.project, i), asked.from);
    }
    started.notes = withRestatementsMarked(std::move(started.notes), asked);
    return started;
}

/// Suggests a part for unused columns that look like groups or like a clock.
void suggestColumns(const Table& table, const Selection& selection, const CallSettings& asked, TableProblem& made) {
    if (const int group = likelyGroupColumn(table, selection); group >= 0) {
        const std::string name = inQuotes(table.columns[group].name);
        made.notes.emplace_back(
            "", Remedy{"If " + name + " names groups that follow one law with constants of their own, group by it",
                       "group",
                       {name}});
    }
    const int dates = likelyDateColumn(table, selection);
    if (asked.columns.inputs.empty() && asked.recipe.empty() &&
        std::ranges::count(made.leftOutColumns, dates, &LeftOutColumn::column) > 0) {
        const std::string name = inQuotes(table.columns[dates].name);
        made.notes.emplace_back(
            "", Remedy{"To use " + name + " as elapsed time, name every input and this one too", "input", {name}});
    }
}

StartedProject startOnColumns(Table table, const CallSettings& asked, std::string source, const NotesHandler& onNotes,
                              std::span<const Note> earlierNotes = {}) {
    table = withChosenDates(std::move(table), asked.columns);
    const Selection selection = selectColumns(table, asked.columns);
    TableProblem made = makeProblem(table, selection);
    made.notes.insert(made.notes.begin(), earlierNotes.begin(), earlierNotes.end());
    suggestColumns(table, selection, asked, made);
    Notes notes = withRestatementsMarked(std::move(made.notes), asked);
    if (onNotes) onNotes(std::exchange(notes, {}));
    return {{{startOnProblem(std::move(made.problem), asked, std::move(source))}}, std::move(notes)};
}

/// A law in radians or kelvins would fit degrees too, with parameters that mean nothing.
void checkAbsoluteInput(const Law& law, const Variable& input, Notes& notes) {
    const bool ofAngle = law.has(LawParameter::Role::Phase);
    const char* wanted = ofAngle ? "radians" : "kelvins";
    if (input.unit.empty())
        notes.push_back(fmt::format("{} has no unit, so it was taken to be in {}.", inQuotes(input.name), wanted));
    else if (!dimensionOf(input.unit) || (!ofAngle && changeOfUnit(input.unit, "rad")))
        throw InputError(fmt::format("The law needs {}, and {} is not understood as {}.", wanted, inQuotes(input.unit),
                                     ofAngle ? "an angle" : "a temperature"),
                         {"Give the unit of " + inQuotes(input.name), "unit"});
}

/// The asked law in the project's one input. The asked starting values overrule those estimated from the rows.
StartedFormula startedOnLaw(const Equation& equation, CallSettings asked, Notes& notes) {
    const Problem& problem = *equation.problem;
    const std::shared_ptr<const Catalogue> laws = Catalogue::with(problem.knowledge.ownLaws);
    const Law& law = laws->called(asked.law);
    if (problem.inputs.size() != (problem.groupInput() ? 2 : 1))
        throw InputError("A law has one input.", {"Choose it", "input"});
    if (law.absoluteInput) checkAbsoluteInput(law, problem.inputs[0], notes);
    StartedFormula started = startedOn(equation.study(), law, 0);
    asked.starts.merge(started.starts);
    return {std::move(started.formula), std::move(asked.starts)};
}

}  // namespace

std::shared_ptr<const Problem> knownProblem(Problem problem, Knowledge knowledge, const std::string& from) {
    if (!from.empty())
        std::ranges::copy(guessesFrom(openEquation(from), problem), std::back_inserter(knowledge.guesses));
    return std::make_shared<const Problem>(withKnowledge(std::move(problem), std::move(knowledge)));
}

Equation startOnProblem(Problem problem, const CallSettings& asked, std::string source, std::string formula) {
    return startEquation(knownProblem(std::move(problem), asked.knowledge, asked.from), std::move(source), asked.search,
                         std::move(formula));
}

StartedProject startOnTable(Table table, CallSettings asked, std::string source, const NotesHandler& onNotes) {
    table = preparedTable(std::move(table), asked);
    return startOnColumns(std::move(table), asked, std::move(source), onNotes);
}

StartedProject startOnTargets(Table table, CallSettings asked, const std::string& source) {
    const ColumnChoices typed = asked.columns;
    table = preparedTable(std::move(table), asked);
    // A recipe's error bars are those of one target. Here each takes the column that is named after it.
    asked.columns.errorBars = typed.errorBars;
    asked.columns.weights = typed.weights;
    asked.columns.guessErrorBars = typed.guessErrorBars;
    for (const std::string& input : asked.columns.inputs) {
        const int column = table.findColumn(input);
        table = withElapsedTime(std::move(table), column);
    }
    return withAskedSettings(startTargets(table, asked.targets, asked.columns, source, asked.search), asked);
}

StartedProject startOnLog(Table table, CallSettings asked, const std::string& source) {
    table = withAskedSteps(std::move(table), asked);
    asked.dynamics.ignored = asked.columns.ignored;
    return withAskedSettings(startDynamics(table, asked.dynamics, source, asked.search), asked);
}

StartedProject TableFit::asProject() && {
    std::ranges::move(estimateWarnings(own.equation.model(), own.estimates), std::back_inserter(notes));
    return {{{std::move(own.equation)}}, std::move(notes)};
}

TableFit fitOnTable(Table table, CallSettings asked, std::string source, const std::stop_token& stop,
                    const NotesHandler& onNotes) {
    if (asked.formula.empty() == asked.law.empty()) throw InputError("Give either a formula or a law to fit.");
    table = preparedTable(std::move(table), asked);
    asked.search = {.heldOutShare = 0};
    try {
        FitPlan plan{asked.columns};
        if (asked.law.empty()) {
            asked.columns.inputs.clear();  // the formula names them
            plan = planFit(table, asked.columns, asked.formula);
            asked.columns = plan.columns;
        }
        StartedProject started = startOnColumns(std::move(table), asked, std::move(source), onNotes, plan.notes);
        const Equation& equation = started.project.equations.front();
        const StartedFormula planned = asked.law.empty() ? StartedFormula{plan.formula, asked.starts}
                                                         : startedOnLaw(equation, asked, started.notes);
        OwnFit own = withOwnFormula(equation, planned.formula, planned.starts, stop);
        std::ranges::move(fitNotes(own), std::back_inserter(started.notes));
        return {std::move(own), std::move(started.notes)};
    } catch (const InputError& error) {
        throw pointedAt(error, asked.formula);
    }
}

}  // namespace blockfit
