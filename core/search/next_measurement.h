#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// Sets a rival's point and deviations: where one more row would best tell it from the recommended model. That is
/// within the inputs' ranges if one row there would do, and else up to half their spans above them. It is never below
/// them, where a time has passed and an amount may not exist.
void chooseNextMeasurement(Rival& rival, const Model& recommended, const SearchedRows& rows);

/// How much a row at each of the points would tell, from 1/4 to 1: more where the recommended model is further from
/// the other shapes, each weighted by the root of its odds. It is bounded, so that no pole of theirs draws every row.
[[nodiscard]] std::vector<double> doubtAt(const Summary& summary, const Columns& points);

}  // namespace blockfit
