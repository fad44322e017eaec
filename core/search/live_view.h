#pragma once

#include "core/score/ledger.h"
#include "core/search/discover.h"
#include "core/structure/structure.h"

#include <mutex>

namespace blockfit {

/// Keeps what the user watches: the tree, each factor's convergence and the front. Callable from any thread.
class LiveView {
public:
    /// The front's errors are measured on `samples`, to which it keeps a reference.
    LiveView(const Samples& samples, const Budget& budget, ProgressHandler handler);

    void setPhase(Phase phase);

    /// Shows a structure with its factors waiting, in place of the best formula's tree.
    void showStructure(const Structure& structure);
    void showBestFormula();
    /// Records a better formula for one factor of the structure. `formula` is in the problem's variables.
    void improveFactor(const Group& variables, const Expression& formula, double error, const std::string& engine);

    /// Takes in the ledger's changes, and tells the handler if it is time to.
    void follow(const Ledger& ledger);

    /// The reports on the factors of the ledger's best formula, as a finished search leaves them.
    [[nodiscard]] std::vector<FactorReport> finalFactors(const Ledger& ledger);

private:
    void record(const Part& factor, double error, const std::string& engine);
    void traceFactorsOf(const Ranked& best);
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
    std::map<Group, FactorReport> m_factors;
    std::uint64_t m_revisionShown = 0;
    double m_nextPublication = 0;
};

}  // namespace blockfit
