#include "ui/control/input.h"

#include "core/problem/problem_table.h"
#include "core/table/exclusions.h"
#include "core/table/recipe_steps.h"
#include "core/table/replicates.h"
#include "core/units/unit.h"
#include "core/workbench/workbench.h"
#include "ui/control/input_goals.h"
#include "ui/theme/text.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Whether each column of an earlier table is still there, and of its kind.
bool keepsColumns(const Table& earlier, const Table& later) {
    return std::ranges::all_of(earlier.columns, [&](const Column& column) {
        const auto found = std::ranges::find(later.columns, column.name, &Column::name);
        return found != later.columns.end() &&
               (found->kind == column.kind || !found->values.empty() == !column.values.empty());
    });
}

std::vector<std::string> sheetsOfUnreadable(const Input& input) {
    try {
        return input.path.isEmpty() ? std::vector<std::string>() : sheetNames(toPath(input.path));
    } catch (const InputError&) {
        return {};  // the fault that the user sees says the same
    }
}

Input withoutProblem(Input input) {
    input.plain = input.project = nullptr;
    input.usedRows = nullptr;
    input.fault.clear();
    input.notes.clear();
    input.likelyGroup = -1;
    input.strangeUnits.clear();
    return input;
}

bool hasUntakenSteps(const Input& input) {
    return input.table == input.read && !input.steps.empty();
}

void adoptTable(Input& input, Table table) {
    input.steps.assign(table.recipe.steps.begin() + std::ssize(input.read->recipe.steps), table.recipe.steps.end());
    input.table = std::make_shared<const Table>(std::move(table));
}

void convertDatesOf(Input& input, int column) {
    const Column& dates = input.table->columns[column];
    if (dates.kind == ColumnKind::Date && !dates.time) adoptTable(input, withElapsedTime(*input.table, column));
}

void noteFault(Input& input, const InputError& error) {
    const auto* question = dynamic_cast<const DateOrderNeeded*>(&error);
    if (question != nullptr) input.dateQuestion = *question;
    input.fault = question != nullptr ? "The dates cannot be used until their order is known." : toQt(error.what());
}

/// Unlike the command line, the window takes dates as an input unasked. Any that it cannot read hold nothing up,
/// unless there is no other input.
void chooseDates(Input& input) {
    const int dates = likelyDateColumn(*input.table, input.selection);
    if (dates < 0) return;
    std::vector<int>& inputs = input.selection.inputs;
    try {
        convertDatesOf(input, dates);
    } catch (const InputError& error) {
        if (const auto* question = dynamic_cast<const DateOrderNeeded*>(&error)) input.dateQuestion = *question;
        if (!inputs.empty()) return;
    }
    std::erase_if(inputs, [&](int column) { return input.table->columns[column].kind == ColumnKind::Index; });
    inputs.insert(std::ranges::upper_bound(inputs, dates), dates);
}

/// The earlier parts, if they can be kept. A project's table has only the columns that played one.
std::optional<Selection> keptSelection(Input& input, const Input& earlier) {
    if (!earlier.table || earlier.selection.target < 0) return std::nullopt;
    const Table& before = *earlier.table;
    Selection selection = earlier.selection;
    const bool ofProject = !before.source && !earlier.canBeReadAgain();
    if (!ofProject && !keepsColumns(before, *input.table)) return std::nullopt;
    std::vector<int> mayBeDates = selection.inputs;
    if (earlier.isLog()) mayBeDates.push_back(selection.target);
    for (const int column : mayBeDates) {
        const auto found = std::ranges::find(input.table->columns, before.columns[column].name, &Column::name);
        if (found != input.table->columns.end())
            convertDatesOf(input, static_cast<int>(found - input.table->columns.begin()));
    }
    if (ofProject && earlier.plain && earlier.plan.goal == Goal::Formula)
        return selectColumns(*input.table, choicesOf(*earlier.plainProblem(0)));
    return carriedOver(selection, before, *input.table);
}

/// Where a column of the input's table is in another that was made from the same reading; -1 if it is gone.
int placeAfterSteps(const Input& input, const Table& later, int column) {
    const std::vector<Column>& before = input.table->columns;
    if (column < std::ssize(input.read->columns) || before.size() <= later.columns.size()) return column;
    const auto found = std::ranges::find(later.columns, before[column].name, &Column::name);
    return found == later.columns.end() ? -1 : static_cast<int>(found - later.columns.begin());
}

/// `placeOf` gives a column's new index, or -1.
Plan movedPlan(Plan plan, const std::function<int(int)>& placeOf) {
    std::ranges::transform(plan.further, plan.further.begin(), placeOf);
    std::erase(plan.further, -1);
    for (auto& [column, known] : std::exchange(plan.known, {}))
        if (placeOf(column) >= 0) plan.known[placeOf(column)] = std::move(known);
    return plan;
}

