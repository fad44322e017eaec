#include "core/units/column_units.h"

#include "core/base/code_points.h"
#include "core/formula/symbols.h"
#include "core/units/unit_reader.h"

#include <algorithm>
#include <initializer_list>
#include <set>
#include <utility>

namespace blockfit {
namespace {

using Words = std::initializer_list<std::string_view>;

/// The words of a column's name, without its unit.
class NameWords {
public:
    explicit NameWords(std::string_view name) : m_words(wordsOfName(withoutUnit(name))) {}

    [[nodiscard]] bool has(Words words) const { return std::ranges::find_first_of(m_words, words) != m_words.end(); }
    [[nodiscard]] bool hasStem(Words stems) const {
        const auto begins = [](const std::string& word, std::string_view stem) { return word.starts_with(stem); };
        return std::ranges::find_first_of(m_words, stems, begins) != m_words.end();
    }
    [[nodiscard]] bool leadsWith(std::string_view word) const { return m_words.size() > 1 && m_words[0] == word; }
    [[nodiscard]] bool isOfTemperature() const { return has({"temp", "tmp"}) || hasStem({"temperat", "températ"}); }

private:
    std::vector<std::string> m_words;
};

bool isLoneLetterOfDegrees(const UnitPowers::value_type& factor) {
    return factor.first == "C" || factor.first == "F";
}

/// Whether a unit has the ampere in it, by something other than a C or an F.
bool isElectrical(const std::string& unit) {
    constexpr std::size_t ampere = 3;
    return std::ranges::any_of(powersOf(unit), [](const auto& factor) {
        return !isLoneLetterOfDegrees(factor) && dimensionOf(factor.first).value_or(Dimension()).powers[ampere] != 0;
    });
}

bool meansDegrees(const NameWords& name, const UnitPowers& unit, bool amongElectrical) {
    if (name.isOfTemperature() || name.has({"t", "dt", "δt", "∆t", "theta", "θ"})) return true;
    if (name.has({"q", "dq"}) || name.hasStem({"charge", "capacitan", "permittiv", "ladung", "kapazit"})) return false;
    if (unit.size() == 1) return !amongElectrical && !(unit[0].first == "F" && name.has({"c", "cap"}));
    // Heat for each degree and something else, as in J/(kg C) and W/(m C). J/C and C/m^2 are electrical.
    const auto isHeat = [](const auto& factor) {
        const std::optional<Dimension> dimension = dimensionOf(factor.first);
        return dimension && factor.second > 0 && dimension->powers[0] == 2 && dimension->powers[3] == 0;
    };
    const bool perDegree = std::ranges::find_if(unit, isLoneLetterOfDegrees)->second < 0;
    return perDegree && (std::ranges::any_of(unit, isHeat) ? unit.size() > 2 || !amongElectrical : name.has({"alpha"}));
}

/// "T - T0" and "T2-T1", but not "T-Top".
bool subtractsTemperatures(std::string_view name) {
    for (const std::string_view minus : {"-", "−", "–"}) {
        const std::size_t at = name.find(minus);
        if (at == std::string_view::npos || !name.starts_with('T')) continue;
        const std::string_view right = trimmedText(name.substr(at + minus.size()));
        if (right.starts_with('T') && (at > 1 || right.size() < 3 || !isAsciiLetter(right[1]))) return true;
    }
    return false;
}

}  // namespace

std::vector<std::string> wordsOfName(std::string_view name) {
    std::vector<std::string> words;
    std::string word;
    char last = ' ';
    for (const char c : std::string(name) + ' ') {
        const bool inWord = isAsciiLetter(c) || static_cast<unsigned char>(c) > 127;
        const bool capitalAfterSmall = c >= 'A' && c <= 'Z' && last >= 'a' && last <= 'z';
        if ((!inWord || capitalAfterSmall) && !word.empty()) words.push_back(lowerCased(std::exchange(word, {})));
        if (inWord) word += c;
        last = c;
    }
    return words;
}

std::vector<std::string> unitsMeant(std::span<const std::string> names, std::span<const std::string> written) {
    const std::set<std::string> distinct(written.begin(), written.end());
    const auto isWritten = [&](Words words) {
        return std::ranges::any_of(words, [&](std::string_view word) { return distinct.contains(std::string(word)); });
    };
    const bool amongElectrical = std::ranges::any_of(distinct, isElectrical);
    const bool amongStatistics = isWritten({"max", "mean", "avg", "average", "median"});
    std::vector<std::string> meant(written.begin(), written.end());
    for (std::size_t i = 0; i < meant.size(); ++i) {
        if (meant[i].empty()) continue;
        const NameWords name(names[i]);
        const bool ofTime = name.has({"t", "tau", "τ", "temps", "tempo", "tiempo", "zeit", "dauer", "age"}) ||
                            name.hasStem({"time", "duration", "elapsed", "period", "delay"});
        const bool paired =
            amongStatistics && meant[i] == "min" && std::ranges::any_of(names, [&](const std::string& other) {
                return withoutUnit(other) == withoutUnit(names[i]) && unitInName(other) == "max";
            });
        if ((meant[i] == "min" && (paired || (!ofTime && (amongStatistics || name.isOfTemperature())))) ||
            (meant[i] == "in" && (isWritten({"out"}) || name.isOfTemperature())))
            meant[i].clear();
        const UnitPowers unit = powersOf(meant[i]);
        if (std::ranges::any_of(unit, isLoneLetterOfDegrees) && meansDegrees(name, unit, amongElectrical))
            meant[i] = withDegreeSigns(meant[i]);
    }
    return meant;
}

std::string withDegreeSigns(const std::string& unit) {
    UnitPowers powers = powersOf(unit);
    if (std::ranges::none_of(powers, isLoneLetterOfDegrees)) return unit;
    for (auto& factor : powers)
        if (isLoneLetterOfDegrees(factor)) factor.first.insert(0, "°");
    return unitText(powers);
}

Quantity quantityNamed(std::string_view name) {
    const NameWords words(name);
    const bool difference =
        words.leadsWith("d") ||
        words.hasStem({"δ", "∆", "delta", "differen", "anomal", "uncertain", "tdiff", "tempdiff", "warming"}) ||
        subtractsTemperatures(withoutUnit(name)) ||
        words.has({"dt",     "dtemp", "diff", "rise",      "drop",       "change",       "increase",     "decrease",
                   "excess", "range", "span", "superheat", "subcooling", "undercooling", "supercooling", "depression",
                   "lmtd",   "error", "err",  "sd",        "std",        "sigma",        "deviation"});
    return difference ? Quantity::Difference : Quantity::Level;
}

}  // namespace blockfit
