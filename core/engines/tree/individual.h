#pragma once

#include "core/fit/form_fitter.h"

namespace blockfit::tree {

/// A member of a population: an offset and a weighted sum of trees (its genes), fitted and scored.
struct Individual {
    Candidate fit;                                          ///< Its first term is the offset.
    double loss = std::numeric_limits<double>::infinity();  ///< The description length, in nats for each row.

    [[nodiscard]] bool viable() const { return loss < std::numeric_limits<double>::infinity(); }
    /// The terms without the offset.
    [[nodiscard]] Form genes() const;
    /// Their sum, to breed from.
    [[nodiscard]] Expression tree() const;
};

/// A sum of terms without its first weight, which every fit supplies anew.
[[nodiscard]] Expression treeOf(Form genes);

}  // namespace blockfit::tree
