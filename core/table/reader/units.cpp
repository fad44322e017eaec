#include "core/table/reader/units.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"

#include <unicode/uchar.h>

namespace blockfit::reader {
namespace {

constexpr std::size_t longestUnit = 32;
constexpr std::string_view unitPrefixes = "|f|p|n|u|µ|μ|m|c|d|h|k|M|G|T|";
constexpr std::string_view prefixedUnits = "|m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|\u2126|Ohm|ohm|S|Wb|T|H|L|l|eV|bar|rad|"
                                           "Gy|Sv|Bq|M|Wh|Ah|cal|Da|pc|Nm|VA|Torr|Jy|";
constexpr std::string_view otherUnits =
    "|%|‰|°|°C|°F|ºC|℃|℉|Å|\u212B|h|min|cd|sr|lm|lx|dB|dBm|dBA|rpm|RPM|psi|atm|mmHg|ppm|ppb|ft|in|yd|mi|lb|lbs|lbf|"
    "oz|"
    "mph|kph|kn|gal|hp|ha|AU|au|yr|hr|cP|cSt|degC|degF|wt%|vol%|%RH|mag|px|Kg|kB|MB|GB|м|кг|г|с|мм|см|км|Па|Вт|В|Н|";
constexpr std::string_view unitWords =
    "|sec|second|minute|hour|day|week|month|year|deg|degree|radian|meter|metre|gram|kilogram|liter|litre|volt|amp|"
    "ampere|watt|joule|newton|pascal|kelvin|celsius|inch|inches|feet|mile|pound|percent|count|unit|unitless|"
    "dimensionless|per|arb|";

bool isUnitWord(std::string_view word) {
    if (isListed(word, prefixedUnits) || isListed(word, otherUnits) || isCurrency(word)) return true;
    std::size_t split = 0;
    takeCodePoint(word, split);
    if (isListed(word.substr(0, split), unitPrefixes) && isListed(word.substr(split), prefixedUnits)) return true;
    const std::string lower = lowerCased(word);
    return isListed(lower, unitWords) ||
           (lower.ends_with('s') && isListed(lower.substr(0, lower.size() - 1), unitWords));
}

}  // namespace

bool isCurrency(std::string_view text) {
    if (text.empty()) return false;
    if (isListed(text, "|R$|US$|A$|C$|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|kr|zł|Kč|")) return true;
    std::size_t end = 0;
    return u_charType(static_cast<UChar32>(takeCodePoint(text, end))) == U_CURRENCY_SYMBOL && end == text.size();
}

bool isUnit(std::string_view text) {
    if (text.size() > longestUnit) return false;
    if (text == "a.u.") return true;
    std::u32string word;
    bool any = false;
    for (const char32_t c : toCodePoints(text) + U' ') {
        const bool parts = isAsciiDigit(c) || isInvisible(c) || superscriptValue(c) != 0 ||
                           std::u32string_view(U"/*^.·⋅-−()").find(c) != std::u32string_view::npos;
        if (!parts) {
            word += c;
        } else if (!word.empty()) {
            if (!isUnitWord(fromCodePoints(word))) return false;
            any = true;
            word.clear();
        }
    }
    return any;
}

std::string_view unbracketed(std::string_view text) {
    const bool bracketed = (text.starts_with('[') && text.find(']') == text.size() - 1) ||
                           (text.starts_with('(') && text.find(')') == text.size() - 1);
    return bracketed ? trimmedText(text.substr(1, text.size() - 2)) : text;
}

}  // namespace blockfit::reader
