#pragma once

#include "core/engines/approximation/approximation_seeds.h"
#include "core/engines/approximation/snapping.h"

#include <unordered_map>

namespace blockfit {

/// One line of search for short approximations: it goes through the enumeration of short formulas, and edits the best
/// that it has of each size.
class ApproximationSearch {
public:
    /// It keeps references to the rows and the WorstCase.
    ApproximationSearch(const ApproximationRows& rows, const WorstCase& worstCase, FunctionSet functions,
                        std::vector<Form> known, std::size_t mostEnumerated, std::uint64_t seed);

    /// Has the next step build on a form from elsewhere.
    void adopt(Form form) { m_adopted.push_back(std::move(form)); }
    /// A few hundred fits. `enough` is the size at which the tolerance has been met, if it has. Returns all that its
    /// pool would take in.
    [[nodiscard]] std::vector<Approximation> step(std::optional<int> enough, int largestSize, Budget& budget);

private:
    struct Task {
        std::optional<std::size_t> seed;  ///< Into the enumeration.
        Form parent;
        bool isAdopted = false;
        std::vector<std::uint64_t> tried;
        std::vector<Approximation> found;
    };

    [[nodiscard]] std::vector<Task> nextTasks();
    void run(Task& task, Random& random, Budget& budget) const;

    const ApproximationRows& m_rows;
    const WorstCase& m_worstCase;
    FunctionSet m_functions;
    Gate m_gate;
    Random m_random;
    ApproximationSeeds m_seeds;
    std::size_t m_nextSeed = 0;
    std::vector<Form> m_adopted;
    ApproximationPool m_pool;
    std::unordered_map<std::uint64_t, int> m_tries;  ///< By shapeHash.
};

}  // namespace blockfit
