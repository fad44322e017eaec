#include "core/units/conversion.h"

#include "core/units/unit_reader.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <numbers>

namespace blockfit {
namespace {

/// The short decimal that a product of factors has missed by rounding error, or else the number itself.
double withoutRoundingError(double value) {
    const std::string text = fmt::format("{:.11e}", value);
    double rounded = value;
    std::from_chars(text.data(), text.data() + text.size(), rounded);
    return std::abs(rounded - value) <= 4e-15 * std::abs(value) ? rounded : value;
}

std::size_t lengthOfNumber(double value) {
    return fmt::format("{}", withoutRoundingError(value)).size();
}

/// Whether a factor reads better as a divisor, as 1/60 does.
bool isBetterInverted(double factor) {
    return factor < 1 && lengthOfNumber(1 / factor) <= lengthOfNumber(factor) + 3 && lengthOfNumber(1 / factor) < 14;
}

std::string coherentUnitOf(const UnitMeaning& meaning) {
    constexpr std::array<const char*, 7> baseUnits = {"m", "kg", "s", "A", "K", "mol", "cd"};
    if (meaning.radians == 0)
        for (const char* named : {"N", "J", "W", "Pa", "V", "ohm", "F", "H", "T"})
            if (const std::optional<Dimension> other = dimensionOf(named); other && other->isSameAs(meaning.dimension))
                return named;
    UnitPowers powers{{"rad", meaning.radians}};
    for (std::size_t i = 0; i < baseUnits.size(); ++i) powers.emplace_back(baseUnits[i], meaning.dimension.powers[i]);
    const std::string text = unitText(powers);
    return text.empty() ? "1" : text;
}

/// The subtree at `node` of a formula stands where `wrapper` has its one variable.
std::optional<int> wrappedAt(const Expression& formula, int node, const Expression& wrapper) {
    std::optional<int> inner;
    for (int index = wrapper.root(); index >= 0; --index) {
        if (node < 0) return std::nullopt;
        const Node& found = formula[node];
        if (wrapper[index].op == Op::Variable) {
            inner = node;
            node -= found.length;
            continue;
        }
        if (found.op != wrapper[index].op || found.value != wrapper[index].value || found.fitted || !found.name.empty())
            return std::nullopt;
        --node;
    }
    return inner;
}

}  // namespace

std::string UnitChange::text() const {
    std::string scaling = factor == 1                ? ""
                          : isBetterInverted(factor) ? fmt::format("dividing by {:.10g}", 1 / factor)
                                                     : fmt::format("multiplying by {:.10g}", factor);
    if (offset == 0) return scaling;
    return fmt::format("{}{}{} {:.10g}", scaling, scaling.empty() ? "" : " and ", offset > 0 ? "adding" : "subtracting",
                       std::abs(offset));
}

std::optional<UnitChange> changeOfUnit(std::string_view from, std::string_view to, Quantity quantity) {
    const std::optional<UnitMeaning> source = meaningOf(from);
    const std::optional<UnitMeaning> result = meaningOf(to);
    if (!source || !result || !source->dimension.isSameAs(result->dimension)) return std::nullopt;
    const double radiansGained = result->radians - source->radians;
    if (radiansGained != 0 && radiansGained != source->turns - result->turns) return std::nullopt;
    UnitChange change{
        withoutRoundingError(source->scale / result->scale * std::pow(2 * std::numbers::pi, radiansGained))};
    if (quantity == Quantity::Difference) return change;
    constexpr double nanokelvins = 1e9;  // finer digits are rounding error of the subtraction
    change.offset = source->zero * change.factor - result->zero;
    if (const double round = std::round(change.offset * nanokelvins) / nanokelvins; lengthOfNumber(round) < 9)
        change.offset = round;
    return change;
}

Conversion::Conversion(std::string_view from, Quantity quantity) {
    const std::optional<UnitMeaning> meaning = meaningOf(from);
    if (!meaning) return;
    if (quantity == Quantity::Level) m_zero = withoutRoundingError(meaning->zero);
    constexpr std::size_t longestDivisorOfPi = 7;
    if (const double inHalfATurn = std::numbers::pi / meaning->scale;
        meaning->radians != 0 && lengthOfNumber(inHalfATurn) <= longestDivisorOfPi) {
        m_timesPi = true;
        m_over = withoutRoundingError(inHalfATurn);
    } else if (isBetterInverted(meaning->scale)) {
        m_over = withoutRoundingError(1 / meaning->scale);
    } else {
        m_times = withoutRoundingError(meaning->scale);
    }
    if (changes()) m_unit = coherentUnitOf(*meaning);
}

double Conversion::scale() const {
    return (m_timesPi ? std::numbers::pi : m_times) / m_over;
}

Conversion Conversion::withoutShift() const {
    Conversion scaling = *this;
    scaling.m_zero = 0;
    return scaling.changes() ? scaling : Conversion();
}

Expression Conversion::applied(Expression value) const {
    if (shifts()) value = std::move(value) + Expression::number(m_zero);
    if (m_timesPi) value = Expression::pi() * value;
    if (m_times != 1) value = Expression::number(m_times) * value;
    return m_over == 1 ? std::move(value) : std::move(value) / Expression::number(m_over);
}

Expression Conversion::undone(Expression value) const {
    if (m_over != 1) value = Expression::number(m_over) * value;
    if (m_times != 1) value = std::move(value) / Expression::number(m_times);
    if (m_timesPi) value = std::move(value) / Expression::pi();
    return shifts() ? std::move(value) - Expression::number(m_zero) : std::move(value);
}

std::optional<int> Conversion::undoneAt(const Expression& formula, int node) const {
    return wrappedAt(formula, node, undone(Expression::variable(0)));
}

std::vector<Conversion> conversionsFrom(std::string_view unit) {
    std::vector<Conversion> found;
    const Conversion level(unit, Quantity::Level);
    if (level.changes()) found.push_back(level);
    if (level.shifts() && level.withoutShift().changes()) found.push_back(level.withoutShift());
    return found;
}

int withinUsualConversion(const Expression& formula, int node) {
    // Spelled out, since laws are recognised in every search, and one without units need not load their database.
    static const std::array wrappers = [] {
        const Expression x = Expression::variable(0);
        const auto number = Expression::number;
        return std::array{x + number(273.15),
                          x - number(273.15),
                          (x + number(459.67)) / number(1.8),
                          number(1.8) * x - number(459.67),
                          Expression::pi() * x / number(180),
                          number(180) * x / Expression::pi()};
    }();
    for (const Expression& wrapper : wrappers)
        if (const std::optional<int> inner = wrappedAt(formula, node, wrapper)) return *inner;
    return node;
}

bool isAbsoluteZero(double value) {
    return value == 273.15 || value == 459.67;
}

std::vector<int> nodesSpelling(const Expression& formula, const Expression& part) {
    std::vector<int> roots;
    for (int node = part.root(); node <= formula.root(); ++node)
        if (std::ranges::equal(std::span(formula.nodes()).subspan(node - part.root(), part.nodes().size()),
                               part.nodes()))
            roots.push_back(node);
    return roots;
}

}  // namespace blockfit
