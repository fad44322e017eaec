#pragma once

#include "core/base/random.h"
#include "core/dynamics/rate_terms.h"
#include "core/fit/form_fitter.h"

namespace blockfit {

/// What one state's search works on for a round.
struct RateSearch {
    const Rows& nodes;     ///< The variables along the path.
    Rows rows;             ///< The weak form on those nodes.
    double effectiveRows;  ///< The effective sample size of `rows`.
    RatePrior prior;
    const Vocabulary& vocabulary;
    Budget& budget;
    Random random;

    /// Fitted in the weak form, and sorted by description length. Their cost is that of `prior`.
    std::vector<Candidate> found;

    /// Sparse regression on the library `terms` and on the terms of `current`.
    void addSums(std::vector<Term> terms, const Form& current);
    /// So many times, adds a random template with nonlinear parameters to a rate found so far.
    void addGrafts(int count);
    /// The strongest sinusoid in one variable, of any frequency that the points resolve.
    void addSinusoid(int variable);
    /// Runs so many rounds of block building on the values of the best rate so far. That finds nested shapes, and the
    /// short formula that a long sum approximates.
    void addBuilt(int rounds);

    /// The rate of shortest description length, with the likelihood tempered by `share`. Null if there is none.
    [[nodiscard]] const Candidate* shortest(double share) const;

    /// The first few within so many nats of the shortest, each with its loss of log-likelihood against that.
    [[nodiscard]] std::vector<std::pair<const Form*, double>> contenders(double mostBehind) const;

private:
    void add(Form form);
    void graft(const Form& base, const Template& shape, const Term& multiplier);
    [[nodiscard]] double lengthOf(const Candidate& candidate, double share = 1) const;
};

}  // namespace blockfit
