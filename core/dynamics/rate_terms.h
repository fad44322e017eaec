#pragma once

#include "core/engines/templates.h"

namespace blockfit {

/// Minus the log prior of one equation of a system, with every term's coefficient free, as it is in arbitrary units.
class RatePrior {
public:
    /// A term that one of `others` has too is cheap: what leaves one state often enters another.
    RatePrior(std::size_t variables, std::size_t state, std::span<const Form> others);

    [[nodiscard]] double of(const Term& term) const;
    [[nodiscard]] double of(const Form& form) const;

private:
    std::size_t m_variables;
    int m_state;
    std::vector<std::uint64_t> m_known;
};

[[nodiscard]] bool isMonomial(const Term& term);

/// The library for sparse regression, as in SINDy: the cheapest products of the variables and of their functions that
/// have no nonlinear parameter, and are defined at the points of `nodes`. The monomials come first.
[[nodiscard]] std::vector<Term> plainRateTerms(const Rows& nodes, FunctionSet functions);

/// The templates with inner numbers, the user's own included, and the saturations that rate laws are known for.
[[nodiscard]] std::vector<Template> shapedRateTerms(const Rows& nodes, const Vocabulary& vocabulary);

}  // namespace blockfit
