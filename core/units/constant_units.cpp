#include "core/units/constant_units.h"

#include "core/formula/evaluator.h"
#include "core/formula/operands.h"
#include "core/formula/parameters.h"
#include "core/units/conversion.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {
namespace {

/// The logarithm of a unit: a sum of multiples of the constants' unknown units, and then of the known ones.
using UnitSum = std::vector<double>;

UnitSum plusMultiple(UnitSum sum, const UnitSum& other, double times) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += times * other[i];
    return sum;
}

/// Linear equations in the unknown units, solved as they come. One that contradicts those before it is dropped.
class UnitEquations {
public:
    explicit UnitEquations(std::size_t unknowns) : m_solved(unknowns) {}

    void makeZero(UnitSum sum) {
        constexpr double slight = 1e-9;
        sum = reduced(std::move(sum));
        // Solving for the last leaves the first free, and so without a unit.
        for (std::size_t pivot = m_solved.size(); pivot-- > 0;) {
            if (std::abs(sum[pivot]) < slight) continue;
            const UnitSum row = plusMultiple(UnitSum(sum.size()), sum, 1 / sum[pivot]);
            for (UnitSum& other : m_solved)
                if (!other.empty()) other = plusMultiple(other, row, -other[pivot]);
            m_solved[pivot] = row;
            return;
        }
    }

    [[nodiscard]] UnitSum reduced(UnitSum sum) const {
        for (std::size_t pivot = 0; pivot < m_solved.size(); ++pivot)
            if (!m_solved[pivot].empty()) sum = plusMultiple(sum, m_solved[pivot], -sum[pivot]);
        return sum;
    }

private:
    std::vector<UnitSum> m_solved;  ///< By the unknown that each gives.
};

/// Makes the operands of each sum alike, and those of each function pure. `units` has the leaves and the nodes that
/// are `given`, and gets the rest.
void equateUnits(const Expression& formula, std::vector<UnitSum>& units, const std::vector<bool>& given,
                 const UnitSum& target, UnitEquations& equations) {
    std::vector<UnitSum> preferablyPure;
    for (int node = 0; node <= formula.root(); ++node) {
        const Op op = formula[node].op;
        if (arity(op) == 0 || op == Op::ByGroup || given[node]) continue;
        const UnitSum& left = units[formula.left(node)];
        const UnitSum& right = units[node - 1];
        if (op == Op::Add || op == Op::Subtract || (isFunction(op) && arity(op) == 2)) {
            equations.makeZero(plusMultiple(left, right, -1));
            // A plain number, such as an origin, takes the unit of what it is added to.
            const Node& first = formula[formula.left(node)];
            const bool origin =
                first.op == Op::Constant && !first.fitted && first.name.empty() && std::abs(first.value) != 1;
            units[node] = origin ? right : left;
        } else if (op == Op::Multiply || op == Op::Divide) {
            units[node] = plusMultiple(left, right, op == Op::Multiply ? 1 : -1);
        } else if (op == Op::Negate || op == Op::Abs || op == Op::Sqrt || op == Op::Cbrt) {
            units[node] = plusMultiple(units[node], left, op == Op::Sqrt ? 0.5 : op == Op::Cbrt ? 1.0 / 3 : 1);
        } else if (op == Op::Power) {
            const Expression exponent = formula.subtree(node - 1);
            equations.makeZero(right);
            if (!exponent.variables().empty() || !exponent.fittedValues().empty()) preferablyPure.push_back(left);
            if (exponent.variables().empty()) units[node] = plusMultiple(units[node], left, evaluateAt(exponent, {}));
        } else if (op == Op::Log || op == Op::Log10) {
            preferablyPure.push_back(left);
        } else if (op != Op::Step) {
            equations.makeZero(left);
        }
    }
    equations.makeZero(plusMultiple(units.back(), target, -1));
    for (const UnitSum& unit : preferablyPure) equations.makeZero(unit);
}

/// Each parameter's unit, in the names that the target's and those of some nodes are made of.
std::vector<UnitPowers> unitsOfParameters(const Expression& formula, std::span<const Parameter> parameters,
                                          const std::map<int, UnitPowers>& ofNodes, const UnitPowers& target) {
    constexpr std::size_t mostParameters = 200;
    if (parameters.size() > mostParameters) return std::vector<UnitPowers>(parameters.size());
    UnitPowers names = target;
    for (const auto& [node, unit] : ofNodes) names = timesPowerOf(std::move(names), unit, 0);
    const UnitSum pure(parameters.size() + names.size());
    const auto sumOf = [&](const UnitPowers& unit) {
        UnitSum sum = pure;
        for (const auto& [name, power] : unit)
            sum[parameters.size() + (std::ranges::find(names, name, &UnitPowers::value_type::first) - names.begin())] =
                power;
        return sum;
    };
    std::vector<UnitSum> units(formula.nodes().size(), pure);
    std::vector<bool> given(units.size());
    for (const auto& [node, unit] : ofNodes) {
        units[node] = sumOf(unit);
        given[node] = true;
    }
    for (std::size_t i = 0; i < parameters.size(); ++i)
        for (const int node : parameters[i].nodes) units[node][i] = 1;
    UnitEquations equations(parameters.size());
    equateUnits(formula, units, given, sumOf(target), equations);

    std::vector<UnitPowers> found;
    for (const Parameter& parameter : parameters) {
        const UnitSum sum = equations.reduced(units[parameter.nodes.front()]);
        UnitPowers& unit = found.emplace_back();
        for (std::size_t i = 0; i < names.size(); ++i)
            if (const double power = sum[parameters.size() + i]; std::abs(power) > 1e-6)
                unit.emplace_back(names[i].first, power);
    }
    return found;
}

