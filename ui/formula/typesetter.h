#pragma once

#include "core/formula/expression.h"
#include "ui/formula/type_box.h"

#include <functional>
#include <limits>
#include <memory>
#include <string>

namespace blockfit {

/// A formula with all it takes to show it.
struct ShownFormula {
    Expression expression;
    std::shared_ptr<const std::vector<std::string>> names;  ///< As typed. May be null if there is no expression.
    int digits = 4;
    std::string target;  ///< If not empty, the formula starts with this name and an equals sign.
    /// Ever shorter ways to write it, from 1 to `folds`, with names for its parts.
    int folds = 0;
    std::function<ShownFormula(int)> folded;

    [[nodiscard]] QString text() const;
    /// The least folded way that fits, or else the shortest.
    [[nodiscard]] ShownFormula foldedUntil(const std::function<bool(const ShownFormula&)>& fits) const;
};

/// Sets a formula as mathematics, `em` pixels high. Lines break before a term that would pass `width`.
/// Each mark carries the node that it came from.
[[nodiscard]] TypeBox typeset(const ShownFormula& formula, double em,
                              double width = std::numeric_limits<double>::infinity());

/// A variable on its own.
[[nodiscard]] TypeBox typesetName(const std::string& name, double em);

}  // namespace blockfit
