#pragma once

#include "core/base/budget.h"
#include "core/form/outer_function.h"
#include "core/structure/symmetry.h"

namespace blockfit {

/// A hypothesis of how a function splits, down to the factors that an engine must model.
struct Structure {
    enum class Kind : std::uint8_t {
        Leaf,
        Sum,      ///< Of the children, and a constant. Children may share inputs.
        Product,  ///< Of the children, times one constant and plus another.
        Wrapped,  ///< `outer` of this function is the one child.
        Grouped   ///< The one child has an input less, by `symmetry`.
    };

    Kind kind = Kind::Leaf;
    Group variables;
    OuterFunction outer;
    Symmetry symmetry;
    /// This function alone, with the rest held fixed. Input i is `variables[i]`.
    Samples slice;
    std::vector<Structure> children;

    /// Equal for hypotheses that split alike.
    [[nodiscard]] std::uint64_t signature() const;
};

/// Splits a surface into blocks, blocks into factors, and those again, counting misfits up to `tolerance` as none.
/// `pool` holds points where the surface is defined.
[[nodiscard]] Structure detectStructure(const Surface& surface, double tolerance, const Columns& pool,
                                        FunctionSet functions, std::uint64_t seed, const Budget& budget);

}  // namespace blockfit
