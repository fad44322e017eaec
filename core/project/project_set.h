#pragma once

#include "core/dynamics/assessment.h"
#include "core/project/project.h"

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

/// As saveProject().
void saveProjectSet(const ProjectSet& set, const std::filesystem::path& path);
/// As openProject(). An ordinary project opens as a set of one.
[[nodiscard]] ProjectSet openProjectSet(const std::filesystem::path& path);

/// The states, and then their velocities if the order is 2.
[[nodiscard]] std::span<const Variable> systemVariables(const ProjectSet& set);
/// The rate of each of those, in the inputs of any member.
[[nodiscard]] Equations firstOrderRates(const ProjectSet& set);

}  // namespace blockfit
