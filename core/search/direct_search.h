#pragma once

#include "core/base/random.h"
#include "core/engines/rows/relations.h"
#include "core/fit/form_fitter.h"
#include "core/score/ledger.h"

#include <span>
#include <vector>

namespace blockfit {

/// Looks for laws to which no small step leads, by methods that get there in one: linear algebra for ratios and roots
/// of polynomials, and periodograms for fast waves. Each step tries harder than the last.
class DirectSearch {
public:
    DirectSearch(const Ledger& ledger, FunctionSet functions, std::uint64_t seed, Budget& budget)
        : m_ledger(ledger), m_functions(functions), m_random(seed), m_budget(budget) {}

    /// Forms to build on. `front` has the closest forms so far, cheapest first, whose parts it borrows.
    [[nodiscard]] std::vector<Form> step(std::span<const Candidate* const> front);
    /// Whether the best formula's residuals could be waves that have not been looked for yet.
    [[nodiscard]] bool suspectsWaves() const;

private:
    [[nodiscard]] std::vector<Form> waves();
    [[nodiscard]] std::vector<Form> relations(std::span<const Candidate* const> front);
    [[nodiscard]] bool allowsWaves() const;

    const Ledger& m_ledger;
    FunctionSet m_functions;
    Random m_random;
    Budget& m_budget;
    int m_relationSteps = 0;
    int m_waveSteps = 0;
    std::int64_t m_leadOfWaves = 0;  ///< In evaluations.
};

}  // namespace blockfit
