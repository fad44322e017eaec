#include "core/export/export.h"

#include "core/export/code_export.h"
#include "core/export/formula_export.h"
#include "core/export/html_report.h"
#include "core/export/json_export.h"
#include "core/export/latex_export.h"
#include "core/export/outline.h"
#include "core/export/svg.h"

#include <array>

namespace blockfit {
namespace {

constexpr auto formats = std::to_array<FormatInfo>({
    {ExportFormat::Latex, "latex", "LaTeX", ".tex"},
    {ExportFormat::Text, "text", "Plain text", ".txt"},
    {ExportFormat::Python, "python", "Python function", ".py"},
    {ExportFormat::C, "c", "C function", ".c"},
    {ExportFormat::Matlab, "matlab", "MATLAB or Octave function", ".m"},
    {ExportFormat::Excel, "excel", "Excel formula", ".csv"},
    {ExportFormat::Json, "json", "JSON", ".json"},
    {ExportFormat::Report, "report", "HTML report", ".html"},
    {ExportFormat::Figure, "figure", "SVG figure", ".svg"},
});

/// A bare formula has no place for comments.
Export withHazardAsNote(Export result, const RoundedModel& shown) {
    if (!shown.hazard.empty()) result.notes.push_back(shown.hazard);
    return result;
}

Export writeFormat(const Project& project, const RoundedModel& shown, const ExportOptions& options) {
    const Problem& problem = *project.problem;
    switch (options.format) {
    case ExportFormat::Latex: return latexExport(project, shown, options);
    case ExportFormat::Text: return withHazardAsNote(textExport(problem, shown.model.expression), shown);
    case ExportFormat::Python:
    case ExportFormat::C:
    case ExportFormat::Matlab: return codeExport(project, shown, options);
    case ExportFormat::Excel: return withHazardAsNote(excelExport(problem, shown, options.document), shown);
    case ExportFormat::Json: return {modelJson(project, shown)};
    case ExportFormat::Report: return {htmlReport(project, shown, options)};
    case ExportFormat::Figure: {
        const Drawing figure = drawFigure(ModelCurves(project.study(), project.model()), options.figure);
        return withHazardAsNote({toSvg(figure), {figure.description}}, shown);
    }
    }
    return {};
}

}  // namespace

std::span<const FormatInfo> exportFormats() {
    return formats;
}

Export exportModel(const Project& project, const ExportOptions& options) {
    const bool forPeople = options.format == ExportFormat::Latex || options.format == ExportFormat::Report;
    const RoundedModel shown = shownModel(project, forPeople ? options.digits : options.digits.value_or(0));
    Export result = writeFormat(project, shown, options);
    if (!shown.cost.empty()) result.notes.insert(result.notes.begin(), shown.cost);
    return result;
}

}  // namespace blockfit
