#include "core/export/export.h"

#include "core/export/code_export.h"
#include "core/export/formula_export.h"
#include "core/export/html_report.h"
#include "core/export/json_export.h"
#include "core/export/json_parts.h"
#include "core/export/latex_export.h"
#include "core/export/outline.h"
#include "core/export/svg.h"
#include "core/export/system_export.h"

#include <nlohmann/json.hpp>

#include <array>

namespace blockfit {
namespace {

constexpr auto formats = std::to_array<FormatInfo>({
    {ExportFormat::Latex, "latex", "LaTeX", ".tex"},
    {ExportFormat::Text, "text", "Plain text", ".txt"},
    {ExportFormat::Python, "python", "Python function", ".py"},
    {ExportFormat::C, "c", "C function", ".c"},
    {ExportFormat::Fortran, "fortran", "Fortran function", ".f90"},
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

Export writeFormat(const Equation& equation, const RoundedModel& shown, const ExportOptions& options) {
    const Problem& problem = *equation.problem;
    switch (options.format) {
    case ExportFormat::Latex: return latexExport(equation, shown, options);
    case ExportFormat::Text: return withHazardAsNote(textExport(problem, shown.model.expression), shown);
    case ExportFormat::Python:
    case ExportFormat::C:
    case ExportFormat::Fortran:
    case ExportFormat::Matlab: return codeExport(equation, shown, options);
    case ExportFormat::Excel: return withHazardAsNote(excelExport(problem, shown, options.document), shown);
    case ExportFormat::Json: return {modelJson(equation, shown)};
    case ExportFormat::Report: return {htmlReport(equation, shown, options)};
    case ExportFormat::Figure: {
        const Drawing figure = drawFigure(ModelCurves(equation.study(), equation.average()), options.figure);
        return withHazardAsNote({toSvg(figure), {figure.description}}, shown);
    }
    }
    return {};
}

Export equationExport(const Equation& equation, const ExportOptions& options) {
    const bool forPeople = options.format == ExportFormat::Latex || options.format == ExportFormat::Report;
    const RoundedModel shown = shownModel(equation, forPeople ? options.digits : options.digits.value_or(0));
    Export result = writeFormat(equation, shown, options);
    if (!shown.cost.empty()) result.notes.insert(result.notes.begin(), shown.cost);
    return result;
}

Export targetsExport(const Project& project, const ExportOptions& options) {
    Export all;
    ExportedJson targets = ExportedJson::array();
    for (const Equation& equation : project.equations) {
        const Export one = equationExport(equation, options);
        if (options.format == ExportFormat::Json) targets.push_back(ExportedJson::parse(one.text));
        all.text += equation.problem->target.symbol + " = " + one.text;
        all.notes.insert(all.notes.end(), one.notes.begin(), one.notes.end());
    }
    if (options.format == ExportFormat::Json) all.text = jsonText({{"targets", std::move(targets)}});
    return all;
}

}  // namespace

std::span<const FormatInfo> exportFormats() {
    return formats;
}

bool canExport(const Project& project, ExportFormat format) {
    using enum ExportFormat;
    return project.isSingle() || format == Text || format == Json ||
           (project.dynamics && (format == Latex || format == Python || format == Matlab));
}

Export exportProject(const Project& project, const ExportOptions& options) {
    if (!canExport(project, options.format))
        throw InputError(
            project.dynamics
                ? "A system can be written as LaTeX, text, Python, MATLAB or JSON. For another format, choose one "
                  "state's equation."
                : "The project has several targets, which only JSON and text can hold together. Choose one target.");
    if (project.dynamics) return systemExport(project, options);
    return project.isSingle() ? equationExport(project.equations.front(), options) : targetsExport(project, options);
}

}  // namespace blockfit
