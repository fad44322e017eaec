#pragma once

#include "core/problem/typed_expression.h"
#include "core/workbench/option.h"

// From rows and settings to a project in one call, for the command line, the library and Python. `source` is as in
// Equation. Bad requests throw InputError.

namespace blockfit {

/// Takes the notes on the table, which the result then lacks, before the rest of the settings can be refused.
using NotesHandler = std::function<void(std::span<const Note> notes)>;

/// withKnowledge(), and with the best formulas of the project in the file `from` as guesses, unless that is empty.
[[nodiscard]] std::shared_ptr<const Problem> knownProblem(Problem problem, Knowledge knowledge,
                                                          const std::string& from);

// Each of these is ready for searched().

/// `formula` is as in Equation.
[[nodiscard]] Equation startOnProblem(Problem problem, const CallSettings& asked, std::string source,
                                      std::string formula = {});
[[nodiscard]] StartedProject startOnTable(Table table, CallSettings asked, std::string source,
                                          const NotesHandler& onNotes = {});
/// An equation for each of asked.targets.
[[nodiscard]] StartedProject startOnTargets(Table table, CallSettings asked, const std::string& source);
/// An equation for each state.
[[nodiscard]] StartedProject startOnLog(Table table, CallSettings asked, const std::string& source);

struct TableFit {
    OwnFit own;
    Notes notes;  ///< On the table, and on how the fit went.

    /// As a project, whose notes also warn of doubtful estimates.
    [[nodiscard]] StartedProject asProject() &&;
};

/// Fits asked.formula, or else asked.law.
[[nodiscard]] TableFit fitOnTable(Table table, CallSettings asked, std::string source, const std::stop_token& stop = {},
                                  const NotesHandler& onNotes = {});

}  // namespace blockfit
