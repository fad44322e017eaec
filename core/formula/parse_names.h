#pragma once

#include "core/formula/parse.h"
#include "core/formula/parse_tokens.h"

namespace blockfit {

/// A function that may be typed. One that is no Op is defined in terms of those that are.
struct TypedFunction {
    std::string_view name;
    std::string_view definition;  ///< A formula in `a`, or in `a` and `b`. Empty for an Op.
    int arguments = 1;
    Op op = Op::Constant;
};

/// By any of its spellings, in any case.
[[nodiscard]] std::optional<TypedFunction> typedFunction(std::string_view name);

/// What a word of a formula stands for.
struct WordMeaning {
    enum Kind { Variable, Pi, Euler, Function, Unknown };
    Kind kind = Unknown;
    std::string text;
    int variable = 0;
};

/// Knows the variables of a formula, and tells them from constants, functions and products such as `xy`.
class NameLookup {
public:
    explicit NameLookup(const ParseOptions& options) : m_options(options) {}

    /// One meaning, or several in a row for a product. `next` is the token after the word.
    [[nodiscard]] std::vector<WordMeaning> meanings(const FormulaToken& word, const FormulaToken& next) const;
    /// `ax` as the unknown `a` times the variable `x`. Empty for a word that is not of this kind.
    [[nodiscard]] std::vector<WordMeaning> asCoefficient(const std::string& word) const;
    /// A sentence for the reader of "'name' is not known".
    [[nodiscard]] std::string advice(const std::string& name) const;

private:
    [[nodiscard]] WordMeaning variableOrPi(const std::string& word) const;
    [[nodiscard]] std::vector<WordMeaning> product(const std::string& word, bool raised) const;

    ParseOptions m_options;
};

/// Orders runs of digits by their value: x2 before x10.
[[nodiscard]] bool naturallyBefore(std::string_view left, std::string_view right);

}  // namespace blockfit