/// The earlier plan, for the columns of the same names.
Plan keptPlan(const Table& table, const Input& earlier) {
    return movedPlan(earlier.plan, [&](int column) {
        const auto found = std::ranges::find(table.columns, earlier.table->columns[column].name, &Column::name);
        return found == table.columns.end() ? -1 : static_cast<int>(found - table.columns.begin());
    });
}

void renameIn(Knowledge& known, const std::string& name, const std::string& newName) {
    for (std::vector<std::string>* names : {&known.increasing, &known.decreasing, &known.required})
        std::ranges::replace(*names, name, newName);
}

Input withTable(Input input, Table table) {
    Selection& selection = input.selection;
    for (int column = 0; column < std::ssize(input.table->columns); ++column) {
        const int place = placeAfterSteps(input, table, column);
        if (place < 0) continue;
        const std::string& name = input.table->columns[column].name;
        renameIn(input.knowledge, name, table.columns[place].name);
        for (auto& each : input.plan.known) renameIn(each.second, name, table.columns[place].name);
    }
    input.plan = movedPlan(input.plan, [&](int column) { return placeAfterSteps(input, table, column); });
    for (int& column : selection.inputs) column = placeAfterSteps(input, table, column);
    std::erase(selection.inputs, -1);
    for (int* column : {&selection.target, &selection.weightColumn, &selection.group})
        *column = placeAfterSteps(input, table, *column);
    for (const auto& [column, errors] : std::exchange(selection.inputErrorBars, {}))
        if (const int place = placeAfterSteps(input, table, errors); place >= 0)
            selection.inputErrorBars[placeAfterSteps(input, table, column)] = place;
    selection.inputErrorBars.erase(-1);
    if (selection.target < 0) {
        selection = selectColumns(table);
        input.plan = {};
    }
    adoptTable(input, std::move(table));
    return input;
}

void makeOnlyProblem(Input& input) {
    TableProblem made = makeProblem(*input.table, input.selection);
    input.plain = plainProjectOf(std::move(made.problem));
    input.usedRows = std::make_shared<const std::vector<std::uint32_t>>(std::move(made.rows));
    input.notes = std::move(made.notes);
    input.likelyGroup = likelyGroupColumn(*input.table, input.selection);
}

Input inputOfEquation(const Equation& equation) {
    const Problem& problem = *equation.problem;
    Input input{.name = toQt(equation.source), .formula = equation.formula};
    if (!equation.command.line.empty()) {
        input.formula = equation.command.line;
        input.runs = equation.command.settings;
    }
    if (!input.formula.empty()) {
        for (const Variable& variable : problem.inputs)
            input.ranges.push_back({variable.name, variable.min, variable.max});
        return input;
    }
    ProblemTable made = tableOf(problem);
    input.selection = made.selection;
    input.read = input.table = std::make_shared<const Table>(std::move(made.table));
    input.notes = {Note("These are the rows that were saved in the project.")};
    return input;
}

}  // namespace

std::vector<int> Input::subjects() const {
    if (isLog()) return selection.inputs;
    std::vector<int> columns = plan.further;
    columns.insert(columns.begin(), selection.target);
    return columns;
}

Knowledge Input::knowledgeOf(std::size_t index) const {
    if (plan.goal == Goal::Formula) return knowledge;
    const std::vector<int> columns = subjects();
    const auto found = index < columns.size() ? plan.known.find(columns[index]) : plan.known.end();
    return found == plan.known.end() ? Knowledge() : found->second;
}

void Input::setKnowledgeOf(std::size_t index, Knowledge known) {
    (plan.goal == Goal::Formula ? knowledge : plan.known[subjects().at(index)]) = std::move(known);
}

Input withTableRead(Input input, const Input& earlier, const ReadControl& control) {
    input = withoutProblem(std::move(input));
    input.read = input.table = nullptr;
    input.selection = {};
    input.plan = {};
    input.dateQuestion.reset();
    // Read in another way, the dates may start elsewhere. They are converted again where they are needed.
    if (earlier.canBeReadAgain() && input.options != earlier.options)
        std::erase_if(input.steps, [](const RecipeStep& step) { return step.kind == StepKind::Time; });
    try {
        Table table = input.bytes ? readTableBytes(*input.bytes, input.options, control)
                                  : readTableFile(toPath(input.path), input.options, control);
        // Columns that are in use stay as they are.
        const bool goesOn = earlier.table && earlier.options.replicates == input.options.replicates &&
                            (!earlier.canBeReadAgain() || earlier.table->used.table == table.used.table);
        input.read = input.table = std::make_shared<const Table>(
            withReplicatesSettled(std::move(table), goesOn ? earlier.table->names() : std::vector<std::string>()));
        input.sheets = input.table->sheets;
        if (!input.steps.empty()) adoptTable(input, replayed(*input.read, input.steps));
        const std::optional<Selection> kept = keptSelection(input, earlier);
        input.selection = kept ? *kept : selectColumns(*input.table);
        if (kept) input.plan = keptPlan(*input.table, earlier);
        if (!kept || (earlier.dateQuestion && !input.isLog())) chooseDates(input);
    } catch (const InputError& error) {
        noteFault(input, error);
        if (!input.table) input.sheets = sheetsOfUnreadable(input);
        return input;
    }
    input = withProblemMade(std::move(input));
    if (earlier.selection.weightColumn >= 0 && !earlier.canBeReadAgain() && input.selection.weightColumn < 0)
        input.notes.emplace(input.notes.begin(), std::string(weightsNotKept));
    return input;
}

