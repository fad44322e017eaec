#include "core/export/export.h"
#include "core/inference/predict.h"
#include "core/notation/print.h"
#include "core/project/equation.h"
#include "core/project/project_file.h"
#include "core/project/store/project_json.h"
#include "core/workbench/workbench.h"
#include "tests/fuzz/require.h"
#include "tests/support/zip_bytes.h"

using namespace blockfit;
using testing::require;

namespace {

/// A project with this manifest, and columns of four rows.
std::string projectAround(std::string manifest) {
    const double values[] = {1, 2, 3, 4};
    const std::string column(reinterpret_cast<const char*>(values), sizeof values);
    const std::uint32_t rows[] = {2, 0, 3, 1};
    return testing::zipBytes({{"project.json", std::move(manifest)},
                              {"training.u32", std::string(reinterpret_cast<const char*>(rows), sizeof rows)},
                              {"held_out.u32", ""},
                              {"input0.f64", column},
                              {"input1.f64", column},
                              {"target.f64", column},
                              {"weights.f64", column}});
}

void checkFormula(const Expression& expression, const Problem& problem) {
    for (const int variable : expression.variables())
        require(static_cast<std::size_t>(variable) < problem.inputs.size(), "a formula uses only the inputs");
    require(!toText(expression, problem.symbols()).empty(), "a formula can be printed");
}

/// A command may refuse a formula, but none may crash on it.
void runEveryCommand(const Equation& equation) {
    const auto attempt = [](const auto& command) {
        try {
            (void)command();
        } catch (const InputError&) {
            return;
        }
    };
    for (const FormatInfo& info : exportFormats()) attempt([&] { return exportProject({{equation}}, {info.format}); });
    Table table;
    table.lines = {1, 2, 3, 4};
    for (std::size_t i = 0; i < equation.problem->inputs.size(); ++i)
        table.columns.push_back(
            {.name = equation.problem->inputs[i].name, .values = equation.problem->samples.inputs[i]});
    if (equation.problem->samples.rows() == table.rows()) attempt([&] { return predict(equation, table); });
    const SearchOptions brief{.seconds = 1, .threads = 1, .maxEvaluations = 1};
    attempt([&] { return rankModels(*equation.problem, *equation.split, brief, equation.models()); });
    attempt([&] { return continued(equation, brief); });
}

}  // namespace

/// Input that starts with "{" is taken as the manifest, since the archive's checksums would otherwise keep mutations
/// from reaching it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::string bytes(reinterpret_cast<const char*>(data), size);
    if (bytes.starts_with('{')) bytes = projectAround(bytes);
    Equation equation;
    try {
        equation = openProjectBytes(bytes).equations.front();
    } catch (const InputError&) {
        return 0;
    }
    const Problem& problem = *equation.problem;
    require(problem.samples.inputs.size() == problem.inputs.size(), "a column for each input");
    if (equation.hasModel()) checkFormula(equation.model().expression, problem);
    for (const Model& model : equation.summary.front) checkFormula(model.expression, problem);
    for (const Model& model : equation.ownModels) checkFormula(model.expression, problem);
    for (const FactorReport& factor : equation.summary.factors)
        for (const Expression& runnerUp : factor.runnersUp) checkFormula(runnerUp, problem);
    if (equation.hasModel()) runEveryCommand(equation);
    const std::string saved = encodeEquation(equation);
    require(encodeEquation(openProjectBytes(projectAround(saved)).equations.front()) == saved,
            "what was opened can be saved and opened");
    return 0;
}
