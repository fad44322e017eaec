#include "app/library/blockfit/blockfit.h"
#include "app/library/columns.h"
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
#include "core/formula/groups.h"
#include "core/score/constraints.h"
#include "core/workbench/knowledge_words.h"
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit::api {
namespace {

Formula formulaOf(const Model& model, const Errors& errors, const Problem& problem) {
    return {textForPrograms(model.expression, problem.symbols()), toLatex(model.expression, latexNames(problem)),
            model.expression.size(), errors.rmse, errors.r2};
}

blockfit::Knowledge knowledgeOf(const Knowledge& said, const Problem& problem) {
    blockfit::Knowledge known;
    for (const auto& [word, value] : said) {
        const auto meaning = std::ranges::find(knowledgeWords(), word, &KnowledgeWord::word);
        if (meaning != knowledgeWords().end())
            meaning->apply(known, value);
        else if (word == "from")
            std::ranges::copy(guessesFrom(openProject(value), problem), std::back_inserter(known.guesses));
        else if (word != "group")
            throw InputError("'" + word + "' is no kind of knowledge.");
    }
    return known;
}

Findings findingsOf(const Project& project, Summary summary) {
    const Problem& problem = *project.problem;
    const Expression& formula = project.model().expression;
    Findings findings{.summary = std::move(summary),
                      .law = lawOf(problem, formula).value_or(Law()).name,
                      .unmet = Constraints(problem).unmetBy(formula)};
    const std::vector<std::string>& labels = problem.inputs.back().groups;
    for (std::size_t group = 0; group < labels.size(); ++group)
        findings.groups.emplace_back(labels[group], textForPrograms(inGroup(formula, group), problem.symbols()));
    for (const ConstantInfo& each : parametersAmong(constantsOf(project.study(), project.draftInHand()))) {
        if (each.byGroup.empty())
            findings.parameters.push_back({each.name, {}, each.value, each.standardError, each.unit});
        for (std::size_t group = 0; group < each.byGroup.size(); ++group)
            findings.parameters.push_back(
                {each.name, labels[group], each.byGroup[group].value, each.byGroup[group].standardError, each.unit});
    }
    return findings;
}

Findings searchTable(Table table, const Knowledge& knowledge, const Options& options, const std::stop_token& stop) {
    ColumnChoices columns{.target = options.target};
    for (const auto& [word, value] : knowledge)
        if (word == "group") columns.group = value;
    table = withChosenDates(std::move(table), columns);
    TableProblem made = makeProblem(table, selectColumns(table, columns));
    blockfit::Knowledge known = knowledgeOf(knowledge, made.problem);
    const SearchOptions search{.seconds = options.seconds,
                               .threads = options.threads,
                               .seed = options.seed,
                               .maxEvaluations = options.maxEvaluations,
                               .heldOutShare = options.heldOutShare};
    const Project project =
        searched(startProject(std::make_shared<const Problem>(withKnowledge(std::move(made.problem), std::move(known))),
                              {}, search),
                 stop);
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
    return findingsOf(project, std::move(summary));
}

}  // namespace

Findings discoverKnowing(const std::vector<Column>& table, const Knowledge& knowledge, const Options& options,
                         const std::stop_token& stop) try {
    return searchTable(tableOf(table), knowledge, options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

Findings discoverInFileKnowing(const std::filesystem::path& file, const Knowledge& knowledge, const Options& options,
                               const std::stop_token& stop) try {
    return searchTable(readTableFile(file), knowledge, options, stop);
} catch (const InputError& error) {
    throw std::invalid_argument(error.what());
}

Summary discover(const std::vector<Column>& table, const Options& options, const std::stop_token& stop) {
    return discoverKnowing(table, {}, options, stop).summary;
}

Summary discoverInFile(const std::filesystem::path& file, const Options& options, const std::stop_token& stop) {
    return discoverInFileKnowing(file, {}, options, stop).summary;
}

}  // namespace blockfit::api