/// A unit that is not known gets a name of its own, which starts with a question mark.
UnitPowers powersOrUnknown(const std::string& unit, int quantity) {
    return dimensionOf(unit) ? powersOf(unit) : UnitPowers{{"?" + std::to_string(quantity), 1}};
}

/// By node: the unit of each occurrence of an input, and of each conversion of one.
std::map<int, UnitPowers> unitsOfInputsIn(const Expression& formula, std::span<const std::string> inputUnits) {
    std::map<int, UnitPowers> units;
    for (const int input : formula.variables()) {
        const UnitPowers written = powersOrUnknown(inputUnits[input], input);
        for (int node = 0; node <= formula.root(); ++node)
            if (formula[node].op == Op::Variable && formula[node].variable == input) units[node] = written;
        for (const Conversion& conversion : conversionsFrom(inputUnits[input]))
            for (const int node : nodesSpelling(formula, conversion.applied(Expression::variable(input))))
                units[node] = powersOf(conversion.unit());
    }
    return units;
}

}  // namespace

std::vector<std::string> constantUnits(const Expression& formula, std::span<const std::string> inputUnits,
                                       const std::string& targetUnit) {
    std::vector<std::string> texts(formula.nodes().size());
    if (formula.empty()) return texts;
    int root = formula.root();
    UnitPowers target = powersOrUnknown(targetUnit, -1);
    for (const Conversion& conversion : conversionsFrom(targetUnit)) {
        if (const std::optional<int> inner = conversion.undoneAt(formula, formula.root())) {
            root = *inner;
            target = powersOf(conversion.unit());
            break;
        }
    }
    const Expression law = formula.subtree(root);
    const std::vector<Parameter> parameters = parametersOf(law);
    const std::vector<UnitPowers> units = unitsOfParameters(law, parameters, unitsOfInputsIn(law, inputUnits), target);
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        if (std::ranges::any_of(units[i], [](const auto& each) { return each.first.starts_with('?'); })) continue;
        const std::string text = unitText(units[i]);
        for (const int node : parameters[i].nodes) texts[root - law.root() + node] = text;
    }
    return texts;
}

Expression withParametersRescaled(const Expression& formula, std::span<const double> inputFactors,
                                  double targetFactor) {
    std::map<std::string, double> factors{{"target", targetFactor}};
    std::map<int, UnitPowers> ofInputs;
    for (int node = 0; node <= formula.root(); ++node) {
        if (formula[node].op != Op::Variable) continue;
        const std::string name = std::to_string(formula[node].variable);
        ofInputs[node] = {{name, 1}};
        factors[name] = inputFactors[formula[node].variable];
    }
    const std::vector<Parameter> parameters = parametersOf(formula);
    const std::vector<UnitPowers> units = unitsOfParameters(formula, parameters, ofInputs, {{"target", 1}});
    std::vector<Node> nodes = formula.nodes();
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        double factor = 1;
        for (const auto& [name, power] : units[i]) factor *= std::pow(factors[name], power);
        for (const int index : parameters[i].nodes) {
            Node& node = nodes[index];
            node.value *= factor;
            if (node.op != Op::ByGroup) continue;
            std::vector<double> values(node.byGroup.all().begin(), node.byGroup.all().end());
            for (double& value : values) value *= factor;
            node.byGroup = {std::move(values), node.byGroup.fitted()};
        }
    }
    return Expression(std::move(nodes));
}

std::vector<Expression> dimensionlessGroupsIn(const Expression& formula, std::span<const std::string> inputUnits) {
    std::map<int, std::optional<Dimension>> dimensions;
    for (const int input : formula.variables()) dimensions[input] = dimensionOf(inputUnits[input]);
    std::vector<Expression> groups;
    std::vector<bool> inProduct(formula.nodes().size());
    for (int node = formula.root(); node >= 0; --node) {
        const Op op = formula[node].op;
        if (op != Op::Multiply && op != Op::Divide) continue;
        inProduct[formula.left(node)] = inProduct[node - 1] = true;
        if (inProduct[node]) continue;
        Fraction group;
        Dimension total;
        for (const Operand operand : multiplicandsOf(formula, node).operands) {
            const Expression piece = formula.subtree(operand.node);
            const bool raised = piece.root() == 2 && piece[2].op == Op::Power && piece[1].op == Op::Constant;
            if (piece[0].op != Op::Variable || (piece.root() > 0 && !raised)) continue;
            const std::optional<Dimension>& dimension = dimensions[piece[0].variable];
            if (!dimension || dimension->isNone()) continue;
            total = total + *dimension * ((raised ? piece[1].value : 1) * (operand.inverted ? -1 : 1));
            group.multiply(piece, operand.inverted);
        }
        if (Expression found = group.expression();
            total.isNone() && found.variables().size() > 1 && std::ranges::count(groups, found) == 0)
            groups.insert(groups.begin(), std::move(found));
    }
    return groups;
}

}  // namespace blockfit
