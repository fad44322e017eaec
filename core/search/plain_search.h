#pragma once

#include "core/base/random.h"
#include "core/engines/plain_terms.h"
#include "core/score/archive.h"
#include "core/search/law_search.h"

namespace blockfit {

/// The search for what a scientist would try on a measured table: the named laws and thresholds, and then a surface
/// that grows and sheds one plain term at a time. Unlike the row search it steers by the objective itself, so units do
/// not change its path, and it keeps to formulas that can be defended.
class PlainSearch {
public:
    PlainSearch(Archive& archive, LawSearch laws, FunctionSet functions, std::uint64_t seed, Budget& budget);

    void step();
    /// Whether it has made its first climbs, without which no verdict is earned.
    [[nodiscard]] bool hasClimbed() const { return m_stage >= Stage::Regrowing; }
    /// Whether it has a chance to gain: after those climbs, only if its best is not far behind.
    [[nodiscard]] bool isPromising() const;

private:
    enum class Stage { Curves, FromConstant, FromPlane, Regrowing, Done };

    void offerCurves();
    void offerRegimes();
    void startFrom(Form form);
    void climb();
    void startAgain();
    [[nodiscard]] bool isHopeless() const;

    Archive& m_archive;
    LawSearch m_laws;
    FunctionSet m_functions;
    Budget& m_budget;
    std::vector<int> m_inputs;  ///< The shifted input stands for an input that has one.
    std::optional<PlainTerms> m_terms;
    Stage m_stage = Stage::Curves;
    Random m_random;
    Ranked m_best;  ///< Of all its climbs.
    Ranked m_present;
    double m_shortest = 0;  ///< Of this climb.
    int m_stepsWithoutGain = 0;
    int m_steps = 0;
};

}  // namespace blockfit
