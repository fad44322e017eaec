#pragma once

#include "core/base/budget.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

#include <vector>

namespace blockfit {

constexpr std::size_t fewestRowsOfRelation = 9;

/// A relation is an implicit equation: a polynomial in the target and some parts of the inputs that is zero on every
/// row. This says which monomials are tried, lowest degree first.
struct RelationClass {
    std::vector<Factor> parts;
    int highestPowerOfTarget = 2;  ///< 1 or 2.
    int degreeOfTarget = 1;        ///< What it counts as, in the degree of a product.
    std::size_t mostProducts = 0;
    int digits = 0;  ///< To which the target is given.
};

struct SolvedRelation {
    std::vector<Form> forms;  ///< Neither normalized nor fitted.
    std::size_t productsTried = 0;
};

/// Forms that solve the first short relation, if there is one. A relation is a null vector of the monomials' values,
/// found by Gram-Schmidt QR. That gives rational functions and roots however near their poles lie, but only from rows
/// without noise.
[[nodiscard]] SolvedRelation solvedRelations(const Rows& rows, const RelationClass& kind, Budget& budget);

}  // namespace blockfit
