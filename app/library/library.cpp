#include "app/library/blockfit/blockfit.h"
#include "core/export/latex_export.h"
#include "core/export/outline.h"
#include "core/notation/latex.h"
#include "core/notation/print.h"
#include "core/problem/table_problem.h"
#include "core/table/table_reader.h"
#include "core/workbench/footing.h"
#include "core/workbench/wording.h"
#include "core/workbench/workbench.h"

#include "core/export/knowledge_outline.h"
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit::api {
namespace {

Table tableOf(const std::vector<Column>& columns) {
    if (columns.empty()) throw InputError("The table has no columns.");
    Table table;
    table.lines.resize(columns.front().values.size());
    std::iota(table.lines.begin(), table.lines.end(), 1U);
    for (const Column& column : columns) {
        if (column.name.empty() || std::ranges::count(columns, column.name, &Column::name) > 1)
            throw InputError("Each column needs a name of its own.");
        if (column.values.size() != table.rows())
            throw InputError("Column '" + column.name + "' differs in length from the first.");
        table.columns.push_back({.name = column.name, .values = column.values});
        std::ranges::replace_if(
            table.columns.back().values, [](double value) { return std::isinf(value); },
            std::numeric_limits<double>::quiet_NaN());
    }
    return table;
}

Formula formulaOf(const Model& model, const Errors& errors, const Problem& problem) {
    return {textForPrograms(model.expression, problem.symbols()), toLatex(model.expression, latexNames(problem)),
            model.expression.size(), errors.rmse, errors.r2};
}

Summary searchTable(const Table& table, const Options& options, const std::stop_token& stop) {
    TableProblem made = makeProblem(table, selectColumns(table, {.target = options.target}));
    const SearchOptions search{.seconds = options.seconds,
                               .threads = options.threads,
                               .seed = options.seed,
                               .maxEvaluations = options.maxEvaluations,
                               .heldOutShare = options.heldOutShare};
    const Project project =
        searched(startProject(std::make_shared<const Problem>(std::move(made.problem)), {}, search), stop);
    const Problem& problem = *project.problem;

    Summary summary{.best = formulaOf(project.model(), project.model().leading(), problem),
                    .exact = project.summary.finding == Finding::Exact,
                    .inputs = inputNames(problem),
                    .symbols = problem.symbols(),
                    .notes = std::move(made.notes)};
    const Footing footing(project.summary.front);
    for (const Model& model : project.summary.front)
        summary.front.push_back(formulaOf(model, footing.of(model), problem));
    for (std::string& note : outcomeSentences(project, shownModel(project, 0)))
        summary.notes.push_back(std::move(note));
    return summary;
}

}  // namespace

Summary discover(const std::vector<Column>& table, const Options& options, const std::stop_token& stop) try {
    return searchTable(tableOf(table), options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

Summary discoverInFile(const std::filesystem::path& file, const Options& options, const std::stop_token& stop) try {
    return searchTable(readTableFile(file), options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

}  // namespace blockfit::api
