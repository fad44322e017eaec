#pragma once

#include "core/project/store/project_json.h"

namespace blockfit {

/// Checks what the rest of the program takes for granted: indices in range, symbols that are identifiers, usable
/// options. Throws an InputError that names the first fault in a phrase.
void checkManifest(const EquationManifest& manifest);

/// The same for what can be checked only once the rows are read.
void checkKnowledge(const Problem& problem);

}  // namespace blockfit
