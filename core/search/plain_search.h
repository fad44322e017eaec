#pragma once

#include "core/engines/plain_terms.h"
#include "core/score/ledger.h"

namespace blockfit {

/// The search for what a scientist would try on a measured table: the standard curves, and then a surface that grows
/// and sheds one plain term at a time. Unlike the row search it steers by the objective itself, so units do not change
/// its path, and it keeps to formulas that can be defended.
class PlainSearch {
public:
    PlainSearch(Ledger& ledger, FunctionSet functions, Budget& budget);

    void step();
    [[nodiscard]] bool finished() const { return m_stage == Stage::Done; }

private:
    enum class Stage { Curves, FromConstant, FromPlane, Done };

    void offerCurves();
    void startFrom(Form form);
    void climb();
    [[nodiscard]] bool isHopeless() const;

    Ledger& m_ledger;
    FunctionSet m_functions;
    Budget& m_budget;
    std::vector<int> m_inputs;  ///< The twin stands for an input that has one.
    std::optional<PlainTerms> m_terms;
    Stage m_stage = Stage::Curves;
    Ranked m_present;
    double m_shortest = 0;  ///< Of this climb.
    int m_stepsWithoutGain = 0;
    int m_steps = 0;
};

}  // namespace blockfit
