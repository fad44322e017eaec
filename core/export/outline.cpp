#include "core/export/outline.h"

#include "core/notation/print.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include "core/score/poles.h"
#include <algorithm>

namespace blockfit {

RoundedModel shownModel(const Project& project, std::optional<int> digits) {
    const Model& model = project.model();
    const Samples& samples = project.problem->samples;
    if (!digits) digits = faithfulDigits(model.expression, samples);
    if (roundedConstants(model.expression, *digits) == model.expression) return {model};
    return roundModel(model, *digits, samples, *project.split);
}

std::vector<ShownMember> shownFront(const Project& project) {
    const Samples& samples = project.problem->samples;
    std::vector<std::uint32_t> heldOut = project.split->heldOut;
    std::ranges::sort(heldOut);
    const Samples heldOutRows = samples.select(heldOut);
    const Samples& tested = heldOut.empty() ? samples : heldOutRows;
    const RowSplit all = splitRows(tested.rows(), 0, 0);
    std::vector<ShownMember> front;
    front.reserve(project.summary.front.size());
    for (const Model& model : project.summary.front) {
        const Expression rounded = roundedConstants(model.expression, faithfulDigits(model.expression, samples));
        front.push_back({rounded, measureModel(rounded, tested, all, {}).training});
    }
    return front;
}

std::vector<std::string> outcomeSentences(const Project& project, const RoundedModel& shown) {
    const Summary& summary = project.summary;
    std::vector<std::string> sentences;
    if (project.modelIsRecommended())
        sentences = {findingSentence(summary.finding), summary.grounds, noiseSentence(summary, *project.problem)};
    if (!shown.model.expression.variables().empty())
        sentences.push_back(idleSentence(shown.model.expression, *project.problem));
    sentences.push_back(hazardSentence(shown.model.expression, project.problem->samples));
    sentences.push_back(stopSentence(summary.stopReason));
    sentences.insert(sentences.end(), summary.notes.begin(), summary.notes.end());
    if (shown.costly) sentences.push_back(shown.cost);
    std::erase(sentences, "");
    return sentences;
}

TextTable errorTable(const Model& model) {
    TextTable table{{"", "Rows", "RMS error", "Largest error", "R²"}};
    for (const auto& [title, errors] : {std::pair("Training", model.training), std::pair("Held out", model.heldOut)}) {
        if (errors.rows == 0) continue;
        table.push_back({title, std::to_string(errors.rows), errorText(errors.rmse), errorText(errors.maxError),
                         r2Text(errors.r2)});
    }
    return table;
}

TextTable frontTable(const Project& project, std::span<const ShownMember> front) {
    const std::vector<std::string> names = formulaNames(*project.problem);
    TextTable table{{"Model", "Size", project.model().heldOut.rows > 0 ? "Held-out RMS" : "RMS error", "Formula"}};
    for (std::size_t i = 0; i < front.size(); ++i) {
        const bool chosen = project.summary.front[i].expression == project.model().expression;
        table.push_back({fmt::format("{}{}", i + 1, chosen ? " *" : ""), std::to_string(front[i].expression.size()),
                         errorText(front[i].errors.rmse), toText(front[i].expression, names, {Dialect::Readable})});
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
