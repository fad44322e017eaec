#pragma once

#include "core/engines/rows/block_builder.h"
#include "core/form/outer_function.h"
#include "core/search/ledger.h"

namespace blockfit {

/// Searches a ledger's rows in two lanes. The main lane builds on all that has been found. The side lane starts afresh
/// again and again, each time on another function of the target or with other weights, and hands its front over.
class RowSearch {
public:
    RowSearch(Ledger& ledger, const Vocabulary& vocabulary, std::uint64_t seed, Budget& budget);

    /// A round of some milliseconds' work.
    void step();
    /// Offers forms from elsewhere to the ledger, and builds on them.
    void adopt(std::vector<Offer> offers);

    /// Whether going on would be in vain: the best formula is exact, or leaves noise and has long had no rival.
    [[nodiscard]] bool settled() const;
    [[nodiscard]] std::size_t rounds() const { return m_rounds; }

private:
    void chooseRows(std::size_t count);
    [[nodiscard]] Rows rowsWithLedgerWeights() const;
    void startSideLane();
    void handOverSideLane();
    void offerMainFront();
    void noteProgress();
    void polish();
    void rebaseMainLane();

    Ledger& m_ledger;
    Vocabulary m_vocabulary;
    Budget& m_budget;
    Random m_random;
    Samples m_samples;  ///< The rows searched: the first of the ledger's.
    std::optional<Rows> m_rows;
    std::shared_ptr<const Banks> m_banks;
    std::optional<BlockBuilder> m_main;
    std::optional<BlockBuilder> m_side;
    OuterFunction m_sideFunction;
    std::vector<OuterFunction> m_sideQueue;
    double m_sideRounds = 0;  ///< How long a side lane lasts.
    std::size_t m_sideEnds = 0;
    std::size_t m_rounds = 0;
    std::size_t m_nextRebase = 0;
    std::uint64_t m_nextPolish = 0;  ///< In evaluations.
    std::size_t m_lastGain = 0;      ///< The round of the last real improvement.
    std::size_t m_exactSince = 0;
    double m_lengthAtGain = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit
