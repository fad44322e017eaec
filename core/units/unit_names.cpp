#include "core/units/unit_names.h"

#include "core/base/code_points.h"
#include "core/units/unit_database.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <memory>
#include <mutex>
#include <udunits2.h>

namespace blockfit {
namespace {

struct LaboratoryName {
    std::string_view name;
    const char* meaning;  ///< As UDUNITS reads it.
    double turns = 0;
    double zero = 0;
};

// What the database lacks, or takes for something else: its rpm and cps are angular velocities, its calorie is that of
// the steam tables, its mb a millibarn and its kph a kilophot.
// clang-format off
constexpr auto laboratoryNames = std::to_array<LaboratoryName>({
    {"Hz", "1/s", 1},       {"hertz", "1/s", 1},   {"rpm", "1/min", 1},   {"RPM", "1/min", 1},   {"rps", "1/s", 1},
    {"rev", "1", 1},        {"revolution", "1", 1}, {"revolutions", "1", 1}, {"turn", "1", 1},    {"turns", "1", 1},
    {"cycle", "1", 1},      {"cycles", "1", 1},    {"cps", "1/s"},        {"cpm", "1/min"},      {"bpm", "1/min"},
    {"M", "mol/L"},         {"Wh", "W h"},         {"Ah", "A h"},         {"VA", "V A"},         {"Nm", "N m"},
    {"Ohm", "ohm"},         {"Ω", "ohm"},          {"\u2126", "ohm"},     {"Pas", "Pa s"},       {"cP", "mPa s"},
    {"cSt", "mm^2/s"},      {"cal", "4.184 J"},    {"calorie", "4.184 J"}, {"calories", "4.184 J"},
    {"kilocalorie", "4184 J"}, {"kilocalories", "4184 J"}, {"mb", "100 Pa"}, {"Torr", "torr"},   {"cc", "cm^3"},
    {"mph", "mile/h"},      {"kph", "km/h"},       {"kmh", "km/h"},       {"ka", "1000 year"},   {"hrs", "h"},
    {"mins", "min"},        {"secs", "s"},         {"lbs", "lb"},         {"oz", "lb/16"},       {"BTU", "Btu"},
    {"Da", "1.66053906892e-27 kg"}, {"eV", "1.602176634e-19 J"}, {"Å", "1e-10 m"}, {"\u212b", "1e-10 m"},
    {"deg", "degree"},      {"Deg", "degree"},     {"°", "degree"},       {"‰", "0.001"},        {"°K", "K"},
    {"°C", "K", 0, 273.15}, {"oC", "K", 0, 273.15}, {"°F", "K/1.8", 0, 459.67}, {"oF", "K/1.8", 0, 459.67},
    {"°R", "K/1.8"}});

// Nearly any few letters spell some unit with a prefix, as pH does the picohenry. So a short name must be listed.
constexpr auto prefixedSymbols = std::to_array<std::string_view>({
    "m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "F", "S", "Wb", "T", "H", "lm", "lx", "Bq",
    "Gy", "Sv", "kat", "L", "l", "M", "rad", "sr", "bar", "eV", "Da", "cal", "Wh", "Ah", "VA", "Nm", "ohm", "Ohm", "Ω",
    "\u2126", "Torr", "Ci", "sec", "Pas", "yr"});
constexpr auto plainSymbols = std::to_array<std::string_view>({
    "min", "h", "hr", "d", "day", "t", "ha", "in", "ft", "yd", "mi", "lb", "lbf", "kgf", "psi", "ksi", "atm", "Btu", "hp",
    "erg", "dyn", "%", "ppm", "ppb"});
constexpr auto commonerAsLabels = std::to_array<std::string_view>({"pH", "PM", "fH", "GS", "MS", "PC", "TC", "PV", "TM", "PS", "PA", "TA", "TS", "Tm", "dT"});
constexpr auto unitPrefixes = std::to_array<std::pair<std::string_view, double>>({
    {"", 1}, {"f", 1e-15}, {"p", 1e-12}, {"n", 1e-9}, {"u", 1e-6}, {"µ", 1e-6}, {"μ", 1e-6}, {"m", 1e-3}, {"c", 1e-2},
    {"d", 1e-1}, {"da", 10}, {"h", 1e2}, {"k", 1e3}, {"M", 1e6}, {"G", 1e9}, {"T", 1e12}, {"P", 1e15}});
// clang-format on

/// Adds the powers of a unit's base units, and its scale. It fails on decibels and on times since a date.
ut_status addMeaning(const ut_unit* unit, void* meaning) {
    ut_visitor visitor{};
    visitor.visit_basic = [](const ut_unit* basic, void* total) {
        constexpr std::array<std::string_view, 7> symbols = {"m", "kg", "s", "A", "K", "mol", "cd"};
        const char* written = ut_get_symbol(basic, UT_ASCII);
        const std::string_view symbol = written != nullptr ? written : "";
        auto& sum = *static_cast<UnitMeaning*>(total);
        if (const auto* found = std::ranges::find(symbols, symbol); found != symbols.end())
            ++sum.dimension.powers[found - symbols.begin()];
        if (symbol == "rad") ++sum.radians;
        return UT_SUCCESS;
    };
    visitor.visit_product = [](const ut_unit*, int count, const ut_unit* const* basics, const int* powers,
                               void* total) {
        auto& sum = *static_cast<UnitMeaning*>(total);
        for (int i = 0; i < count; ++i) {
            UnitMeaning one;
            addMeaning(basics[i], &one);
            sum.dimension = sum.dimension + one.dimension * powers[i];
            sum.radians += one.radians * powers[i];
        }
        return UT_SUCCESS;
    };
    visitor.visit_galilean = [](const ut_unit*, double scale, const ut_unit* underlying, double zero, void* total) {
        static_cast<UnitMeaning*>(total)->scale *= scale;
        static_cast<UnitMeaning*>(total)->zero = zero;
        return addMeaning(underlying, total);
    };
    visitor.visit_timestamp = [](const ut_unit*, const ut_unit*, double, void*) { return UT_MEANINGLESS; };
    visitor.visit_logarithmic = [](const ut_unit*, double, const ut_unit*, void*) { return UT_MEANINGLESS; };
    return ut_accept_visitor(unit, &visitor, meaning);
}

/// The library keeps its state in globals, so one thread at a time holds this.
class UnitDatabase {
public:
    UnitDatabase() : m_lock(mutex()) {}

    [[nodiscard]] std::optional<UnitMeaning> lookUp(const std::string& text) const {
        static std::map<std::string, UnitMeaning> known;  // a wide table asks for the same few again and again
        if (const auto found = known.find(text); found != known.end()) return found->second;
        const std::unique_ptr<ut_unit, decltype(&ut_free)> unit(
            system() != nullptr ? ut_parse(system(), text.c_str(), UT_UTF8) : nullptr, ut_free);
        UnitMeaning meaning;
        if (!unit || addMeaning(unit.get(), &meaning) != UT_SUCCESS) return std::nullopt;
        return known[text] = meaning;
    }

    void readFrom(std::string file) const { path() = std::move(file); }

private:
    static std::string& path() {
        static std::string file;
        return file;
    }

    static std::mutex& mutex() {
        static std::mutex one;
        return one;
    }

    static ut_system* system() {
        static const std::unique_ptr<ut_system, decltype(&ut_free_system)> loaded(load(), ut_free_system);
        return loaded.get();
    }

    static ut_system* load() {
        ut_set_error_message_handler(ut_ignore);
        return ut_read_xml(path().empty() ? nullptr : path().c_str());
    }

    std::scoped_lock<std::mutex> m_lock;
};

std::optional<UnitMeaning> meaningWithoutPrefix(std::string_view name) {
    const auto* own = std::ranges::find(laboratoryNames, name, &LaboratoryName::name);
    if (own == laboratoryNames.end()) return UnitDatabase().lookUp(std::string(name));
    std::optional<UnitMeaning> meaning = UnitDatabase().lookUp(own->meaning);
    if (!meaning) return std::nullopt;
    meaning->turns = own->turns;
    meaning->zero = own->zero;
    return meaning;
}

}  // namespace

void useUnitDatabase(std::string path) {
    UnitDatabase().readFrom(std::move(path));
}

double numberInUnit(std::string_view digits) {
    double value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
}

std::optional<UnitMeaning> meaningOfName(const std::string& name) {
    constexpr std::size_t longestSymbol = 3;
    if (name.empty() || std::ranges::count(commonerAsLabels, name) > 0) return std::nullopt;
    if (isAsciiDigit(name[0])) return UnitMeaning{.scale = numberInUnit(name)};
    if (std::ranges::count(laboratoryNames, name, &LaboratoryName::name) + std::ranges::count(plainSymbols, name) > 0)
        return meaningWithoutPrefix(name);
    for (const auto& [prefix, factor] : unitPrefixes) {
        if (!name.starts_with(prefix) || std::ranges::count(prefixedSymbols, name.substr(prefix.size())) == 0) continue;
        std::optional<UnitMeaning> meaning = meaningWithoutPrefix(name.substr(prefix.size()));
        if (meaning) meaning->scale *= factor;
        return meaning;
    }
    return toCodePoints(name).size() > longestSymbol ? meaningWithoutPrefix(name) : std::nullopt;
}

}  // namespace blockfit
