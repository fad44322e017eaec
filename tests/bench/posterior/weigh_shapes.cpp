// For fit.py: searches each table on standard input, a JSON object to a line, and prints the shapes of its posterior.
// Each has its log probability, the slopes of that by the settings, and whether it is the table's true shape.

#include "core/base/parallel.h"
#include "core/fit/likelihood/fit.h"
#include "core/form/convert.h"
#include "core/notation/print.h"
#include "core/score/posterior.h"
#include "core/score/prior.h"
#include "core/search/run.h"

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

using namespace blockfit;
using Json = nlohmann::json;

namespace {

const std::initializer_list<std::pair<const char*, double PosteriorSettings::*>> allSettings = {
// NOLINTNEXTLINE(cppcoreguidelines-macro-usage)
#define SETTING(name, value) {#name, &PosteriorSettings::name},
#include "core/score/settings.inc"
#undef SETTING
};

Variable variableOf(const std::string& name, const std::vector<double>& values) {
    return {name, name, std::ranges::min(values), std::ranges::max(values)};
}

Problem problemOf(const Json& table) {
    Problem problem;
    problem.samples = {table.at("inputs").get<Columns>(), table.at("target").get<std::vector<double>>()};
    for (std::size_t i = 0; i < problem.samples.inputs.size(); ++i)
        problem.inputs.push_back(variableOf(table.at("names").at(i), problem.samples.inputs[i]));
    problem.target = variableOf(table.at("names").back(), problem.samples.target);
    return problem;
}

/// Whether it meets the noise-free values once it is refitted to them, with no constant to spare.
bool isTrue(const Ranked& model, const Json& table, const Objective& objective) {
    constexpr double rounding = 1e-7;
    if (!table.contains("truth") || model.constants > table.at("constants")) return false;
    const Samples clean{table.at("probes").get<Columns>(), table.at("truth").get<std::vector<double>>()};
    const Expression freed =
        model.isNamedLaw ? model.expression : objective.origins().inInputs(toExpression(withScalesFree(model.form)));
    const Fit fit = fitLeastSquares(freed, clean, {.maxIterations = 200, .tolerance = 1e-14});
    return std::sqrt(fit.rss() / static_cast<double>(clean.rows())) < rounding * rootMeanSquareOf(clean.target);
}

Json shapesOf(Run& run, const Json& table) {
    constexpr std::size_t mostShapes = 40;
    constexpr double step = 0.1;
    const Objective& objective = run.archive().objective();
    const Posterior posterior(run.archive().contenders(), objective);
    const std::vector<const Posterior::Shape*> listed = posterior.shortList();
    const std::span shapes = std::span(posterior.shapes()).first(std::min(mostShapes, posterior.shapes().size()));
    Json all = Json::array();
    for (const Posterior::Shape& shape : shapes)
        all.push_back({{"formula", toText(shape.formula->expression, run.problem().symbols())},
                       {"probability", shape.probability},
                       {"prior", shape.formula->prior},
                       {"recommended", &shape == &posterior.recommended()},
                       {"listed", std::ranges::count(listed, &shape) > 0},
                       {"true", isTrue(*shape.formula, table, objective)}});
    for (const auto& [name, setting] : allSettings) {
        PosteriorSettings moved = objective.settings();
        moved.*setting += step;
        const Objective other(run.samples(), InputRanges(run.problem().samples.inputs), {}, objective.assumptions(),
                              moved);
        for (std::size_t i = 0; i < shapes.size(); ++i) {
            const Ranked& model = *shapes[i].formula;
            const Ranked before = objective.ranked(model.form, objective.origins().inShifted(model.expression), {});
            const Ranked after = other.ranked(model.form, objective.origins().inShifted(model.expression), {});
            all[i]["slopes"][name] = (before.length() - after.length()) / step / run.archive().best().temperature;
        }
    }
    return all;
}

}  // namespace

int main() try {
    for (std::string line; std::getline(std::cin, line);) {
        const Json table = Json::parse(line);
        const Problem problem = problemOf(table);
        const SearchOptions options{.seconds = 60, .threads = 1, .maxEvaluations = table.at("evaluations")};
        const RowSplit split = splitFor(problem, options);
        Run run(problem, split, options, {}, {});
        withThreads(1, [&] {
            run.search();
            (void)run.finish();
        });
        std::cout << shapesOf(run, table) << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
