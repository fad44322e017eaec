#pragma once

#include "core/table/table.h"

namespace blockfit {

/// Gives each column of text that only says yes and no, or true and false, the values 1 and 0. It stays text, so it
/// plays a part only if it is chosen.
void valueAnswers(Table& table);

[[nodiscard]] bool holdsAnswers(const Column& column);

}  // namespace blockfit
