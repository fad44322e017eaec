#pragma once

#include "core/fit/rows.h"

#include <optional>

// In logarithms a product is a sum, which linear least squares can find.

namespace blockfit {

/// log|y|, with the rows nearest zero counting less: they are the noisiest there.
[[nodiscard]] Rows inLogarithms(const Rows& rows);

/// A multiple of log|sum|.
[[nodiscard]] Term logOfSize(Form sum, Number multiple = freeAt(1));

/// log|x| of an input, unless it is zero on some row.
[[nodiscard]] std::optional<Term> logOfInput(int input, const Rows& rows);

/// The product whose log|.| is about the given sum, but for its coefficient. What may change sign gets a whole power.
[[nodiscard]] Form exponentiated(const Form& logForm);

}  // namespace blockfit
