#include "core/units/unit_reader.h"

#include "core/base/code_points.h"
#include "core/units/unit_names.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t longestUnit = 80;

/// In one spelling of powers, products and degrees.
std::u32string respelledUnit(std::string_view text) {
    std::u32string plain;
    bool raised = false;
    for (const char32_t c : toCodePoints(text)) {
        const char32_t lowered = superscriptValue(c);
        if (lowered != 0 && !raised) plain += U'^';
        raised = lowered != 0;
        if (c == U'℃' || c == U'℉')
            plain += c == U'℃' ? U"°C" : U"°F";
        else if (c == U'º' || c == U'˚')
            plain += U'°';
        else if (isInvisible(c) || c == U'·' || c == U'⋅' || c == U'∙')
            plain += U' ';
        else
            plain += raised ? lowered : plainCharacter(c);
    }
    for (std::size_t at = 0; (at = plain.find(U"**")) != std::u32string::npos;) plain.replace(at, 2, U"^");
    return plain;
}

bool isDegreeWord(std::string_view word) {
    constexpr std::array<std::string_view, 4> words = {"°", "deg", "degree", "degrees"};
    return std::ranges::count(words, lowerCased(word)) > 0;
}

/// What "deg C" and the like stand for, by their second word. Empty if it names no scale of temperature.
std::string degreesOn(std::string_view scale) {
    const std::string word = lowerCased(scale);
    if (word == "c" || word == "celsius" || word == "centigrade") return "°C";
    if (word == "f" || word == "fahrenheit") return "°F";
    return word == "k" || word == "kelvin" ? "K" : "";
}

/// Recursive descent over names, whole powers, slashes and brackets.
class UnitParser {
public:
    explicit UnitParser(std::u32string_view text) : m_rest(text) {}

    std::optional<UnitPowers> run() {
        if (m_rest.starts_with(U"1/") || m_rest.starts_with(U"1 /")) m_rest.remove_prefix(1);
        UnitPowers unit = takeProduct();
        return m_sound && m_rest.empty() && !unit.empty() ? std::optional(std::move(unit)) : std::nullopt;
    }

private:
    static constexpr std::u32string_view spacers = U" *.";
    static constexpr std::u32string_view digits = U"0123456789";

    std::string take(std::size_t length) {
        const std::u32string_view piece = m_rest.substr(0, length);
        m_rest.remove_prefix(piece.size());
        return fromCodePoints(piece);
    }
    bool takeMark(char32_t mark) { return m_rest.starts_with(mark) && !take(1).empty(); }
    std::string takeWord() { return take(m_rest.find_first_of(U" *./()^-+0123456789")); }

    std::string takeName() {
        std::string name = takeWord();
        if (!isDegreeWord(name)) return name;
        const std::u32string_view after = m_rest;
        take(m_rest.find_first_not_of(spacers));
        if (std::string degrees = degreesOn(takeWord()); !degrees.empty()) return degrees;
        m_rest = after;
        return name;
    }

    /// As in m2, s-1, s^-2 and m^0.5; else 1.
    double takePower() {
        const bool marked = takeMark('^');
        if (!marked && m_rest.size() > 1 && m_rest[0] == '-' && !isAsciiDigit(m_rest[1])) take(1);  // ft-lbf
        const bool negative = takeMark('-');
        std::string number = take(m_rest.find_first_not_of(digits));
        if (marked && m_rest.size() > 1 && m_rest[0] == '.' && isAsciiDigit(m_rest[1]))
            number += take(m_rest.find_first_not_of(digits, 1));
        // A long number belongs to a label, as in A280.
        if (number.empty() ? marked || negative : !marked && number.size() > 1) m_sound = false;
        return number.empty() ? 1 : (negative ? -1 : 1) * numberInUnit(number);
    }

    /// Up to the end, or to a closing bracket.
    UnitPowers takeProduct() {
        UnitPowers product;
        for (bool below = false; m_sound;) {
            take(m_rest.find_first_not_of(spacers));
            if (m_rest.empty() || m_rest[0] == ')') break;
            if (takeMark('/')) {
                below = m_divided = true;
                continue;
            }
            UnitPowers part;
            if (takeMark('(')) {
                part = takeProduct();
                if (!takeMark(')')) m_sound = false;
            } else if (isAsciiDigit(m_rest[0]) && m_divided) {  // L/100 km
                part = {{take(m_rest.find_first_not_of(digits)), 1}};
            } else if (std::string name = takeName(); name == "per") {
                below = m_divided = true;
                continue;
            } else {
                part = {{std::move(name), 1}};
            }
            const double power = takePower();
            for (const auto& [name, inner] : part) include(product, name, inner * power, below);
        }
        return product;
    }

    /// Laboratories leave out the space between two symbols, where the first could be a prefix.
    void include(UnitPowers& product, const std::string& name, double power, bool below) {
        const auto has = [&](std::string_view other) {
            return std::ranges::any_of(product, [&](const auto& each) { return each.first.ends_with(other); });
        };
        const bool perDegree = name == "kgK" || name == "gK" || name == "molK" || (name == "mK" && has("W"));
        if (below && perDegree) {
            include(product, name.substr(0, name.size() - 1), power, below);
            include(product, "K", power, below);
            return;
        }
        // ms-1 may be per millisecond or metres per second, and likewise Nm-1, mK-1 and kg/ms.
        const bool runTogether = name == "ms" || name == "Nm" || name == "mK";
        if (name.empty() || (runTogether && (power < 0 || (below && has("kg"))))) m_sound = false;
        product = timesPowerOf(std::move(product), {{name, 1}}, below ? -power : power);
    }

    std::u32string_view m_rest;
    bool m_sound = true;
    bool m_divided = false;
};

}  // namespace

std::optional<UnitPowers> factorsOfUnit(std::string_view text) {
    text = trimmedText(text);
    if (text == "1" || text == "-" || text == "–" || text == "dimensionless" || text == "unitless") return UnitPowers();
    if (text.size() > longestUnit) return std::nullopt;
    const std::u32string plain = respelledUnit(text);
    return UnitParser(plain).run();
}

std::optional<UnitMeaning> meaningOf(std::string_view text) {
    const std::optional<UnitPowers> factors = factorsOfUnit(text);
    if (!factors) return std::nullopt;
    UnitMeaning whole;
    for (const auto& [name, power] : *factors) {
        const std::optional<UnitMeaning> part = meaningOfName(name);
        if (!part) return std::nullopt;
        whole.dimension = whole.dimension + part->dimension * power;
        whole.scale *= std::pow(part->scale, power);
        whole.radians += part->radians * power;
        whole.turns += part->turns * power;
        if (factors->size() == 1 && power == 1) whole.zero = part->zero;
    }
    return std::isnormal(whole.scale) ? std::optional(whole) : std::nullopt;
}

}  // namespace blockfit
