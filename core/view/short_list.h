#pragma once

#include "core/inference/compare.h"
#include "core/project/equation.h"

// The likely shapes of a search, the same wherever they are shown. Probabilities are among the formulas that it tried.

namespace blockfit {

/// The recommended shape, or a rival.
struct ListedShape {
    Model model;
    std::optional<double> probability;  ///< None in a project of format 2.
    std::string law;                    ///< Its name, if it is one.
    /// The inputs, each after its index, at which a new row would best tell a rival from the recommended shape.
    std::vector<std::pair<int, double>> measureAt;
    double deviations = 0;  ///< How far apart the two are there, in standard deviations of the noise.
};

/// The recommended shape and then its rivals, likeliest first. Empty if no search has weighed them.
[[nodiscard]] std::vector<ListedShape> shortListOf(const Equation& equation);
/// Of all the shapes that are not on the short list.
[[nodiscard]] std::optional<double> probabilityOfOthers(const Summary& summary);
/// Nothing unless the formula is on the short list.
[[nodiscard]] std::optional<double> listedProbability(const Summary& summary, const Expression& formula);

/// For each of the models that have these `standings`. After a search, those on the short list have their own, and
/// another has one only if that is negligible, since it may repeat a listed shape. Otherwise they share all of it.
[[nodiscard]] std::vector<std::optional<double>> probabilitiesOf(const Summary& summary, std::span<const Model> models,
                                                                 const Standings& standings);

/// "dose = 2.5 and t = 40". Empty if there is no such place. `names` replace the inputs' own.
[[nodiscard]] std::string measureAtText(const ListedShape& shape, const Problem& problem,
                                        std::span<const std::string> names = {});
/// How likely the model in hand is, and where the rest of the probability lies. Empty if it is not on the short list,
/// or is exact and has no rival.
[[nodiscard]] std::string probabilitySentence(const Equation& equation);
/// Where to measure, and whether once will do. Empty if there is no such place.
[[nodiscard]] std::string measureSentence(const ListedShape& rival, const Problem& problem,
                                          std::span<const std::string> names = {});

}  // namespace blockfit
