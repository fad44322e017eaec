#pragma once

#include "core/base/random.h"
#include "core/inference/inspect.h"
#include "core/inference/predict.h"
#include "core/table/table_reader.h"
#include "core/workbench/calls.h"
#include "core/workbench/workbench.h"
#include "tests/support/planted_rows.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

namespace blockfit::testing {

constexpr double degreesInARadian = 180 / std::numbers::pi;

/// The text of a table whose rows a function gives, from their numbers.
inline std::string csvOf(const std::string& header, int rows, const std::function<std::vector<double>(int)>& row) {
    std::string text = header + "\n";
    for (int i = 0; i < rows; ++i) text += fmt::format("{}\n", fmt::join(row(i), ","));
    return text;
}

/// Its limit is in evaluations, so that the machine's speed plays no part.
inline Equation discoveredIn(const std::string& csv, CallSettings asked = {}, std::uint64_t evaluations = 60000) {
    asked.search = {.seconds = 1000, .maxEvaluations = evaluations};
    return searched(startOnTable(readTableBytes(csv), asked, "a test").project).equations.front();
}

inline Equation fittedIn(const Table& table, const std::string& formula, CallSettings asked = {}) {
    asked.formula = formula;
    return fitOnTable(table, std::move(asked), "a test").own.equation;
}

inline Equation fittedIn(const std::string& csv, const std::string& formula, const CallSettings& asked = {}) {
    return fittedIn(readTableBytes(csv), formula, asked);
}

inline QString formulaOf(const Equation& equation, int digits = 4) {
    return QString::fromStdString(toText(equation.model().expression, equation.problem->symbols(), {.digits = digits}));
}

inline Estimate constantCalled(const Equation& equation, const std::string& name) {
    const Estimates estimates = estimatesOf(equation.study(), equation.draftInHand());
    for (const Estimate& constant : estimates.numbers)
        if (constant.name == name) return constant;
    return {};
}

inline QString joinedNotes(const Notes& notes) {
    return QString::fromStdString(paragraphOf(notes));
}

}  // namespace blockfit::testing
