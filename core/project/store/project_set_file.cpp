#include "core/base/atomic_file.h"
#include "core/project/project_set.h"
#include "core/project/store/project_json.h"

#include <algorithm>

// A file of several projects. A system's log is stored as one more project, after its states'.

namespace blockfit {
namespace {

void checkReport(const SystemReport& report, const TimeSeries& series) {
    const auto fitsRuns = [&](const std::vector<std::vector<double>>& states) {
        return states.size() == series.runs.size() &&
               std::ranges::all_of(states, [&](const auto& state) { return state.size() == series.dimensions(); });
    };
    if (report.states.size() != series.states() || !fitsRuns(report.starts) || !fitsRuns(report.ends))
        throw InputError("its report does not match its log");
}

void restoreDynamics(Dynamics dynamics, ProjectSet& set) {
    dynamics.series = set.members.back().problem;
    set.members.pop_back();
    const SeriesRoles& roles = dynamics.roles;
    if (roles.states == 0 || roles.states != set.members.size() || roles.states > dynamics.series->inputs.size() ||
        (roles.hasRuns && dynamics.series->labels.empty()))
        throw InputError("its states do not match its log");
    const TimeSeries series(*dynamics.series, roles);
    for (const Project& member : set.members)
        if (member.problem->inputs.size() != series.variables())
            throw InputError("an equation's inputs do not match its log");
    // A member whose formula was edited in the file has lost its grounds, and the system's verdict goes with them.
    const bool edited = std::ranges::any_of(set.members, [](const Project& member) {
        return member.modelIsRecommended() && member.summary.grounds.empty();
    });
    if (edited) dynamics.report.reset();
    if (dynamics.report) {
        checkReport(*dynamics.report, series);
        dynamics.report->equations = set.equations();
    }
    set.dynamics = std::move(dynamics);
}

}  // namespace

void saveProjectSet(const ProjectSet& set, const std::filesystem::path& path) {
    if (!set.dynamics && set.members.size() == 1) return saveProject(set.members.front(), path);
    ProjectBundle bundle{.projects = set.members};
    SetIndex index{set.members.size(), set.dynamics};
    if (index.dynamics) {
        if (set.report() == nullptr) index.dynamics->report.reset();
        const std::shared_ptr<const Problem>& series = index.dynamics->series;
        bundle.projects.push_back({.problem = series,
                                   .source = set.members.front().source,
                                   .split = std::make_shared<const RowSplit>(splitRows(series->samples.rows(), 0, 1))});
    }
    bundle.index = encodeIndex(std::move(index));
    saveBundle(bundle, path);
}

ProjectSet openProjectSet(const std::filesystem::path& path) {
    ProjectBundle bundle = openBundle(path);
    ProjectSet set{std::move(bundle.projects)};
    if (bundle.index.empty()) return set;
    try {
        SetIndex index = decodeIndex(bundle.index);
        if (index.dynamics) restoreDynamics(std::move(*index.dynamics), set);
        if (index.members != set.members.size()) throw InputError("one of its models is missing");
        return set;
    } catch (const InputError& fault) {
        throw refusalToOpen(pathText(path), fault);
    }
}

}  // namespace blockfit
