#pragma once

#include "core/problem/table_problem.h"
#include "core/problem/typed_expression.h"
#include "core/table/table_reader.h"
#include "core/workbench/project.h"

#include <QString>

namespace blockfit {

/// What the next search is to explain, and how it was come by. Copying one does not copy its rows.
struct Input {
    QString name;                              ///< For the user: a file's name, an example's title.
    QString path;                              ///< Of a table in a file.
    std::shared_ptr<const std::string> bytes;  ///< Of a table in memory.
    ReadOptions options;
    std::vector<std::string> sheets;
    std::shared_ptr<const Table> table;  ///< Null for a formula, and for a table that could not be read.
    Selection selection;
    std::shared_ptr<const std::vector<std::uint32_t>> usedRows;  ///< Of the table, ascending. Null if not known.

    std::string formula;
    std::vector<VariableRange> ranges;

    std::shared_ptr<const Problem> problem;  ///< Null if there is a fault.
    QString fault;
    std::vector<std::string> notes;

    [[nodiscard]] bool canBeReadAgain() const { return !path.isEmpty() || bytes != nullptr; }
};

// These are slow on a large table. Whatever is wrong with the table ends up in Input::fault.

/// Reads the table with the input's options. The columns keep their parts if they keep their names and kinds.
[[nodiscard]] Input withTableRead(Input input, const ReadControl& control);
/// Makes the problem that the input's selection asks for.
[[nodiscard]] Input withProblemMade(Input input);
/// The rows or the formula that a project was made from.
[[nodiscard]] Input inputOf(const Project& project);

}  // namespace blockfit
