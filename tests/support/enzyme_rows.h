#pragma once

#include "core/base/random.h"
#include "core/table/table_reader.h"
#include "core/workbench/fit_request.h"

#include <fmt/format.h>

namespace blockfit::testing {

/// rate = V conc/(2 + conc) with noise of 0.5, where V is 100 for the wild type and 60 for the mutant. The wild type
/// has lines 2 to 21, with conc from 1 to 20.
inline std::string enzymeTable() {
    Random random(3);
    std::string table = "conc [mM],rate [mM/s],strain\n";
    for (const auto& [strain, top] : {std::pair("wild", 100.0), {"mutant", 60.0}})
        for (int conc = 1; conc <= 20; ++conc)
            table += fmt::format("{},{},{}\n", conc, top * conc / (2 + conc) + 0.5 * random.normal(), strain);
    return table;
}

inline Equation tableEquationOf(const std::string& text, const ColumnChoices& choices = {}) {
    const Table table = readTableBytes(text);
    return startEquation(std::make_shared<const Problem>(makeProblem(table, selectColumns(table, choices)).problem),
                         "made.csv", {});
}

inline Equation withRequest(const Equation& equation, const FitRequest& request) {
    return withRequestedFit(equation, equation.problem, request).equation;
}

/// With that law fitted, and K_m shared.
inline Equation enzymeEquation() {
    return withRequest(tableEquationOf(enzymeTable(), {.group = "strain"}),
                       {.text = "V_max*conc/(K_m + conc)", .shared = {"K_m"}});
}

}  // namespace blockfit::testing
