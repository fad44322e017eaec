#include "core/score/group_evidence.h"

#include "core/formula/groups.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

double natsForGroups(const Expression& formula, int groups, const Rows& weighted, const NoiseFit& /*noise*/) {
    constexpr double forAGroupsValue = 1;
    constexpr double forBeingByGroup = 3;
    const double rowsInAGroup = std::max(1.0, static_cast<double>(weighted.count()) / groups);
    return static_cast<double>(groupParametersOf(formula).size()) *
           (forBeingByGroup + (groups - 1) * (forAGroupsValue + std::log(rowsInAGroup) / 2));
}

}  // namespace blockfit
