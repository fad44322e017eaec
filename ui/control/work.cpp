#include "ui/control/work.h"

namespace blockfit {

ProjectSet Work::set() const {
    if (!company) return {{project}};
    ProjectSet all = *company;
    all.members[member] = project;
    return all;
}

void Work::takeSet(ProjectSet all) {
    if (member >= all.members.size()) member = 0;
    project = all.members[member];
    company = all.dynamics || all.members.size() > 1 ? std::make_shared<const ProjectSet>(std::move(all)) : nullptr;
}

void Work::turnTo(std::size_t other) {
    ProjectSet all = set();
    member = other;
    change.clear();
    takeSet(std::move(all));
}

}  // namespace blockfit
