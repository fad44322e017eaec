#include "core/view/short_list.h"

#include "core/inference/inspect.h"
#include "core/notation/print.h"
#include "core/view/bare_names.h"
#include "core/view/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace blockfit {

std::vector<ListedShape> shortListOf(const Equation& equation) {
    const Summary& summary = equation.summary;
    if (summary.front.empty() || (!summary.probability && summary.rivals.empty())) return {};
    std::vector<ListedShape> list{{summary.best(), summary.probability}};
    for (const Rival& rival : summary.rivals) {
        ListedShape shape{
            .model = rival.model, .probability = summary.probabilityOf(rival), .deviations = rival.deviations};
        for (int input = 0; input < std::ssize(rival.point); ++input)
            if (!std::isnan(rival.point[input])) shape.measureAt.emplace_back(input, rival.point[input]);
        list.push_back(std::move(shape));
    }
    for (ListedShape& shape : list)
        if (const std::optional<Law> law = lawOf(*equation.problem, shape.model.expression)) shape.law = law->name;
    return list;
}

std::optional<double> probabilityOfOthers(const Summary& summary) {
    if (!summary.probability) return {};
    double rest = 1 - *summary.probability;
    for (const Rival& rival : summary.rivals) rest -= summary.probabilityOf(rival).value_or(0);
    return std::max(0.0, rest);
}

std::optional<double> listedProbability(const Summary& summary, const Expression& formula) {
    if (!summary.front.empty() && summary.best().expression == formula) return summary.probability;
    for (const Rival& rival : summary.rivals)
        if (rival.model.expression == formula) return summary.probabilityOf(rival);
    return {};
}

std::vector<std::optional<double>> probabilitiesOf(const Summary& summary, std::span<const Model> models,
                                                   const Standings& standings) {
    constexpr double negligible = 0.001;
    const auto weightOf = [](const ModelStanding& standing) {
        return standing.meetsConstraints ? std::exp(-standing.natsBehind) : 0;
    };
    double total = 0;
    for (const ModelStanding& standing : standings.models) total += weightOf(standing);
    std::vector<std::optional<double>> probabilities;
    for (std::size_t i = 0; i < models.size(); ++i) {
        std::optional<double>& probability =
            probabilities.emplace_back(listedProbability(summary, models[i].expression));
        if (probability || i >= standings.models.size() || !(total > 0) || models.size() == 1) continue;
        if (const double share = weightOf(standings.models[i]) / total; !summary.probability || share < negligible)
            probability = share;
    }
    return probabilities;
}

std::string measureAtText(const ListedShape& shape, const Problem& problem, std::span<const std::string> names) {
    constexpr int placeDigits = 3;
    const std::vector<std::string> own = formulaNames(problem);
    if (names.empty()) names = own;
    std::vector<std::string> place;
    place.reserve(shape.measureAt.size());
    for (const auto& [input, value] : shape.measureAt)
        place.push_back(names[input] + " = " + valueText(value, problem.inputs[input], placeDigits));
    return place.empty() ? "" : listText(place);
}

std::string probabilitySentence(const Equation& equation) {
    const Summary& summary = equation.summary;
    const std::optional<double> own = listedProbability(summary, equation.model().expression);
    if (!own || (summary.finding == Finding::Exact && summary.rivals.empty())) return {};
    std::string text = "This shape has a probability of " + probabilityText(*own);
    if (!equation.modelIsRecommended())
        return text + ", and the recommended one " + probabilityText(summary.probability.value_or(0)) + '.';
    if (summary.rivals.empty()) return text + '.';
    const double others = probabilityOfOthers(summary).value_or(0);
    text += fmt::format("; {} {} {}, and all other shapes {}.", countText(summary.rivals.size(), "rival"),
                        summary.rivals.size() > 1 ? "share" : "has", probabilityText(1 - *own - others),
                        probabilityText(others));
    if (std::ranges::any_of(summary.rivals, [](const Rival& rival) { return rival.natsBehind < 0; }))
        text += " It is not the likeliest, but its predictions are nearest to the average of them all.";
    return text;
}

std::string measureSentence(const ListedShape& rival, const Problem& problem, std::span<const std::string> names) {
    constexpr double tellingDeviations = 2;
    constexpr double many = 10;
    if (rival.measureAt.empty()) return {};
    std::string text = fmt::format("A measurement near {} would best tell it from the recommended formula.",
                                   measureAtText(rival, problem, names));
    const double needed = std::pow(tellingDeviations / rival.deviations, 2);
    if (rival.deviations < tellingDeviations)
        text += fmt::format(" Even there they differ by only {} times the scatter, so it would take {}.",
                            numberText(rival.deviations, 2),
                            needed < many           ? "several"
                            : std::isfinite(needed) ? "some " + numberText(needed, 1)
                                                    : "very many");
    return text;
}

}  // namespace blockfit
