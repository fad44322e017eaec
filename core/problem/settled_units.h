#pragma once

#include "core/problem/problem.h"
#include "core/table/table.h"

namespace blockfit {

/// Gives a problem's columns the unitsMeant() in their table, with a note for each that is not as it was written.
void settleUnits(Problem& problem, const Table& table, Notes& notes);

}  // namespace blockfit
