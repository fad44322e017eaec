#pragma once

#include "core/search/summarize.h"

namespace blockfit {

/// A ranked formula as a person would write it. What the user typed, what an earlier search left, and a named law keep
/// their writing, and so does a formula whose constraints can be proved only as it stands.
[[nodiscard]] Expression plainlyWritten(const Ranked& ranked, const SearchedRows& rows);

}  // namespace blockfit
