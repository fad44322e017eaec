#pragma once

#include "core/base/input_error.h"
#include "core/formula/expression.h"

#include <string>

namespace blockfit {

constexpr int maxNesting = 200;                   ///< Brackets, powers and signs inside one another.
constexpr std::size_t maxFormulaTokens = 20'000;  ///< Numbers, names, operators and brackets.
/// Functions such as max() repeat their arguments, so nesting them doubles the formula at each level.
constexpr std::size_t maxFormulaNodes = 5 * maxFormulaTokens;

/// Which of the numbers written in a formula become fitted constants.
enum class Literals {
    Exact,        ///< None.
    Fitted,       ///< All.
    Coefficients  ///< All but exponents that are numbers alone: in 2.5*x^(3/2), only 2.5.
};

struct ParseOptions {
    /// Variable i is written symbols[i]. A symbol wins over a constant (e, pi) and over a product of shorter names.
    std::span<const std::string> symbols;
    /// Optional. Variable i may also be written names[i]: bare if that is one word, else in "quotes" or `backticks`.
    /// A bare name loses to the symbols and to pi, so a printed formula reads back the same with or without names.
    std::span<const std::string> names;
    Literals literals = Literals::Exact;
};

/// Reads a formula as people type it: `y = ...`, `**`, `2x`, `ln`, `Sin`, `pow(a, b)`, `|x|`, π, x², √, −, × and ·.
/// -x^2 is -(x^2), ^ groups from the right, and 1/2x is (1/2)*x. Nothing is simplified, but a minus sign directly
/// before a number is part of that number. Throws InputError, with the position of the mistake.
[[nodiscard]] Expression parseExpression(std::string_view text, const ParseOptions& options);

/// A formula with named parameters, each of which may occur several times.
struct ParsedFormula {
    Expression expression;                ///< Variable symbols.size() + k is parameter k.
    std::vector<std::string> parameters;  ///< As typed, in natural order: b2 before b10.
    std::string leftSide;                 ///< What stood before `=`, trimmed: "y", "f(x)", "log(y)"; or empty.
};

/// Whether the text before `=` computes something, so that dropping it would change the meaning.
[[nodiscard]] bool isEquationSide(std::string_view side);

/// Like parseExpression(), but an unknown name becomes a parameter. So does `e`, unless it is raised to a power.
[[nodiscard]] ParsedFormula parseFormula(std::string_view text, const ParseOptions& options);

}  // namespace blockfit
