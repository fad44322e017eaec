#pragma once

#include "core/base/random.h"
#include "core/engines/peeling/peeling_tree.h"
#include "core/score/archive.h"

#include <optional>
#include <span>
#include <vector>

namespace blockfit {

/// Looks for laws to which no small step leads, by methods that need none: peeling for nested formulas, linear algebra
/// for ratios and roots of polynomials, periodograms for fast sinusoids, and annealing for long sums of products. They
/// take turns, and each step tries harder than the last.
class DirectSearch {
public:
    DirectSearch(const Archive& archive, FunctionSet functions, std::uint64_t seed);

    struct Findings {
        std::vector<Form> exact;  ///< Closer than a series comes.
        std::vector<Form> close;  ///< To build on.
    };

    /// Works for about `effort` evaluations, or until a form is exact. It borrows parts from `close`: fitted forms, the
    /// closest last. No one else may charge `budget` meanwhile, since the methods take turns by it.
    [[nodiscard]] Findings search(std::span<const Form> close, double effort, Budget& budget);
    /// Has later steps look for relations and sinusoids in a frame.
    void follow(Lead lead);
    /// A frame in which the target looks simpler, if peeling has come upon one.
    [[nodiscard]] std::optional<Lead> lead(Random& random);
    /// Whether the best formula's residuals could be sinusoids that have not been looked for yet.
    [[nodiscard]] bool suspectsSinusoids() const;

private:
    struct Method {
        double share = 0;  ///< Of the work; 0 if it is of no use on these rows.
        double due = 0;    ///< The method that is due first goes next. Its work, over its share, puts this back.
        int steps = 0;
    };
    [[nodiscard]] Method* nextMethod();
    [[nodiscard]] std::vector<Form> step(Method& method, std::span<const Form> close, Budget& budget);
    [[nodiscard]] bool isExact(const Form& form) const;
    [[nodiscard]] std::vector<Form> peelings(Budget& budget);
    [[nodiscard]] std::vector<Form> sinusoids(Budget& budget);
    [[nodiscard]] std::vector<Form> sinusoidsIn(const Lead& lead, Budget& budget);
    [[nodiscard]] std::vector<Form> relations(std::span<const Form> close, Budget& budget);
    [[nodiscard]] std::vector<Form> relationsOfInputs(std::span<const OuterFunction> functions, std::size_t products,
                                                      Budget& budget);
    [[nodiscard]] std::vector<Form> relationsIn(const Lead& lead, std::size_t products, Random& random,
                                                Budget& budget) const;
    [[nodiscard]] std::vector<Form> sums(std::span<const Form> close, Budget& budget);

    const Archive& m_archive;
    FunctionSet m_functions;
    Random m_random;
    int m_digits;  ///< Of the target.
    Method m_peelings;
    Method m_relations;
    Method m_sinusoids;
    Method m_sums;
    std::optional<PeelingTree> m_tree;
    int m_trees = 0;
    std::vector<Lead> m_leads;
    Form m_bestSum;
};

}  // namespace blockfit
