#pragma once

#include "core/dynamics/proposals.h"
#include "core/dynamics/system_archive.h"

namespace blockfit {

class WeakForms;

/// How one pass proposes rates.
struct PassPlan {
    bool afresh = false;               ///< Whether it starts from the rows alone, not from a system found.
    double memory = 0;                 ///< As in WeakForms::alone(), or 0 for WeakForms::coupled().
    bool interpolating = false;        ///< If afresh: whether the path goes through the rows, with no smoothing.
    bool discountsRoughSteps = false;  ///< As in WeakForms::alone().
    bool onlyMonomials = false;
    int grafts = 0;
    int buildingSteps = 0;
};

/// Searches each state's rate in the weak form, puts the rates together into systems, and has an archive rank those.
class SystemBuilder {
public:
    /// It keeps references to all of these.
    SystemBuilder(const TimeSeries& series, const TimeGrid& grid, std::span<const EquationRules> rules,
                  SystemArchive& archive, Budget& budget);

    void pass(const PassPlan& plan, Random& random);

private:
    [[nodiscard]] std::vector<Term> borrowedTerms(const RankedSystem& base, std::size_t state) const;
    [[nodiscard]] RateSearch searchState(const WeakForms& weak, const RankedSystem& base, std::size_t state,
                                         const PassPlan& plan, std::uint64_t seed);
    void queueChanges(const RankedSystem& base, std::size_t state, const RateSearch& search);
    void queueExchanges(const RankedSystem& base, std::span<const std::optional<RateSearch>> searches);

    const TimeSeries& m_series;
    const TimeGrid& m_grid;
    std::span<const EquationRules> m_rules;
    SystemArchive& m_archive;
    SystemObjective& m_objective;
    Budget& m_budget;
    std::vector<Vocabulary> m_vocabularies;  ///< For each state.
    std::vector<std::vector<Term>> m_terms;
};

}  // namespace blockfit
