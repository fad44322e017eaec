#pragma once

#include "core/problem/table_problem.h"
#include "core/problem/typed_expression.h"
#include "core/project/project.h"
#include "core/table/dates.h"
#include "core/table/table_reader.h"
#include "core/workbench/workbench.h"

#include <QString>

#include <map>

namespace blockfit {

enum class Goal { Formula, Targets, System };

/// What a search for several formulas needs besides a Selection. In that of a system, the target is the clock, the
/// inputs are the states, and the groups are the runs.
struct Plan {
    Goal goal = Goal::Formula;
    std::vector<int> further;        ///< Columns: the other targets, or the driving inputs.
    int order = 0;                   ///< As in DynamicsChoices.
    std::map<int, Knowledge> known;  ///< By the column of a target or a state.

    bool operator==(const Plan&) const = default;
};

/// What the next search is to explain, and how it was come by. Copying one does not copy its rows.
struct Input {
    QString name;                              ///< For the user: a file's name, an example's title.
    QString path;                              ///< Of a table in a file.
    std::shared_ptr<const std::string> bytes;  ///< Of a table in memory.
    ReadOptions options;
    std::vector<std::string> sheets;
    std::shared_ptr<const Table> read;   ///< Null for a formula, and for a table that could not be read.
    std::vector<RecipeStep> steps;       ///< To take on `read`. A project's table has earlier ones too.
    std::shared_ptr<const Table> table;  ///< After the steps; or as read, if they do not suit it.
    Selection selection;
    Plan plan;
    std::shared_ptr<const std::vector<std::uint32_t>> usedRows;  ///< Of the table, ascending. Null if not known.

    std::string formula;  ///< A typed expression, or with `runs` a command.
    std::vector<VariableRange> ranges;
    std::optional<RunSettings> runs;
    bool mayRun = false;  ///< Whether the user typed the command, or has agreed to it.

    Knowledge knowledge;
    /// The equations to find, with no models and nothing known of them. It outlasts a fault in the knowledge.
    std::shared_ptr<const Project> plain;
    std::shared_ptr<const Project> project;  ///< The same with what is known. Null if there is a fault.
    QString fault;
    Notes notes;
    int likelyGroup = -1;            ///< As likelyGroupColumn().
    std::vector<bool> strangeUnits;  ///< For each column, whether it has a unit that is not understood.
    std::optional<DateOrderNeeded> dateQuestion;

    [[nodiscard]] bool canBeReadAgain() const { return !path.isEmpty() || bytes != nullptr; }
    [[nodiscard]] bool isLog() const { return plan.goal == Goal::System; }
    /// The columns that are each to get a formula, in the order of the equations.
    [[nodiscard]] std::vector<int> subjects() const;
    // By the index of an equation:
    [[nodiscard]] Knowledge knowledgeOf(std::size_t index) const;
    void setKnowledgeOf(std::size_t index, Knowledge known);
    [[nodiscard]] std::shared_ptr<const Problem> plainProblem(std::size_t index) const {
        return plain->equations[index].problem;
    }
    /// The first equation's. Null if there is a fault.
    [[nodiscard]] std::shared_ptr<const Problem> problem() const {
        return project ? project->equations.front().problem : nullptr;
    }
};

// These are slow on a large table. Whatever is wrong with the table ends up in Input::fault.

/// Reads the table with the input's options, and takes its steps again. The columns keep the parts that they had in
/// `earlier`, if they are all still there.
[[nodiscard]] Input withTableRead(Input input, const Input& earlier, const ReadControl& control);
/// Makes the problem that the input's selection asks for. Dates among its inputs become elapsed time.
[[nodiscard]] Input withProblemMade(Input input);
/// A project of one equation, with no split yet.
[[nodiscard]] std::shared_ptr<const Project> plainProjectOf(Problem problem);
/// Gives the plain project what is known of it.
[[nodiscard]] Input withKnowledgeApplied(Input input);

// These throw InputError for a step that cannot be taken.

/// With other steps in place of its own. The columns that last keep their parts.
[[nodiscard]] Input withSteps(Input input, std::span<const RecipeStep> steps);
/// With one more. A derived column becomes an input, unless it would give the target away or be a state.
[[nodiscard]] Input withFurtherStep(Input input, const RecipeStep& step);
[[nodiscard]] Input withRowsExcluded(Input input, std::span<const std::uint32_t> rows, bool excluded);

/// The rows, the formula or the command that a project was made from.
[[nodiscard]] Input inputOf(const Project& project);

}  // namespace blockfit
