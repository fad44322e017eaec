#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// On the held-out rows, if the `ranked` formula has not seen them; else by leaving rows out of the `model`'s fit.
[[nodiscard]] ExpectedError expectedErrorOf(const Ranked& ranked, const Model& model, const SearchedRows& rows);

}  // namespace blockfit
