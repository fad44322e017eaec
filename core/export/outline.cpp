#include "core/export/outline.h"

#include "core/export/knowledge_outline.h"
#include "core/inference/footing.h"
#include "core/notation/print.h"
#include "core/score/worst_case.h"
#include "core/view/bare_names.h"
#include "core/view/fit_wording.h"
#include "core/view/short_list.h"
#include "core/view/tolerance_wording.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>

namespace blockfit {
namespace {

std::string listedFormula(const ListedShape& shape, const Problem& problem) {
    return toText(shape.model.expression, formulaNames(problem),
                  {Dialect::Readable, faithfulDigits(shape.model, problem.samples)});
}

/// An error that tests only the constants is lower than one that tests the search too, whichever formula is better.
std::string likeWithLikeSentence(const Equation& equation) {
    const ExpectedError& own = equation.model().expected;
    if (!equation.errorIsOnAnotherBasis() || own.basis != ErrorBasis::Constants) return {};
    const Model& best = equation.summary.best();
    const ExpectedError same =
        leaveOneOutError(best, equation.problem->samples.select(equation.split->firstRows(own.errors.rows),
                                                                best.expression.variables()));
    const std::string lead =
        fmt::format("That cannot be compared with the recommended model's {}", errorName(best.expected.basis));
    if (same.basis == ErrorBasis::None) return lead + '.';
    return fmt::format("{}: its {} is {}.", lead, errorName(same.basis), errorText(same.errors.rmse));
}

/// An approximation has no noise, so nothing is said of estimates, predictions or probabilities.
std::vector<std::string> toleranceClaims(const Equation& equation, const RoundedModel& shown, const WorstError& worst) {
    std::vector<std::string> sentences{toleranceSentence(worst), checkSentences(worst, *equation.problem)};
    if (equation.modelIsRecommended() && equation.summary.finding == Finding::Exact)
        sentences.push_back(findingSentence(Finding::Exact));
    if (equation.modelIsRecommended() && !equation.model().worst.value_or(worst).met())
        sentences.emplace_back("This is the closest formula that was found.");
    std::ranges::move(knowledgeSentences(*equation.problem, shown.model.expression), std::back_inserter(sentences));
    if (!shown.hazard.empty()) sentences.push_back(shown.hazard);
    return sentences;
}

}  // namespace

TextTable withoutEmptyColumns(TextTable table) {
    for (auto column = std::ssize(table.front()); column-- > 0;)
        if (std::all_of(table.begin() + 1, table.end(), [column](const auto& row) { return row[column].empty(); }))
            for (auto& row : table) row.erase(row.begin() + column);
    return table;
}

RoundedModel shownModel(const Equation& equation, std::optional<int> digits) {
    const Model& model = equation.model();
    const Samples& samples = equation.problem->samples;
    RoundedModel shown = roundModel(model, digits ? *digits : faithfulDigits(model, samples), samples, *equation.split);
    if (equation.problem->knowledge.tolerance && !shown.model.worst)
        shown.model.worst = WorstCase(*equation.problem).of(shown.model.expression);
    return shown;
}

std::vector<Model> shownFront(const Equation& equation) {
    return roundedFaithfully(equation.summary.front, equation.problem->samples, *equation.split);
}

std::vector<std::string> claimSentences(const Equation& equation, const RoundedModel& shown,
                                        const Estimates* estimates) {
    const Problem& problem = *equation.problem;
    const Model& model = equation.model();
    if (shown.model.worst) return toleranceClaims(equation, shown, *shown.model.worst);
    const Estimates own = estimates == nullptr ? estimatesOf(equation.study(), equation.draftInHand()) : Estimates();
    if (estimates == nullptr) estimates = &own;
    std::vector<std::string> sentences{lawSentence(problem, model.expression, estimates->numbers)};
    std::ranges::move(estimateWarnings(model, *estimates), std::back_inserter(sentences));
    std::ranges::move(likelihoodSentences(problem, model, *estimates,
                                          equation.summary.front.empty() || model.source == Source::TypedFormula),
                      std::back_inserter(sentences));
    sentences.insert(sentences.end(), {errorSentence(shown.model, &problem), likeWithLikeSentence(equation)});
    if (equation.modelIsRecommended())
        sentences.insert(sentences.end(), {findingSentence(equation.summary.finding), equation.summary.grounds});
    sentences.push_back(probabilitySentence(equation));
    std::ranges::move(knowledgeSentences(*equation.problem, shown.model.expression), std::back_inserter(sentences));
    sentences.insert(sentences.end(), {shown.hazard, outlierSentence(equation.model(), *equation.problem)});
    std::erase(sentences, "");
    return sentences;
}

std::vector<std::string> outcomeSentences(const Equation& equation, const RoundedModel& shown,
                                          const Estimates* estimates) {
    const Summary& summary = equation.summary;
    const Problem& problem = *equation.problem;
    std::vector<std::string> sentences = claimSentences(equation, shown, estimates);
    sentences.push_back(unitsSentence(shown.model.expression, problem));
    if (equation.modelIsRecommended() && equation.model().source != Source::TypedFormula && !shown.model.worst)
        sentences.push_back(noiseSentence(summary.best().noise, problem, summary.finding == Finding::WithinNoise));
    if (!shown.model.expression.variables().empty()) sentences.push_back(idleSentence(shown.model.expression, problem));
    if (shown.costly && !shown.model.worst) sentences.push_back(shown.cost);
    std::vector<std::string> notes = summary.notes;
    notes.push_back(stopSentence(summary.stopReason));
    for (std::string& note : aboutTheSearch(equation, std::move(notes))) sentences.push_back(std::move(note));
    std::erase(sentences, "");
    return sentences;
}

std::vector<std::string> rivalSentences(const Equation& equation) {
    if (!equation.modelIsRecommended()) return {};
    const Problem& problem = *equation.problem;
    const std::vector<ListedShape> list = shortListOf(equation);
    std::vector<std::string> sentences;
    for (std::size_t i = 1; i < list.size(); ++i) {
        const ListedShape& rival = list[i];
        const std::string measure = measureSentence(rival, problem);
        sentences.push_back(
            fmt::format("A rival{} is {}{}.{}{}",
                        rival.probability ? ", with a probability of " + probabilityText(*rival.probability) + "," : "",
                        listedFormula(rival, problem), rival.law.empty() ? "" : " (" + rival.law + ")",
                        measure.empty() ? "" : " ", measure));
    }
    return sentences;
}

TextTable shortListTable(const Equation& equation) {
    if (!equation.modelIsRecommended() || equation.summary.rivals.empty()) return {};
    const Problem& problem = *equation.problem;
    TextTable table{{"Probability", "Formula", "Law", "To tell it from *, measure at", "Gap there"}};
    for (const ListedShape& shape : shortListOf(equation)) {
        const std::string probability = shape.probability ? probabilityText(*shape.probability) : "–";
        table.push_back({probability + (table.size() == 1 ? " *" : ""), listedFormula(shape, problem), shape.law,
                         measureAtText(shape, problem),
                         shape.measureAt.empty() ? "" : numberText(shape.deviations, 2) + " SD"});
    }
    if (const std::optional<double> others = probabilityOfOthers(equation.summary))
        table.push_back({probabilityText(*others), "All other shapes", "", "", ""});
    return withoutEmptyColumns(std::move(table));
}

std::vector<std::string> aboutTheSearch(const Equation& equation, std::vector<std::string> sentences) {
    std::erase(sentences, "");
    if (!sentences.empty() && !equation.summary.front.empty() && !equation.modelIsRecommended())
        sentences.insert(sentences.begin(), "What follows is about the search and the model that it recommended, "
                                            "which is not this one.");
    return sentences;
}

std::vector<std::pair<std::string, Errors>> titledErrors(const Model& model) {
    std::vector<std::pair<std::string, Errors>> errors;
    switch (model.expected.basis) {
    case ErrorBasis::HeldOut: errors.emplace_back("Held out", model.expected.errors); break;
    case ErrorBasis::Folds: errors.emplace_back("Cross-validated", model.expected.errors); break;
    case ErrorBasis::Constants: errors.emplace_back("Leave-one-out", model.expected.errors); break;
    case ErrorBasis::None:
    case ErrorBasis::Exact: break;
    }
    errors.emplace_back("On all rows, as fitted", model.overall());
    return errors;
}

TextTable errorTable(const Model& model) {
    TextTable table{{"", "Rows", "RMSE", "Largest error", "R²"}};
    for (const auto& [title, errors] : titledErrors(model))
        table.push_back({title, std::to_string(errors.rows), errorText(errors.rmse), errorText(errors.maxError),
                         r2Text(errors.r2)});
    return table;
}

TextTable frontTable(const Equation& equation, std::span<const Model> front) {
    const std::vector<std::string> names = formulaNames(*equation.problem);
    const Footing footing(front);
    const bool byWorst = std::ranges::all_of(front, [](const Model& model) { return model.worst.has_value(); });
    TextTable table{{"Model", "Size", byWorst ? "Worst error" : fmt::format("RMSE on {}", footing.rows()), "Formula"}};
    for (std::size_t i = 0; i < front.size(); ++i) {
        const bool chosen = equation.summary.front[i].expression == equation.model().expression;
        const std::optional<WorstError>& worst = front[i].worst;
        table.push_back(
            {fmt::format("{}{}", i + 1, chosen ? " *" : ""), std::to_string(front[i].expression.size()),
             byWorst && worst ? worstErrorText(worst->overall, worst->tolerance) : errorText(footing.of(front[i]).rmse),
             toText(front[i].expression, names, {Dialect::Readable})});
    }
    return table;
}

std::string partTitle(const Part& part, std::span<const std::string> names) {
    const auto listed = [names](const std::vector<int>& variables) {
        std::string text;
        for (const int variable : variables) text += (text.empty() ? "" : ", ") + names[variable];
        return text;
    };
    std::string title = (part.kind == PartKind::Block ? "Block in " : "Factor in ") + listed(part.variables);
    if (part.shared.empty()) return title;
    return title + (part.shared == part.variables ? " (shared)" : " (shares " + listed(part.shared) + ")");
}

}  // namespace blockfit
