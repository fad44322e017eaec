#pragma once

#include "core/inference/started_law.h"

#include <string>
#include <vector>

namespace blockfit {

/// A law as it fits the rows, for a small picture. Coordinates are shares of the picture, from its lower left corner.
struct LawSketch {
    std::string name;
    std::string field;
    std::string meanings;  ///< Of its parameters, a line for each.
    StartedFormula started;
    std::vector<double> heights;  ///< At even steps across; NaN where it is undefined.
};

struct LawSketches {
    std::vector<std::pair<double, double>> rows;  ///< A few.
    std::vector<LawSketch> laws;                  ///< In the catalogue's order.
};

/// The input that explains the most of the target by itself, judged on a few hundred rows. Never the groups.
[[nodiscard]] int mostTellingInput(const Problem& problem);

/// Fits every law to a sample of the rows, against one input. After a stop the list is incomplete.
[[nodiscard]] LawSketches sketchLaws(const Study& study, int input, const std::stop_token& stop = {});

}  // namespace blockfit