Input withProblemMade(Input input) {
    input = withoutProblem(std::move(input));
    try {
        if (hasUntakenSteps(input)) adoptTable(input, replayed(*input.read, input.steps));
        for (const Column& column : input.table->columns)
            input.strangeUnits.push_back(!unitOf(column).empty() && !dimensionOf(unitOf(column)));
        for (const int column : input.selection.inputs) convertDatesOf(input, column);
        if (input.isLog() && input.selection.target >= 0) convertDatesOf(input, input.selection.target);
        input.plan.goal == Goal::Formula ? makeOnlyProblem(input) : makeSeveralProblems(input);
    } catch (const InputError& error) {
        noteFault(input, error);
        input.notes = input.table->warnings;
        return input;
    }
    return withKnowledgeApplied(std::move(input));
}

std::shared_ptr<const Project> plainProjectOf(Problem problem) {
    return std::make_shared<const Project>(Project{{{.problem = std::make_shared<const Problem>(std::move(problem))}}});
}

Input withKnowledgeApplied(Input input) {
    input.project = nullptr;
    input.fault.clear();
    try {
        Project project = *input.plain;
        for (std::size_t i = 0; i < project.equations.size(); ++i)
            project.equations[i].setKnowledge(input.knowledgeOf(i));
        input.project = std::make_shared<const Project>(std::move(project));
    } catch (const InputError& error) {
        input.fault = "What you know does not suit these data. " + toQt(error.what());
    }
    return input;
}

Input withSteps(Input input, std::span<const RecipeStep> steps) {
    if (hasUntakenSteps(input)) {
        // Several may not suit the file as it is now, and they are removed one at a time.
        input.steps.assign(steps.begin(), steps.end());
        input = withProblemMade(std::move(input));
        if (hasUntakenSteps(input)) return input;
    }
    Table table = replayed(*input.read, steps);
    return withProblemMade(withTable(std::move(input), std::move(table)));
}

Input withFurtherStep(Input input, const RecipeStep& step) {
    const bool usable = input.plain != nullptr;
    Table table = withStep(input.table == input.read ? replayed(*input.read, input.steps) : *input.table, step);
    input = withTable(std::move(input), std::move(table));
    const int last = static_cast<int>(input.table->columns.size()) - 1;
    if (step.kind == StepKind::Derive && !input.isLog() && input.table->columns[last].kind == ColumnKind::Number &&
        !givesTargetAway(*input.table, last, input.selection.target) && !mostlyEmptyColumns(*input.table)[last])
        input.selection.inputs.push_back(last);
    input = withProblemMade(std::move(input));
    if (usable && !input.plain) throw InputError(input.fault.toStdString());
    return input;
}

Input withRowsExcluded(Input input, std::span<const std::uint32_t> rows, bool excluded) {
    if (hasUntakenSteps(input)) throw InputError(input.fault.toStdString());
    const std::vector<RecipeStep> steps =
        (excluded ? stepsExcluding : stepsRestoring)(*input.table, input.read->recipe.steps.size(), rows);
    return withSteps(std::move(input), steps);
}

Input inputOf(const Project& project) {
    Input input = inputOfEquation(project.equations.front());
    if (!project.isSingle()) takeColumnsOf(input, project);
    Project fresh{.dynamics = project.dynamics};
    if (fresh.dynamics) fresh.dynamics->report.reset();
    for (const Equation& equation : project.equations) {
        input.setKnowledgeOf(fresh.equations.size(), equation.problem->knowledge);
        fresh.equations.push_back(
            {.problem = equation.problem, .split = equation.split, .hasEstimatedRates = equation.hasEstimatedRates});
    }
    input.project = std::make_shared<const Project>(fresh);
    for (Equation& equation : fresh.equations) equation.setKnowledge({});
    input.plain = std::make_shared<const Project>(std::move(fresh));
    return input;
}

}  // namespace blockfit
