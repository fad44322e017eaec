#include "core/problem/unit_system.h"

#include "core/units/column_units.h"
#include "core/units/constant_units.h"
#include "core/units/unit_reader.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace blockfit {
namespace {

/// Whether a unit has degrees, or any angle but the radian, in it.
bool hasOddAngle(const std::string& unit) {
    return std::ranges::any_of(powersOf(unit), [](const auto& factor) {
        const std::optional<UnitMeaning> meaning = meaningOf(factor.first);
        return meaning && meaning->radians != 0 && meaning->scale != 1;
    });
}

/// Whether every dimensionless product of such units is exactly 1, as for mm, s and mm/s. Then the logarithm of the
/// scale is linear in the dimension, which Gaussian elimination tests. A lone % is left aside: it is a round number.
bool areCoherent(std::span<const UnitMeaning> units) {
    constexpr double slight = 1e-9;
    std::vector<std::pair<Dimension, double>> basis;
    for (const UnitMeaning& unit : units) {
        if (unit.dimension.isNone()) continue;
        Dimension dimension = unit.dimension;
        double logScale = std::log(unit.scale);
        for (const auto& [other, otherScale] : basis) {
            const auto pivot = std::ranges::max_element(other.powers, {}, [](double power) { return std::abs(power); });
            const double times = dimension.powers[pivot - other.powers.begin()] / *pivot;
            dimension = dimension + other * -times;
            logScale -= times * otherScale;
        }
        if (!dimension.isNone())
            basis.emplace_back(dimension, logScale);
        else if (std::abs(logScale) > slight)
            return false;
    }
    return true;
}

UnitSystem systemFor(const Problem& problem, Quantity temperatures) {
    std::vector<const Variable*> columns;
    columns.reserve(problem.inputs.size() + 1);
    for (const Variable& input : problem.inputs) columns.push_back(&input);
    columns.push_back(&problem.target);
    std::vector<Conversion> conversions;
    std::vector<UnitMeaning> units;
    for (const Variable* column : columns) {
        Conversion conversion = toAbsoluteScale(*column);
        if (temperatures == Quantity::Difference && conversion.shifts()) conversion = {};
        if (const auto meaning = meaningOf(conversion.changes() ? conversion.unit() : column->unit))
            units.push_back(*meaning);
        conversions.push_back(std::move(conversion));
    }
    if (!areCoherent(units))
        for (std::size_t i = 0; i < columns.size(); ++i)
            if (!conversions[i].changes()) conversions[i] = Conversion(columns[i]->unit, Quantity::Difference);

    // A stated kind of errors is a statement about the target's own numbers.
    const ErrorKind errors = problem.knowledge.errors;
    Conversion target = conversions.back();
    if (errors == ErrorKind::Relative || errors == ErrorKind::Logarithmic) target = target.withoutShift();
    if (familyOf(errors).variance != nullptr) target = {};
    conversions.pop_back();
    return {std::move(conversions), std::move(target)};
}

void convertVariable(Variable& variable, const Conversion& conversion) {
    if (!conversion.changes()) return;
    variable.min = conversion(variable.min);
    variable.max = conversion(variable.max);
    variable.unit = conversion.unit();
    if (variable.time) variable.time->unitSeconds = 1;
}

Expression withConversionsWritten(const Expression& formula, const UnitSystem& system) {
    std::vector<Expression> inputs;
    inputs.reserve(system.inputs.size());
    for (const Conversion& input : system.inputs)
        inputs.push_back(input.applied(Expression::variable(static_cast<int>(inputs.size()))));
    return system.target.undone(formula.substituted(inputs));
}

bool areSameValues(std::span<const double> values, std::span<const double> wanted) {
    constexpr double rounding = 1e-11;
    double largest = 0;
    for (const double value : wanted) largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
    return largest > 0 && std::ranges::equal(values, wanted, [&](double one, double other) {
               return std::abs(one - other) <= rounding * largest || (std::isnan(one) && std::isnan(other));
           });
}

/// The formula with one of its fitted constants moved by an offset either way, or in a short formula with two.
std::vector<Expression> withConstantsShifted(const Expression& formula, double offset) {
    constexpr std::size_t mostForPairs = 6;
    const std::vector<double> values = formula.fittedValues();
    const std::set<double> distinct(values.begin(), values.end());  // a parameter may occur several times
    std::vector<Expression> shifted;
    for (const double first : distinct) {
        for (const double second : distinct) {
            if (second < first || (second > first && distinct.size() > mostForPairs)) continue;
            for (const double change : {-offset, offset}) {
                std::vector<double> moved = values;
                for (double& value : moved) value += value == first || value == second ? change : 0;
                shifted.emplace_back(formula).setFittedValues(moved);
            }
        }
    }
    return shifted;
}

}  // namespace

bool UnitSystem::changes() const {
    return target.changes() || std::ranges::any_of(inputs, &Conversion::changes);
}

