#pragma once

#include "core/export/export.h"
#include "core/inference/estimates.h"

namespace blockfit {

// What the library and Python both hand to programs.

/// A formula at full precision, with its errors.
struct FormulaOutline {
    std::string expression;  ///< As textForPrograms() writes it.
    std::string latex;
    int size = 0;
    Errors errors;
};

/// A shape of the short list.
struct ShapeOutline {
    FormulaOutline formula;
    double probability = 0;  ///< NaN in a project of format 2.
    std::string law;
    std::vector<std::pair<std::string, double>> measureAt;  ///< By the inputs' names.
    double deviations = 0;
};

/// With the errors on unseen rows, if they were measured.
[[nodiscard]] FormulaOutline formulaOutline(const Model& model, const Problem& problem);
/// With errors that are all measured on the same rows.
[[nodiscard]] std::vector<FormulaOutline> frontOutline(const Equation& equation);
/// shortListOf(), likewise.
[[nodiscard]] std::vector<ShapeOutline> shortListOutline(const Equation& equation);
/// The numbers of the model in hand that have a name.
[[nodiscard]] std::vector<Estimate> namedEstimates(const Equation& equation);

/// By FormatInfo::name. Throws an InputError that lists them.
[[nodiscard]] ExportFormat exportFormatNamed(std::string_view name);
/// "latex, text, ...".
[[nodiscard]] std::string exportFormatNames();

}  // namespace blockfit
