#pragma once

#include "core/export/figure.h"
#include "core/project/project.h"

namespace blockfit {

enum class ExportFormat { Latex, Text, Python, C, Fortran, Matlab, Excel, Json, Report, Figure };

struct FormatInfo {
    ExportFormat format = ExportFormat::Text;
    std::string_view name;       ///< For the command line: "matlab".
    std::string_view title;      ///< For a menu: "MATLAB or Octave function".
    std::string_view extension;  ///< With its dot.
};

/// Every format, in the order of ExportFormat.
[[nodiscard]] std::span<const FormatInfo> exportFormats();

struct ExportOptions {
    ExportFormat format = ExportFormat::Latex;
    /// Significant digits of the constants; 0 is full precision. Unset, it is faithfulDigits() for LaTeX and the
    /// report, which people read, and full precision for the rest.
    std::optional<int> digits;
    /// LaTeX: a document that compiles, not a snippet. Excel: CSV with the names, a row of inputs and the formula.
    bool document = false;
    bool byBlocks = false;  ///< LaTeX: an equation for the sum, and one for each named block and factor.
    /// Code only. It is made an identifier, so a file's stem will do, which is what MATLAB wants.
    std::string functionName = "model";
    bool symbolic = false;  ///< LaTeX: symbols in place of the fitted numbers, and a table of their values.
    FigureOptions figure;   ///< Also of the figure in the report.
    /// LaTeX: makes it a page for a paper, with the figure from this file and a paragraph on the methods.
    std::string figureFile;
};

struct Export {
    std::string text;                ///< UTF-8, ending in a line feed.
    std::vector<std::string> notes;  ///< Whole sentences to show with it: what rounding cost, which cell is what.
};

/// A single equation has every format. A system has LaTeX, text, Python, MATLAB and JSON, and several targets only
/// text and JSON; for more, export one of their equations as a project of its own.
[[nodiscard]] bool canExport(const Project& project, ExportFormat format);

/// Writes out the models in hand. Every error that it states for a target is that of the formula as written. Where that
/// takes rounding, it evaluates the formula on all rows. Throws InputError if a model is missing, or canExport() says
/// no.
[[nodiscard]] Export exportProject(const Project& project, const ExportOptions& options);

}  // namespace blockfit
