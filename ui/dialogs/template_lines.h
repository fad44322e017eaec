#pragma once

#include "core/formula/expression.h"

#include <QString>

// The user's templates as text, one a line: x and y stand for any two inputs, and other names for constants to find.

namespace blockfit {

/// Throws an InputError that names the line.
[[nodiscard]] std::vector<Expression> readTemplates(const QString& text);
[[nodiscard]] QString templatesText(std::span<const Expression> templates);

}  // namespace blockfit
