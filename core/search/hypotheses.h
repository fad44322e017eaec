#pragma once

#include "core/search/block_search.h"
#include "core/search/run.h"

#include <list>

namespace blockfit {

/// The paper's route: the structures that BiCT has proposed, each with a search of its factors.
class Hypotheses {
public:
    using OfferHandler = std::function<void(std::vector<Offer>)>;

    /// What the factors assemble to goes to `onOffers`.
    Hypotheses(Run& run, Random& random, OfferHandler onOffers)
        : m_run(run), m_random(random), m_onOffers(std::move(onOffers)) {}

    /// Adds a hypothesis for each way in which the surface splits.
    void detectOn(const Surface& surface);
    /// The same on a Kriging surrogate of the rows, if one fits them.
    void detectOnSurrogate();

    /// Models the factors of every hypothesis a little further, and drops those that are done.
    void step();
    [[nodiscard]] bool empty() const { return m_open.empty(); }

private:
    struct Hypothesis {
        BlockSearch search;
        std::string source;
        bool soft = false;

        Hypothesis(Structure structure, double tolerance, const Surface& surface, Run& run, std::uint64_t seed)
            : search(std::move(structure), tolerance, run.context(), seed),
              source("tests for blocks on " + surface.name), soft(tolerance > exactTolerance) {}
    };

    [[nodiscard]] bool isWorthSearching(const Structure& structure, bool exact) const;

    Run& m_run;
    Random& m_random;
    OfferHandler m_onOffers;
    std::list<Hypothesis> m_open;
};

}  // namespace blockfit
