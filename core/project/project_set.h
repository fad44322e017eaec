#pragma once

#include "core/dynamics/assessment.h"
#include "core/workbench/workbench.h"

namespace blockfit {

/// What makes a set of projects a system of differential equations. See dynamics.h.
struct Dynamics {
    std::shared_ptr<const Problem> series;  ///< Never null.
    SeriesRoles roles;
    std::optional<SystemReport> report;  ///< Of the last search or refit. Steering can leave it behind: see report().
};

/// Projects that are searched side by side and saved in one file: one for each target of a table, or for each state of
/// a system. Each is an ordinary project, to inspect, steer and put back.
struct ProjectSet {
    std::vector<Project> members;  ///< Never empty.
    std::optional<Dynamics> dynamics;

    /// The models in hand. Throws InputError if a member has none.
    [[nodiscard]] Equations equations() const;
    /// Null unless it speaks of the models in hand.
    [[nodiscard]] const SystemReport* report() const;
    /// A member's target, or its state.
    [[nodiscard]] const Variable& subjectOf(std::size_t member) const;
    /// By that name or symbol. Throws an InputError that lists them.
    [[nodiscard]] std::size_t memberNamed(std::string_view name) const;
};

struct StartedSet {
    ProjectSet set;
    std::vector<std::string> notes;  ///< Whole sentences on what was guessed and left out.
};

/// A member for each target. No target is an input of another, unless `columns` names it as one.
[[nodiscard]] StartedSet startTargets(const Table& table, std::span<const std::string> targets,
                                      const ColumnChoices& columns, const std::string& source,
                                      const SearchOptions& options);

/// As ProgressHandler, with the member's index.
using SetProgressHandler = std::function<void(std::size_t member, const Progress&)>;

/// Discover. The first member's options give the time and the threads, which all the members share.
[[nodiscard]] ProjectSet searched(ProjectSet set, const std::stop_token& stop = {},
                                  const SetProgressHandler& onProgress = {});

/// As saveProject().
void saveProjectSet(const ProjectSet& set, const std::filesystem::path& path);
/// As openProject(). An ordinary project opens as a set of one.
[[nodiscard]] ProjectSet openProjectSet(const std::filesystem::path& path);

}  // namespace blockfit
