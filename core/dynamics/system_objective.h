#pragma once

#include "core/dynamics/rate_terms.h"
#include "core/dynamics/system_fit.h"
#include "core/score/constraints.h"
#include "core/score/gate.h"
#include "core/search/options.h"

namespace blockfit {

/// A term this small beside the largest is about what a solver's error looks like, in a simulated series.
constexpr double faintShare = 1e-5;

/// A system with its score on a grid.
struct RankedSystem {
    SystemFit fit;
    std::vector<Form> forms;
    double cost = 0;  ///< Nats for the equations, with their penalties.
    bool blowsUp = false;
    bool admitted = true;  ///< By every state's rules.

    /// Lower is better, but one that blows up or breaks a rule comes after all that are sound.
    [[nodiscard]] double length() const { return fit.nats + cost; }
    [[nodiscard]] bool isSound() const { return admitted && !blowsUp; }
    [[nodiscard]] bool isBetterThan(const RankedSystem& other) const {
        return isSound() != other.isSound() ? isSound() : length() < other.length();
    }
};

/// What one state's equation may be made of.
struct EquationRules {
    SearchOptions options;
    Gate gate;
    Constraints constraints;

    [[nodiscard]] bool admits(const Expression& equation) const {
        return gate.admits(equation) && constraints.unmetBy(equation).empty();
    }
};

/// The description length of a system: minus its log-likelihood and its log prior. See docs/dynamics.md.
class SystemObjective {
public:
    SystemObjective(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules)
        : m_series(series), m_grid(grid), m_rules(rules) {}

    /// The variables along the path, on which the sizes of terms are measured. Set them before scored().
    void setNodes(Rows nodes) { m_nodes = std::move(nodes); }

    /// Fits the forms, with the noise and velocities of `start`. One that is far behind `best` gets less work. The
    /// length is infinite if they cannot be integrated from row to row.
    [[nodiscard]] RankedSystem scored(std::vector<Form> forms, SystemFit start, const RankedSystem& best,
                                      Budget& budget) const;
    [[nodiscard]] RatePrior priorFor(std::size_t state, std::span<const Form> others) const;
    /// Before any penalty.
    [[nodiscard]] double costOfForms(std::span<const Form> forms) const;
    /// For each term, its RMS value along the path over that of the largest.
    [[nodiscard]] std::vector<double> sharesOf(const Form& form) const;

private:
    [[nodiscard]] double costOfSystem(const RankedSystem& system) const;
    [[nodiscard]] bool blowsUp(const SystemFit& fit) const;

    const TimeSeries& m_series;
    const TimeGrid& m_grid;
    std::span<const EquationRules> m_rules;
    std::optional<Rows> m_nodes;
};

/// Whether the residuals of a state look like the noise of its measurements, and nothing else.
[[nodiscard]] bool leavesOnlyNoise(const SystemFit& fit, const TimeGrid& grid, std::size_t state);

/// Whether an equation has so many constants that, along one path, it could approximate many different laws.
[[nodiscard]] bool isOverparameterized(const Expression& equation);

}  // namespace blockfit
