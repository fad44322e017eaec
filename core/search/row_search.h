#pragma once

#include "core/engines/frame.h"
#include "core/engines/rows/block_builder.h"
#include "core/form/outer_function.h"
#include "core/score/archive.h"
#include "core/search/direct_search.h"

namespace blockfit {

/// How many rows are enough to search on, as long as they have no noise.
[[nodiscard]] std::size_t subsampleRows(std::size_t variables);

/// Searches an archive's rows in four islands. The main island builds on all that has been found. The others start
/// afresh again and again, and hand their fronts over: one keeps to sums of products, one works on functions of the
/// target, and one on what is left when some layers of it are peeled off.
class RowSearch {
public:
    RowSearch(Archive& archive, const Vocabulary& vocabulary, std::uint64_t seed, Budget& budget);

    /// A round of some milliseconds' work.
    void step();
    /// Offers forms from elsewhere to the archive, and builds on them.
    void adopt(std::vector<Offer> offers);

    /// Whether going on would be in vain: the best formula is exact, or has been shown to leave noise and has
    /// long had no rival.
    [[nodiscard]] bool settled() const;
    [[nodiscard]] std::size_t rounds() const { return m_rounds; }

private:
    /// The first of the archive's rows, ready to search.
    struct Subsample {
        Samples samples;
        Rows rows;
        std::shared_ptr<const Banks> banks;
    };
    struct SideIsland {
        std::optional<BlockBuilder> builder;
        Frame frame;
        double patience = 0;  ///< In rounds.
        std::size_t ends = 0;
        double errorAtGain = 1;
    };

    [[nodiscard]] Subsample subsampleOf(std::size_t count);
    [[nodiscard]] std::vector<double> archiveWeights(const Subsample& subsample) const;
    void pressOnInFlatIsland();
    void tendSideIslands();
    void startFlatIsland();
    void startOuterIsland();
    void startPeeledIsland();
    void stepIslandsAndDirectSearch();
    void stepIslands();
    void start(SideIsland& island, FormClass formClass);
    void handOver(SideIsland& island);
    void offerMainFront();
    void noteProgress();
    void polish();
    void rebaseMainIsland();

    Archive& m_archive;
    Vocabulary m_vocabulary;
    Budget& m_budget;
    Random m_random;
    bool m_looksComputed;
    Subsample m_few;
    std::optional<Subsample> m_many;  ///< Once noise calls for it.
    double m_errorAtRebase = 1;
    std::optional<BlockBuilder> m_main;
    SideIsland m_flat;
    SideIsland m_outer;
    SideIsland m_peeled;
    std::unordered_set<std::uint64_t> m_triedFrames;
    DirectSearch m_direct;
    double m_directLead = 0;  ///< In evaluations, beyond its share.
    std::vector<std::pair<OuterFunction, FormClass>> m_outerQueue;
    std::size_t m_rounds = 0;
    std::size_t m_nextRebase = 0;
    std::uint64_t m_nextPolish = 0;  ///< In evaluations.
    std::size_t m_lastGain = 0;      ///< The round of the last real improvement.
    std::size_t m_exactSince = 0;
    double m_lengthAtGain = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit
