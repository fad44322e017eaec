#pragma once

#include "core/engines/rows/workspace.h"

namespace blockfit {

/// Mutations of a form that no score test can screen: parts removed, rewrites, numbers and powers set free, functions
/// swapped, and inputs shifted. Where a kind has many, a random choice of them. Neither normalized nor fitted.
[[nodiscard]] std::vector<Form> editsOf(const Form& form, Workspace& space);

/// A form less one part, chosen at random, so that something better can grow in its place.
struct Reduction {
    Form form;
    std::vector<Term> groups;  ///< The products that stood inside the part removed.
};
[[nodiscard]] Reduction reduced(Form form, Random& random);

}  // namespace blockfit
