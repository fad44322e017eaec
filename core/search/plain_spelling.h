#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// A ranked formula as a person would write it. What the user typed, what an earlier search left, and a named law keep
/// their spelling, and so does a formula whose constraints can be proved only as it stands.
[[nodiscard]] Expression plainSpellingOf(const Ranked& ranked, const SearchedRows& rows);

}  // namespace blockfit
