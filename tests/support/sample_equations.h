#pragma once

#include "core/export/export.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

namespace blockfit::testing {

/// A project whose one model is `formula`, written in a, b, c and d with its coefficients fitted. The last of `names`
/// is the target's. The rows are drawn from 1 to 2, and the target is the formula plus `noise`.
[[nodiscard]] Equation equationOf(const std::string& formula, const std::vector<std::string>& names = {"a", "b", "y"},
                                  double noise = 0);

struct ExportCase {
    std::string name;  ///< An identifier.
    Equation equation;
};

/// Every operator, the traps of precedence, awkward names, and formulas too long for a line.
[[nodiscard]] const std::vector<ExportCase>& exportCases();

/// Makes a test row of each case. currentCase() is then the one being run.
void addExportCases();
[[nodiscard]] const Equation& currentCase();

/// The project's rows as a table's text, headed by the symbols.
[[nodiscard]] std::string rowsAsCsv(const Equation& equation);

/// Has LibreOffice calculate CSV files, and write them into the folder "worked".
[[nodiscard]] Outcome calculateSheets(const Scratch& folder, const QStringList& files);

}  // namespace blockfit::testing
