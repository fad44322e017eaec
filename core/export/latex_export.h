#pragma once

#include "core/export/export.h"
#include "core/inference/rounding.h"

namespace blockfit {

/// The inputs' names for toLatex(): as typed, or the symbol where pdflatex has no glyphs for the name.
[[nodiscard]] std::vector<std::string> latexNames(const Problem& problem);

/// A plain article around lines of LaTeX.
[[nodiscard]] std::string latexDocument(const std::string& body);

/// A display equation with its claims as comments, or a whole document. It fits the width of a plain article.
[[nodiscard]] Export latexExport(const Equation& equation, const RoundedModel& shown, const ExportOptions& options);

}  // namespace blockfit
