#pragma once

#include "core/engines/rows/workspace.h"

// Moves that add a part to a fitted form, where the score test says that one would help. The forms that they return
// are neither normalized nor fitted.

namespace blockfit {

/// Adds an atom or a sinusoid: as a block, alone or times an input; as a factor of any term; or inside any bracket.
[[nodiscard]] std::vector<Form> grownByAtoms(Form form, Workspace& space);

/// Takes out one factor, with the blocks that share its inputs, and tries many templates in its place. This is the
/// paper's isolation of a factor, with the form's other parts standing in for inputs held fixed.
[[nodiscard]] std::vector<Form> withFactorReplaced(Form form, Workspace& space);

/// Adds a product of powers in the same places.
[[nodiscard]] std::vector<Form> grownByMonomials(Form form, Workspace& space);

/// Multiplies a term by a function of a grouped variable, and lets the term's powers make room for it.
/// `groups` are tried besides those that the residual suggests.
[[nodiscard]] std::vector<Form> grownByShapes(Form form, const std::vector<Term>& groups, Workspace& space);

}  // namespace blockfit
