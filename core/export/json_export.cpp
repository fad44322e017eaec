#include "core/export/json_export.h"

#include "core/export/json_parts.h"
#include "core/export/knowledge_outline.h"
#include "core/export/latex_export.h"
#include "core/export/validation_outline.h"
#include "core/formula/groups.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/project/store/keywords.h"
#include "core/score/constraints.h"
#include "core/table/recipe_steps.h"
#include "core/view/fit_wording.h"
#include "core/view/short_list.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

using Symbols = std::vector<std::string>;

Symbols symbolsAt(const std::vector<int>& variables, const Symbols& symbols) {
    Symbols chosen;
    chosen.reserve(variables.size());
    for (const int variable : variables) chosen.push_back(symbols[variable]);
    return chosen;
}

ExportedJson toleranceJson(const std::optional<WorstError>& worst, const Symbols& symbols) {
    if (!worst) return {};
    ExportedJson where = ExportedJson::object();
    for (std::size_t input = 0; input < worst->where.size(); ++input) where[symbols[input]] = worst->where[input];
    return {{"met", worst->met()},
            {"max_error", worst->overall},
            {"asked", worst->tolerance.size},
            {"relative", worst->tolerance.relative},
            {"on_rows", worst->onRows},
            {"check", worstErrorCheckWords[static_cast<std::size_t>(worst->check)]},
            {"points", worst->points},
            {"where", std::move(where)}};
}

ExportedJson frontEntry(const Model& model, const Symbols& symbols) {
    return {{"expression", textForPrograms(model.expression, symbols)},
            {"size", model.expression.size()},
            {"expected_error", expectedJson(model.expected)},
            {"all_rows", errorsJson(model.overall())},
            {"training", errorsJson(model.training)},
            {"held_out", errorsJson(model.heldOut)},
            {"tolerance", toleranceJson(model.worst, symbols)},
            {"source", model.source.text()}};
}

ExportedJson variableJson(const Variable& variable) {
    return {{"symbol", variable.symbol},
            {"column", variable.name},
            {"min", variable.min},
            {"max", variable.max},
            {"unit", variable.unit.empty() ? ExportedJson() : ExportedJson(variable.unit)},
            {"origin", variable.time ? ExportedJson(dateText(0, *variable.time)) : ExportedJson()}};
}

void orderByVariables(Part& part) {
    std::ranges::stable_sort(part.children, {}, &Part::variables);
    for (Part& child : part.children) orderByVariables(child);
}

ExportedJson treeJson(const Part& part, const Symbols& symbols) {
    ExportedJson children = ExportedJson::array();
    for (const Part& child : part.children) children.push_back(treeJson(child, symbols));
    return {{"kind", partKindWords[static_cast<std::size_t>(part.kind)]},
            {"expression", textForPrograms(part.expression, symbols)},
            {"variables", symbolsAt(part.variables, symbols)},
            {"shared", symbolsAt(part.shared, symbols)},
            {"children", std::move(children)}};
}

ExportedJson blocksJson(const Part& tree, const Symbols& symbols) {
    ExportedJson blocks = ExportedJson::array();
    for (const Part& block : tree.children) {
        ExportedJson factors = ExportedJson::array();
        for (const Part& factor : block.children) factors.push_back(symbolsAt(factor.variables, symbols));
        blocks.push_back(std::move(factors));
    }
    return blocks;
}

ExportedJson textOrNull(const std::string& sentence) {
    return sentence.empty() ? ExportedJson() : ExportedJson(sentence);
}

ExportedJson numberOrNull(std::optional<double> number) {
    return number ? ExportedJson(*number) : ExportedJson();
}

ExportedJson rivalsJson(const Equation& equation, const Symbols& symbols) {
    const std::vector<ListedShape> list = shortListOf(equation);
    ExportedJson rivals = ExportedJson::array();
    for (std::size_t i = 1; i < list.size(); ++i) {
        ExportedJson json = frontEntry(list[i].model, symbols);
        json["probability"] = numberOrNull(list[i].probability);
        json["law"] = textOrNull(list[i].law);
        json["nats_behind"] = equation.summary.rivals[i - 1].natsBehind;
        json["measure_at"] = ExportedJson::object();
        for (const auto& [input, value] : list[i].measureAt) json["measure_at"][symbols[input]] = value;
        json["deviations"] = list[i].deviations;
        rivals.push_back(std::move(json));
    }
    return rivals;
}

