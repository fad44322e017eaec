#pragma once

#include "core/base/random.h"
#include "core/dynamics/rate_terms.h"
#include "core/fit/form_fitter.h"

namespace blockfit {

/// What one state's search works on for a round.
struct RateSearch {
    const Rows& nodes;     ///< The variables along the path.
    Rows rows;             ///< The weak form on those nodes.
    double effectiveRows;  ///< How many independent rows that is worth.
    RatePrior prior;
    const Vocabulary& vocabulary;
    Budget& budget;
    Random random;

    /// Fitted in the weak form, and the briefest first. Their cost is that of `prior`.
    std::vector<Candidate> found;

    /// Sums of plain terms, and of those of `current`.
    void addSums(std::vector<Term> terms, const Form& current);
    /// Templates with inner numbers, grafted on what was found so far, so many times.
    void addGrafts(int count);
    /// The strongest sinusoid in one variable, of any frequency that the points resolve.
    void addSinusoid(int variable);
    /// What so many rounds of block building make of the most accurate rate so far. It finds any nested shape, and the
    /// short formula that a long sum imitates.
    void addBuilt(int rounds);

    /// The briefest if the rows were worth only a share of `effectiveRows`. Null if there is none.
    [[nodiscard]] const Candidate* shortest(double share) const;

    /// The first few within so many nats of the briefest, each with the nats by which it fits worse than that.
    [[nodiscard]] std::vector<std::pair<const Form*, double>> contenders(double mostBehind) const;

private:
    void add(Form form);
    void graft(const Form& base, const Template& shape, const Term& multiplier);
    [[nodiscard]] double lengthOf(const Candidate& candidate, double share = 1) const;
};

}  // namespace blockfit
