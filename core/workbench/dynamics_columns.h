#pragma once

#include "core/table/table.h"

namespace blockfit {

/// The first column of dates; or else the first whose numbers nearly always rise; or else the first with numbers. -1 if
/// there is none.
[[nodiscard]] int likelyClockColumn(const Table& table);

}  // namespace blockfit