ExportedJson describeValidation(const Equation& equation, const Validation& validation) {
    const std::vector<std::size_t> shapes = foldShapes(equation, validation);
    const Symbols symbols = equation.problem->symbols();
    ExportedJson folds = ExportedJson::array();
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        const ValidatedFold& fold = validation.folds[i];
        folds.push_back({{"groups", fold.groups},
                         {"expression", textForPrograms(fold.formula, symbols)},
                         {"errors", errorsJson(fold.errors)},
                         {"shape", shapes[i]}});
    }
    return {{"errors", errorsJson(validation.errors)},
            {"same_shape", std::ranges::count(shapes, 0U)},
            {"scheme", schemeWords[static_cast<std::size_t>(validation.scheme)]},
            {"column", textOrNull(validation.column)},
            {"planned", validation.planned},
            {"stopped", validation.folds.size() < validation.planned},
            {"seconds", validation.seconds},
            {"folds", std::move(folds)}};
}

ExportedJson estimateJson(const Estimate& estimate) {
    constexpr std::string_view states[] = {"fitted",       "fixed",         "at_bound", "locked",
                                           "undetermined", "places_a_jump", "fitted"};
    ExportedJson json = {{"value", estimate.value},
                         {"stderr", estimate.standardError},
                         {"state", states[static_cast<int>(estimate.state)]}};
    if (estimate.hasError()) json["interval"] = {estimate.value - estimate.reach, estimate.value + estimate.reach};
    if (estimate.betweenSd) json["between_sd"] = *estimate.betweenSd;
    return json;
}

/// The keys that depend on what is known of the problem.
void addParameters(ExportedJson& json, const Problem& problem, const Expression& formula, const Estimates& estimates) {
    const std::optional<Law> law = lawOf(problem, formula);
    json["law"] = law ? ExportedJson(law->name) : ExportedJson();
    json["unmet"] = Constraints(problem).unmetBy(formula);
    json["parameters"] = ExportedJson::object();
    const std::optional<int> group = problem.groupInput();
    const Symbols symbols = problem.symbols();
    ExportedJson groups;
    for (std::size_t number = 0; group && number < problem.inputs[*group].groups.size(); ++number)
        groups.push_back({{"label", problem.inputs[*group].groups[number]},
                          {"expression", textForPrograms(inGroup(formula, number), symbols)},
                          {"parameters", ExportedJson::object()}});
    std::size_t next = 0;
    for (const Estimate& estimate : estimates.byName()) {
        ExportedJson& entry = json["parameters"][estimate.name];
        if (estimate.group)
            groups[next++ % groups.size()]["parameters"][estimate.name] = estimateJson(estimate);
        else
            entry = estimateJson(estimate);
        if (estimate.isByGroup()) entry["by_group"] = true;
        if (!estimate.unit.empty()) entry["unit"] = estimate.unit;
        if (!estimate.meaning.empty()) entry["meaning"] = estimate.meaning;
    }
    if (group) json["groups"] = std::move(groups);
}

void addScatter(ExportedJson& json, const Model& model, const GoodnessOfFit& scatter) {
    constexpr std::string_view bases[] = {"residuals", "stated", "widened"};
    const bool isStated = scatter.basis != GoodnessOfFit::Basis::Residuals;
    json["standard_errors"] = bases[static_cast<int>(scatter.basis)];
    json["chi_square"] = isStated ? ExportedJson(scatter.chiSquare) : ExportedJson();
    const bool isWhole = scatter.freedom == std::round(scatter.freedom);
    json["degrees_of_freedom"] = isWhole ? ExportedJson(std::lround(scatter.freedom)) : ExportedJson(scatter.freedom);
    json["censored_rows"] = scatter.censoredRows;
    json["ceiling"] = model.noise.ceiling;
}

ExportedJson noiseJson(const NoiseEstimate& noise) {
    return {{"absolute", noise.exact ? 0 : noise.absolute},
            {"relative", noise.exact ? 0 : noise.relative},
            {"outliers", noise.outliers},
            {"kind", noiseKindWords()[static_cast<std::size_t>(noise.kind)]}};
}

