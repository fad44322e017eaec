#include "core/export/program_outline.h"

#include "core/base/code_points.h"
#include "core/export/knowledge_outline.h"
#include "core/export/latex_export.h"
#include "core/inference/footing.h"
#include "core/notation/latex.h"
#include "core/view/short_list.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit {

FormulaOutline formulaOutline(const Model& model, const Problem& problem) {
    return {textForPrograms(model.expression, problem.symbols()), toLatex(model.expression, latexNames(problem)),
            model.expression.size(), model.leading()};
}

std::vector<FormulaOutline> frontOutline(const Equation& equation) {
    const Footing footing(equation.summary.front);
    std::vector<FormulaOutline> front;
    for (const Model& model : equation.summary.front)
        front.emplace_back(formulaOutline(model, *equation.problem)).errors = footing.of(model);
    return front;
}

std::vector<ShapeOutline> shortListOutline(const Equation& equation) {
    const Problem& problem = *equation.problem;
    const std::vector<ListedShape> list = shortListOf(equation);
    std::vector<Model> models;
    std::ranges::transform(list, std::back_inserter(models), &ListedShape::model);
    const Footing footing(models);
    std::vector<ShapeOutline> shapes;
    for (const ListedShape& each : list) {
        ShapeOutline shape{
            formulaOutline(each.model, problem), each.probability.value_or(NAN), each.law, {}, each.deviations};
        shape.formula.errors = footing.of(each.model);
        for (const auto& [input, value] : each.measureAt)
            shape.measureAt.emplace_back(problem.inputs[input].name, value);
        shapes.push_back(std::move(shape));
    }
    return shapes;
}

std::vector<Estimate> namedEstimates(const Equation& equation) {
    std::vector<Estimate> numbers = estimatesOf(equation.study(), equation.draftInHand()).numbers;
    std::erase_if(numbers, [](const Estimate& number) { return number.name.empty(); });
    return numbers;
}

ExportFormat exportFormatNamed(std::string_view name) {
    for (const FormatInfo& info : exportFormats())
        if (info.name == name) return info.format;
    throw InputError(fmt::format("{} is not one of {}.", inQuotes(name), exportFormatNames()));
}

std::string exportFormatNames() {
    std::vector<std::string_view> names;
    for (const FormatInfo& info : exportFormats()) names.push_back(info.name);
    return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace blockfit
