#pragma once

#include "core/score/dimensions.h"
#include "core/score/enclosure.h"

#include <functional>

namespace blockfit {

/// What the user requires of a formula. Each holds only if it is proved over the whole of the inputs' ranges.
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

private:
    struct Constraint {
        std::string phrase;
        std::function<bool(const Expression&)> isMetBy;
    };

    void addOverRanges(const Problem& problem);

    std::vector<Constraint> m_all;
    std::vector<int> m_required;
    std::vector<ParameterRange> m_parameters;
};

}  // namespace blockfit