/// The keys that a search and a fit share.
ExportedJson describeModel(const Equation& equation, const RoundedModel& shown, const Estimates& estimates) {
    const Model& model = shown.model;
    const Problem& problem = *equation.problem;
    ExportedJson json = frontEntry(model, problem.symbols());
    json["latex"] = toLatex(model.expression, latexNames(problem));
    json["target"] = variableJson(problem.target);
    json["variables"] = ExportedJson::array();
    for (const Variable& input : problem.inputs) json["variables"].push_back(variableJson(input));
    json["recipe"] = recipeSentences(problem.recipe);
    json["rows"] = problem.samples.rows();
    json["hazard"] = textOrNull(shown.hazard);
    json["outliers"] = ExportedJson::array();
    for (const std::uint32_t row : outlierRows(equation.model().expression, model.noise, problem.samples))
        json["outliers"].push_back(problem.lineOf(row));
    addParameters(json, problem, model.expression, estimates);
    addScatter(json, model, estimates.scatter);
    if (model.worst) json["standard_errors"] = json["degrees_of_freedom"] = nullptr;
    return json;
}

}  // namespace

std::string modelJson(const Equation& equation, const RoundedModel& shown) {
    const Model& model = shown.model;
    const Summary& summary = equation.summary;
    const Symbols symbols = equation.problem->symbols();
    ExportedJson json = describeModel(equation, shown, estimatesOf(equation.study(), Draft{model}));

    Part tree = decomposeByTerms(model.expression);
    orderByVariables(tree);
    json["blocks"] = blocksJson(tree, symbols);
    json["tree"] = treeJson(tree, symbols);
    const std::vector<int> used = model.expression.variables();
    json["idle"] = ExportedJson::array();
    for (std::size_t i = 0; i < symbols.size(); ++i)
        if (!std::ranges::binary_search(used, static_cast<int>(i))) json["idle"].push_back(symbols[i]);

    json["finding"] = nullptr;
    json["grounds"] = nullptr;
    json["noise"] = nullptr;
    json["probability"] = numberOrNull(listedProbability(summary, equation.model().expression));
    json["rivals"] = ExportedJson::array();
    json["probability_of_others"] = nullptr;
    if (equation.modelIsRecommended()) {
        json["finding"] = findingWords[static_cast<std::size_t>(summary.finding)];
        json["grounds"] = textOrNull(summary.grounds);
        json["rivals"] = rivalsJson(equation, symbols);
        json["probability_of_others"] = numberOrNull(probabilityOfOthers(summary));
        if (!model.worst) json["noise"] = noiseJson(summary.best().noise);
    }
    json["front"] = ExportedJson::array();
    for (const Model& member : summary.front) json["front"].push_back(frontEntry(member, symbols));
    json["recommended"] = summary.front.empty() ? ExportedJson() : ExportedJson(summary.recommended);
    json["stop_reason"] = stopWords[static_cast<std::size_t>(summary.stopReason)];
    json["evaluations"] = summary.evaluations;
    json["seconds"] = {{"detect", summary.seconds.detect},
                       {"model", summary.seconds.model},
                       {"assemble", summary.seconds.assemble},
                       {"total", summary.seconds.total}};
    json["validation"] = equation.validation ? describeValidation(equation, *equation.validation) : ExportedJson();
    json["notes"] = aboutTheSearch(equation, summary.notes);
    return jsonText(json);
}

std::string modelJson(const Equation& equation) {
    return modelJson(equation, shownModel(equation, 0));
}

std::string validationJson(const Equation& equation, const Validation& validation) {
    return jsonText(describeValidation(equation, validation));
}

std::string fitJson(const OwnFit& own) {
    const auto& [equation, fit, estimates] = own;
    ExportedJson json = describeModel(equation, shownModel(equation, 0), estimates);
    json["noise"] = noiseJson(fit.noise);
    json["rss"] = estimates.scatter.chiSquare;
    json["converged"] = fit.converged;
    std::vector<std::string> notes = fitNotes(own);
    std::ranges::move(estimateWarnings(equation.model(), estimates), std::back_inserter(notes));
    std::ranges::move(likelihoodSentences(*equation.problem, equation.model(), estimates, true),
                      std::back_inserter(notes));
    json["notes"] = notes;
    return jsonText(json);
}

}  // namespace blockfit
