#pragma once

#include "core/inference/started_law.h"
#include "core/problem/box_problem.h"
#include "core/workbench/settings.h"

namespace blockfit {

// From a table and settings to a project in one call, for the library and Python. `source` is as in Project.
// Bad requests throw InputError.

/// Each is ready for searched(). The first two have one member.
[[nodiscard]] StartedSet startOnTable(Table table, const CallSettings& asked, std::string source);
[[nodiscard]] StartedSet startOnBox(std::shared_ptr<const BlackBox> box, std::span<const VariableRange> ranges,
                                    std::size_t rows, const CallSettings& asked, std::string source);
[[nodiscard]] StartedSet startOnLog(Table table, const CallSettings& asked, const std::string& source);

/// One member, with the formula fitted; or the law that is asked for, if the formula is empty.
[[nodiscard]] StartedSet fittedOnTable(Table table, const std::string& formula, CallSettings asked, std::string source,
                                       const std::stop_token& stop);

// Steps that the command line shares with those.

/// withKnowledge(), and with the best formulas of the project in the file `from` as guesses, unless that is empty.
[[nodiscard]] Problem withKnowledgeFrom(Problem problem, Knowledge knowledge, const std::filesystem::path& from);
/// In a list of inputs, "y:x" concerns only the member y, and a bare "x" concerns all.
[[nodiscard]] Knowledge knowledgeOfMember(Knowledge known, const ProjectSet& set, std::size_t member);
/// A law in the project's one input. The given starts overrule those from the rows.
[[nodiscard]] StartedFormula startedOnLaw(const Project& project, const std::string& name, ParameterStarts starts,
                                          std::vector<std::string>& notes);

}  // namespace blockfit
