#pragma once

#include "core/form/form.h"

#include <optional>

namespace blockfit {

/// What a formula must satisfy to be ranked at all. Every offer and edit passes it last, after all rewriting.
class Gate {
public:
    explicit Gate(FunctionSet functions) : m_functions(functions) {}

    /// The form as a formula in the allowed functions, if it can be written in them and passes.
    [[nodiscard]] std::optional<Expression> written(Form form) const;

    /// The same for a form whose fixed numbers are small. A root is a power like any other, and adds nothing to the
    /// size.
    [[nodiscard]] std::optional<Expression> writtenAsApproximation(Form form) const;

    /// Whether a formula passes as it stands.
    [[nodiscard]] bool admits(const Expression& formula) const;

    /// Why no gate would pass a formula, whatever its functions, as a sentence; empty if one would.
    [[nodiscard]] static std::string refusalOf(const Expression& formula);

private:
    FunctionSet m_functions;
};

}  // namespace blockfit
