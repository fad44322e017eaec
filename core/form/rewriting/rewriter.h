#pragma once

#include "core/form/form.h"
#include "core/formula/evaluator.h"

namespace blockfit {

enum class Spelling : std::uint8_t {
    Plain,     ///< The one that shows the variables most apart, and then is the easiest to read and best conditioned.
    Expanded,  ///< With the brackets multiplied out.
    Factored   ///< As a product, as far as it is one.
};

/// The rows that a formula was fitted to, or some of them.
struct RewriterRows {
    const Columns& inputs;
    std::span<const double> target;
    const Positivity& positive;  ///< Over all the rows.
    /// Whether the formula leaves only rounding error. Then a number that comes out round is taken to be so.
    bool exact = false;
    FunctionSet functions;               ///< Those that it may gain.
    std::span<const std::string> taken;  ///< Symbols that no constant may get for a name.
};

/// The same function of the inputs, with no more fitted numbers; or the formula itself, if no rewriting is better.
/// Where multiplying out would make more numbers, or they have names, they are kept whole, as letters would be.
/// A formula with min, max or mod is left as it is.
[[nodiscard]] Expression rewritten(const Expression& formula, Spelling spelling, const RewriterRows& rows);

}  // namespace blockfit
