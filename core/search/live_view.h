#pragma once

#include "core/score/archive.h"
#include "core/search/discover.h"
#include "core/structure/structure.h"

#include <map>
#include <mutex>

namespace blockfit {

/// Keeps what the user watches: the tree, each factor's convergence and the front. Callable from any thread.
/// Its reports are one for each of factorsIn() the tree, and then one with no variables for the whole formula.
/// Convergence takes passes over the rows, so it is measured only if there is a handler to tell.
class LiveView {
public:
    /// The front's errors are measured on `samples`, to which it keeps a reference.
    LiveView(const Samples& samples, const Budget& budget, ProgressHandler handler);

    void setPhase(Phase phase);

    /// Shows a structure with its factors waiting, in place of the best formula's tree.
    void showStructure(const Structure& structure);
    void showBestFormula();
    /// Records a better formula for one factor of the structure. `formula` is in the problem's variables.
    void improveFactor(const Group& variables, const Expression& formula, double error, const Source& engine);

    /// Takes in the archive's changes, and tells the handler if it is time to.
    void follow(const Archive& archive);

    /// The reports on the factors of the archive's best formula as it is `written`, as a finished search leaves them.
    [[nodiscard]] std::vector<FactorReport> finalFactors(const Archive& archive, const Expression& written);

private:
    /// A factor's variables, and how many factors before it in its tree have the same.
    using FactorKey = std::pair<Group, int>;

    void record(const FactorKey& key, const Expression& formula, const Source& engine);
    void recordBest(const Ranked& best);
    void measureFactorsOf(const Ranked& best);
    [[nodiscard]] std::vector<FactorReport> reportsFor(const Part& tree, bool finished) const;
    void publish(bool now);

    const Samples& m_samples;
    RowSplit m_split;
    const Budget& m_budget;
    ProgressHandler m_handler;
    std::mutex m_mutex;
    Progress m_progress;
    std::optional<Part> m_structure;
    Expression m_best;
    Expression m_measured;
    Samples m_fewRows;  ///< On which the factors of passing formulas are measured.
    std::map<Group, std::shared_ptr<const Samples>> m_slices;  ///< Of the structure's factors.
    std::map<FactorKey, FactorReport> m_factors;
    FactorReport m_whole;
    std::uint64_t m_revisionShown = 0;
    double m_nextPublication = 0;
    double m_nextMeasurement = 0;
};

}  // namespace blockfit
