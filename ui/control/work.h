#pragma once

#include "core/project/project_set.h"
#include "core/workbench/workbench.h"

#include <QString>

namespace blockfit {

/// One state of the user's work.
struct Work {
    Project project;  ///< Its problem is null before the first search, and its split for a moment after one starts.
    QString change;   ///< What the last action did to the error, as a sentence.
    /// The input's problem, of which the project's may be a copy with other bounds or a transformed target.
    std::shared_ptr<const Problem> origin;
    /// Of several targets or states: the set in which `project` takes the place of a member. Null for one formula.
    std::shared_ptr<const ProjectSet> company;
    std::size_t member = 0;

    /// All of it. One formula is a set of one.
    [[nodiscard]] ProjectSet set() const;
    /// Keeps to the same member, if there is one such.
    void takeSet(ProjectSet all);
    void turnTo(std::size_t other);
    [[nodiscard]] bool isSystem() const { return company && company->dynamics; }
};

}  // namespace blockfit
