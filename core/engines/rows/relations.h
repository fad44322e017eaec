#pragma once

#include "core/base/budget.h"
#include "core/fit/rows.h"
#include "core/form/form.h"

#include <vector>

namespace blockfit {

constexpr std::size_t fewestRowsOfRelation = 9;

/// Which polynomials in the target and some parts of the inputs are tried, lowest degree first.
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

/// Forms that solve the first short polynomial that is zero on every row, if there is one. Ratios and roots of
/// polynomials come out of linear algebra in this way, however near their poles lie, but only from rows without noise.
[[nodiscard]] SolvedRelation solvedRelations(const Rows& rows, const RelationClass& kind, Budget& budget);

}  // namespace blockfit
