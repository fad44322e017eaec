#pragma once

#include "core/form/rewriting/rewriter.h"
#include "core/steering/adoption.h"

namespace blockfit {

/// Writes the model in hand in another way, wherever it is listed. It is the same function, so nothing is refitted, and
/// it keeps its standing; its errors are measured again. Throws InputError if a part of it is locked.
[[nodiscard]] Steered withModelRespelled(Equation equation, Spelling spelling);

}  // namespace blockfit
