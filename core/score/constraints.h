#pragma once

#include "core/problem/known_values.h"
#include "core/score/dimensions.h"
#include "core/score/enclosure.h"

#include <functional>

namespace blockfit {

/// Whether interval arithmetic proves a formula and all its parts to be defined and finite throughout a box of inputs.
[[nodiscard]] bool isProvedFinite(const Expression& formula, const std::vector<Span>& box);

/// What the user requires of a formula. A claim about the inputs' ranges holds only if it is proved over all of them.
class Constraints {
public:
    Constraints() = default;
    /// Throws InputError if one names no input, or two contradict each other.
    explicit Constraints(const Problem& problem);

    [[nodiscard]] bool empty() const { return m_all.empty(); }
    /// Each as what a formula does: "rises with 'x'".
    [[nodiscard]] std::vector<std::string> all() const;
    /// Those that a formula in the inputs is not shown to meet.
    [[nodiscard]] std::vector<std::string> unmetBy(const Expression& formula) const;

    [[nodiscard]] const std::vector<int>& requiredInputs() const { return m_required; }
    [[nodiscard]] const std::vector<ParameterRange>& parameterRanges() const { return m_parameters; }
    [[nodiscard]] const std::vector<KnownValue>& knownValues() const { return m_known; }

private:
    struct Constraint {
        std::string phrase;
        std::function<bool(const Expression&)> isMetBy;
    };

    void addOverRanges(const Problem& problem);

    std::vector<Constraint> m_all;
    std::vector<int> m_required;
    std::vector<ParameterRange> m_parameters;
    std::vector<KnownValue> m_known;
};

}  // namespace blockfit
