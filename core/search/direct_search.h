#pragma once

#include "core/base/random.h"
#include "core/engines/rows/frame.h"
#include "core/score/ledger.h"

#include <span>
#include <vector>

namespace blockfit {

/// Looks for laws to which no small step leads, by methods that need none: linear algebra for ratios and roots of
/// polynomials, periodograms for fast waves, and annealing for long sums of products. They take turns, and each step
/// tries harder than the last.
class DirectSearch {
public:
    DirectSearch(const Ledger& ledger, FunctionSet functions, std::uint64_t seed);

    /// Forms to build on. It borrows parts from `close`: fitted forms, the closest last. No one else may charge
    /// `budget` meanwhile, since the methods take turns by it.
    [[nodiscard]] std::vector<Form> step(std::span<const Form> close, Budget& budget);
    /// Has a later step borrow from a form that was found in a frame.
    void follow(Frame frame, Form form);
    /// Whether the best formula's residuals could be waves that have not been looked for yet.
    [[nodiscard]] bool suspectsWaves() const;

private:
    struct Method {
        double share = 0;  ///< Of the work; 0 if it is of no use on these rows.
        double work = 0;
        int steps = 0;
    };
    struct Lead {
        Frame frame;
        Form form;
    };
    [[nodiscard]] std::vector<Form> waves(Budget& budget);
    [[nodiscard]] std::vector<Form> relations(std::span<const Form> close, Budget& budget);
    /// The parts come from `form`, less those that `peeled` accounts for.
    [[nodiscard]] std::vector<Form> relationsIn(Frame frame, const Form& form, const Frame& peeled,
                                                std::size_t products, Random& random, Budget& budget) const;
    [[nodiscard]] std::vector<Form> sums(std::span<const Form> close, Budget& budget);

    const Ledger& m_ledger;
    FunctionSet m_functions;
    Random m_random;
    int m_digits;  ///< Of the target.
    Method m_relations;
    Method m_waves;
    Method m_sums;
    std::vector<Lead> m_leads;
    Form m_bestSum;
};

}  // namespace blockfit
