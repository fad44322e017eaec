#pragma once

#include "core/dynamics/assessment.h"
#include "core/project/equation.h"

namespace blockfit {

/// What makes a project's equations a system of differential equations. Each is then that of a StateProblem.
struct Dynamics {
    std::shared_ptr<const Problem> series;  ///< Never null.
    SeriesRoles roles;
    std::optional<SystemReport> report;  ///< Of the last search or refit. Steering can leave it behind: see report().
};

/// All there is to keep of a piece of work: an equation for each target of a table, or for each state of a system.
struct Project {
    std::vector<Equation> equations;  ///< Never empty.
    std::optional<Dynamics> dynamics;

    /// Whether it is one formula for one target.
    [[nodiscard]] bool isSingle() const { return equations.size() == 1 && !dynamics; }
    /// An equation's target, or its state.
    [[nodiscard]] const Variable& subjectOf(std::size_t equation) const;
    /// By that name or symbol. Throws an InputError that lists them.
    [[nodiscard]] std::size_t equationNamed(std::string_view name) const;

    /// Those of the models in hand. Throws InputError if an equation has none.
    [[nodiscard]] std::vector<Expression> formulas() const;
    /// Null unless it speaks of the models in hand.
    [[nodiscard]] const SystemReport* report() const;

    /// The verdict on an equation's model in hand. Nothing if that has not been judged since the user chose it.
    [[nodiscard]] std::optional<Finding> findingOf(std::size_t equation) const;
    /// The verdict on them all together.
    [[nodiscard]] std::optional<Finding> finding() const;
    /// The prediction error of an equation's model in hand. That of a state is the error of a forecast.
    [[nodiscard]] ExpectedError expectedErrorOf(std::size_t equation) const;
};

/// The states, and then their velocities if the order is 2.
[[nodiscard]] std::span<const Variable> systemVariables(const Project& project);
/// The rate of each of those, in the inputs of any equation.
[[nodiscard]] std::vector<Expression> firstOrderRates(const Project& project);

}  // namespace blockfit
