#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// Sets a rival's point and deviations: where one more row would best tell it from the recommended model. That is
/// within the inputs' ranges if one row there would do, and else up to half their spans above them. It is never below
/// them, where a time has passed and an amount may not exist.
void chooseNextMeasurement(Rival& rival, const Model& recommended, const SearchedRows& rows);

}  // namespace blockfit
