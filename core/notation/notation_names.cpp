#include "core/base/code_points.h"
#include "core/notation/notation.h"

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

struct GreekLetter {
    std::string_view name;
    std::string_view letter;
};

// The last five are variant code points: the micro and ohm signs, and the other phi, epsilon and theta.
constexpr auto greekLetters = std::to_array<GreekLetter>(
    {{"alpha", "α"},   {"beta", "β"},    {"gamma", "γ"},  {"delta", "δ"}, {"epsilon", "ε"}, {"zeta", "ζ"},
     {"eta", "η"},     {"theta", "θ"},   {"iota", "ι"},   {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
     {"nu", "ν"},      {"xi", "ξ"},      {"pi", "π"},     {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
     {"upsilon", "υ"}, {"phi", "φ"},     {"chi", "χ"},    {"psi", "ψ"},   {"omega", "ω"},   {"Gamma", "Γ"},
     {"Delta", "Δ"},   {"Theta", "Θ"},   {"Lambda", "Λ"}, {"Xi", "Ξ"},    {"Pi", "Π"},      {"Sigma", "Σ"},
     {"Upsilon", "Υ"}, {"Phi", "Φ"},     {"Psi", "Ψ"},    {"Omega", "Ω"}, {"mu", "\u00b5"}, {"Omega", "\u2126"},
     {"phi", "ϕ"},     {"epsilon", "ϵ"}, {"theta", "ϑ"}});

/// What follows a letter, read as a subscript: "12", "₁₂" or "_max". Nothing if it is none.
std::optional<std::string> asSubscript(std::string_view rest) {
    if (rest.size() > 1 && rest[0] == '_') {
        rest.remove_prefix(1);
        if (!std::ranges::all_of(rest, [](char c) { return isAsciiLetter(c) || isAsciiDigit(c); })) return std::nullopt;
        return std::string(rest);
    }
    constexpr std::string_view lowZero = "₀";
    std::string digits;
    while (!rest.empty()) {
        const bool lowered = rest.size() >= lowZero.size() && rest.starts_with(lowZero.substr(0, 2));
        digits += lowered ? static_cast<char>('0' + rest[2] - lowZero[2]) : rest[0];
        if (!isAsciiDigit(digits.back())) return std::nullopt;
        rest.remove_prefix(lowered ? lowZero.size() : 1);
    }
    return digits;
}

}  // namespace

NameParts splitName(std::string_view name) {
    if (name == "pi") return {"pi"};  // a column, which must not look like the constant
    for (const GreekLetter& greek : greekLetters) {
        if (!name.starts_with(greek.name) && !name.starts_with(greek.letter)) continue;
        const std::size_t length = name.starts_with(greek.name) ? greek.name.size() : greek.letter.size();
        if (const auto subscript = asSubscript(name.substr(length)))
            return {std::string(greek.letter), *subscript, true};
    }
    if (!name.empty() && isAsciiLetter(name[0])) {
        if (const auto subscript = asSubscript(name.substr(1))) return {std::string(1, name[0]), *subscript, true};
    }
    return {std::string(name)};
}

std::string_view greekName(std::string_view letter) {
    const auto found = std::ranges::find(greekLetters, letter, &GreekLetter::letter);
    return found == greekLetters.end() ? std::string_view() : found->name;
}

}  // namespace blockfit