Samples UnitSystem::converted(Samples samples) const {
    for (std::size_t input = 0; input < samples.inputs.size(); ++input)
        for (double& value : samples.inputs[input]) value = inputs[input](value);
    for (std::size_t input = 0; input < samples.inputErrors.size(); ++input)
        for (double& error : samples.inputErrors[input]) error *= inputs[input].scale();
    for (double& value : samples.target) value = target(value);
    for (double& weight : samples.weights) weight /= target.scale();
    return samples;
}

Problem UnitSystem::converted(Problem problem) const {
    for (std::size_t input = 0; input < inputs.size(); ++input) convertVariable(problem.inputs[input], inputs[input]);
    convertVariable(problem.target, target);
    problem.samples = converted(std::move(problem.samples));
    problem.incomplete = converted(std::move(problem.incomplete));
    Knowledge& known = problem.knowledge;
    known.target = {target(known.target.low), target(known.target.high)};
    if (known.ceiling) known.ceiling = target(*known.ceiling);
    known.guesses.clear();
    return problem;
}

Expression UnitSystem::inOwnUnits(const Expression& formula, const Samples& rows) const {
    const std::vector<double> wanted = evaluate(withConversionsWritten(formula, *this), rows.inputs, rows.rows());
    Expression law = formula;
    UnitSystem written = *this;
    const auto adoptIfSame = [&](Expression other, const UnitSystem& fewer) {
        if (!areSameValues(evaluate(withConversionsWritten(other, fewer), rows.inputs, rows.rows()), wanted))
            return false;
        law = std::move(other);
        written = fewer;
        return true;
    };
    // The target is column -1.
    const auto leaveOut = [&](std::span<const int> columns) {
        UnitSystem fewer = written;
        std::vector<double> factors(inputs.size() + 1, 1.0);
        for (const int column : columns) {
            Conversion& conversion = column < 0 ? fewer.target : fewer.inputs[column];
            if (!conversion.shifts()) factors[column + 1] = 1 / std::exchange(conversion, {}).scale();
        }
        if (fewer != written)
            adoptIfSame(withParametersRescaled(law, std::span(factors).subspan(1), factors[0]), fewer);
    };
    std::vector<int> columns = formula.variables();
    columns.push_back(-1);
    for (const int column : columns) {
        UnitSystem fewer = written;
        Conversion& conversion = column < 0 ? fewer.target : fewer.inputs[column];
        if (!conversion.shifts()) continue;
        const double offset = conversion(0);
        conversion = conversion.withoutShift();
        for (Expression& shifted : withConstantsShifted(law, offset))
            if (adoptIfSame(std::move(shifted), fewer)) break;
    }
    leaveOut(columns);
    std::map<double, std::vector<int>> alike;
    for (const int column : columns) alike[(column < 0 ? target : inputs[column]).scale()].push_back(column);
    for (const auto& [scale, some] : alike) leaveOut(some);
    for (const int column : columns) leaveOut({&column, 1});
    return withConversionsWritten(law, written);
}

Expression UnitSystem::inTheseUnits(const Expression& formula) const {
    const std::optional<int> inner = target.undoneAt(formula, formula.root());
    Expression law = inner ? formula.subtree(*inner) : target.applied(formula);
    // While the others are replaced, an input that is converted already waits as a variable beyond them.
    const auto count = static_cast<int>(inputs.size());
    std::vector<Expression> values(2 * inputs.size());
    for (const int input : formula.variables()) {
        const Expression plain = Expression::variable(input);
        values[input] = inputs[input].undone(plain);
        values[count + input] = plain;
        const std::vector<int> roots = nodesSpelling(law, inputs[input].applied(plain));
        for (auto root = roots.rbegin(); root != roots.rend() && inputs[input].changes(); ++root)
            law = law.replaced(*root, Expression::variable(count + input));
    }
    return law.substituted(values);
}

bool UnitSystem::isSpeltIn(const Expression& formula) const {
    return (target.changes() && target.undoneAt(formula, formula.root())) ||
           std::ranges::any_of(formula.variables(), [&](int input) {
               return inputs[input].changes() &&
                      !nodesSpelling(formula, inputs[input].applied(Expression::variable(input))).empty();
           });
}

std::vector<UnitSystem> otherUnitSystems(const Problem& problem) {
    std::vector<UnitSystem> systems;
    for (const Quantity temperatures : {Quantity::Level, Quantity::Difference})
        if (UnitSystem system = systemFor(problem, temperatures);
            system.changes() && std::ranges::count(systems, system) == 0)
            systems.push_back(std::move(system));
    return systems;
}

Conversion toAbsoluteScale(const Variable& variable) {
    if (variable.unit.empty()) return {};
    Conversion conversion(variable.unit, quantityNamed(variable.name));
    return conversion.shifts() || hasOddAngle(variable.unit) ? std::move(conversion) : Conversion();
}

}  // namespace blockfit
