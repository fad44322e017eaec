#pragma once

#include "core/problem/box_problem.h"
#include "core/workbench/option.h"

// From rows and settings to a project in one call, for the command line, the library and Python. `source` is as in
// Project. Bad requests throw InputError.

namespace blockfit {

/// Sees the chosen columns before the rest of the settings can be refused. It may add to the notes, or take them.
using ColumnsHandler = std::function<void(const Table& table, const Selection& selection, TableProblem& made)>;

// Each of these is ready for searched().

/// `formula` is as in Project.
[[nodiscard]] Project startOnProblem(Problem problem, const CallSettings& asked, std::string source,
                                     std::string formula = {});
[[nodiscard]] StartedSet startOnTable(Table table, CallSettings asked, std::string source,
                                      const ColumnsHandler& onColumns = {});
[[nodiscard]] StartedSet startOnBox(std::shared_ptr<const BlackBox> box, std::span<const VariableRange> ranges,
                                    std::size_t rows, const CallSettings& asked, std::string source);
/// A member for each of asked.targets.
[[nodiscard]] StartedSet startOnTargets(Table table, CallSettings asked, const std::string& source);
/// A member for each state.
[[nodiscard]] StartedSet startOnLog(Table table, CallSettings asked, const std::string& source);

struct TableFit {
    OwnFit own;
    std::vector<std::string> notes;  ///< On the table, and on how the fit went.

    /// As a set of one, whose notes also warn of doubtful estimates.
    [[nodiscard]] StartedSet asSet() &&;
};

/// Fits asked.formula, or else asked.law.
[[nodiscard]] TableFit fitOnTable(Table table, CallSettings asked, std::string source, const std::stop_token& stop = {},
                                  const ColumnsHandler& onColumns = {});

}  // namespace blockfit
