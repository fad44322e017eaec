#pragma once

#include <string>
#include <vector>

namespace blockfit {

/// One piece of a typed formula.
struct FormulaToken {
    enum Kind {
        Number,
        Word,
        QuotedName,
        Superscript,  ///< A raised whole number, with its sign.
        Sign,         ///< An operator, bracket or comma, in its one ASCII spelling.
        End
    };
    Kind kind = End;
    std::size_t position = 0;  ///< Characters before it.
    std::string text;          ///< As typed; a name is without its quotes, and √ is the word "sqrt".
    double value = 0;
    char sign = 0;
    bool spaced = false;   ///< Whether a space comes before it.
    bool radical = false;  ///< Whether it was typed as √ or ∛, which take only the next number or name.
};

struct FormulaTokens {
    std::string leftSide;
    std::vector<FormulaToken> tokens;  ///< Of the right side. The last is End.
};

/// Throws InputError for a character that has no place in a formula.
[[nodiscard]] FormulaTokens splitFormula(std::string_view text);

/// Whether a name can stand in a formula without quotes.
[[nodiscard]] bool isOneWord(std::string_view name);

/// Throws an InputError that gives the position, counted from 1, and then the cause.
[[noreturn]] void failAtCharacter(std::size_t position, const std::string& cause);

}  // namespace blockfit
