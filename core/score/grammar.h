#pragma once

#include "core/form/form.h"

#include <string>

namespace blockfit {

/// One choice in the derivation of a shape, such as whether a sum has another term, with the outcome taken.
struct Rule {
    int context = 0;
    int outcome = 0;
};

/// A probabilistic grammar of shapes: normalized forms, whatever the values of their free numbers. Each formula draws
/// its own rule probabilities from a Dirichlet distribution about those of a corpus, so one that has begun as a sum of
/// plain terms is likely to go on as one.
class Grammar {
public:
    /// `counts` has outcomesOf() numbers for each context. The less the `concentration`, the more a formula repeats
    /// its own choices.
    Grammar(std::vector<std::vector<double>> counts, double concentration);
    /// As counted from published formulas by tests/bench/posterior/count_rules.cpp.
    [[nodiscard]] static const Grammar& ofLaws();
    /// The same within a factor. The whole is a regression: a constant, main effects that are mostly straight, and a
    /// few interactions.
    [[nodiscard]] static const Grammar& ofSurfaces();

    /// Minus the log probability of a shape that uses some of so many inputs, at least one.
    [[nodiscard]] double natsOf(const Form& shape, std::size_t inputs) const;
    [[nodiscard]] double natsOf(std::span<const Rule> derivation) const;

    /// With the terms and factors in the order in which they stand.
    [[nodiscard]] static std::vector<Rule> derivationOf(const Form& shape);
    [[nodiscard]] static int contexts();
    [[nodiscard]] static int outcomesOf(int context);
    /// For the reader of the table of counts.
    [[nodiscard]] static std::string nameOf(int context);

private:
    std::vector<std::vector<double>> m_chances;
    double m_concentration;
};

}  // namespace blockfit
