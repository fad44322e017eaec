#include "core/export/cases.h"

#include "core/form/simplify.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/notation/print.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace blockfit {
namespace {

using Condition = FormulaCase::Condition;

/// Takes each threshold, innermost first, as it falls at a point. `sides` gets how each fell.
FormulaCase caseAt(const Expression& formula, std::span<const double> point, std::vector<bool>& sides) {
    FormulaCase found{formula};
    Expression& rest = found.formula;
    for (int node = 0; node <= rest.root(); ++node) {
        const Op op = rest[node].op;
        if (infoOf(op).writtenIn != Op::Abs) continue;
        const Expression a = rest.subtree(rest.left(node));
        const Expression b = op == Op::Step ? Expression::number(0) : rest.subtree(node - 1);
        const bool above = evaluateAt(a, point) > evaluateAt(b, point);
        sides.push_back(above);
        if (!(a - b).variables().empty()) found.conditions.push_back(above ? Condition{b, a, true} : Condition{a, b});
        const int after = rest.root() - node;
        rest = rest.replaced(node, op == Op::Step             ? Expression::number(above ? 1 : 0)
                                   : above == (op == Op::Max) ? a
                                                              : b);
        node = rest.root() - after;
    }
    rest = simplify(rest);
    return found;
}

/// In one input, a case that is one stretch of it is told by its ends, which are found by halving.
void tellByEnds(std::vector<FormulaCase>& cases, const Expression& formula, std::vector<std::vector<double>> points,
                int input, int digits) {
    constexpr int halvings = 60;
    std::ranges::sort(points, {}, [input](const std::vector<double>& point) { return point[input]; });
    const auto sidesAt = [&](std::span<const double> point) {
        std::vector<bool> sides;
        caseAt(formula, point, sides);
        return sides;
    };
    std::vector<FormulaCase> stretches;
    std::vector<bool> unused;
    stretches.push_back({caseAt(formula, points[0], unused).formula});
    const Expression x = Expression::variable(input);
    for (std::size_t i = 1; i < points.size(); ++i) {
        const std::vector<bool> before = sidesAt(points[i - 1]);
        if (before == sidesAt(points[i])) continue;
        std::vector<double> probe = points[i];
        double low = points[i - 1][input];
        double high = probe[input];
        for (int turn = 0; turn < halvings; ++turn) {
            probe[input] = std::midpoint(low, high);
            (sidesAt(probe) == before ? low : high) = probe[input];
        }
        const Expression end = roundedConstants(Expression::parameter(high), digits);
        stretches.back().conditions.push_back({x, end});
        stretches.push_back({caseAt(formula, points[i], unused).formula, {{end, x, true}}});
    }
    if (stretches.size() == cases.size()) cases = std::move(stretches);
}

}  // namespace

std::vector<FormulaCase> casesOf(const Expression& formula, const Samples& rows, int digits) {
    constexpr std::size_t mostCases = 6;
    constexpr std::size_t mostRows = 2000;
    constexpr std::size_t longestFormula = 200;
    const Expression plain = withoutNames(formula);
    if (plain.nodes().size() > longestFormula) return {};
    std::vector<std::vector<double>> points;
    std::map<std::vector<bool>, FormulaCase> found;
    for (std::size_t row = 0; row < rows.rows(); row += rows.rows() / mostRows + 1) {
        std::vector<double>& point = points.emplace_back(rows.inputs.size());
        for (const int input : plain.variables()) point[input] = rows.inputs[input][row];
        std::vector<bool> sides;
        FormulaCase one = caseAt(plain, point, sides);
        if (sides.empty()) return {};
        found.try_emplace(sides, std::move(one));
    }
    std::vector<FormulaCase> cases;
    std::set<int> deciding;
    for (auto& [sides, one] : found) {
        for (const Condition& condition : one.conditions)
            for (const int input : (condition.left - condition.right).variables()) deciding.insert(input);
        cases.push_back(std::move(one));
    }
    if (cases.size() < 2 || cases.size() > mostCases) return {};
    if (deciding.size() == 1 && !hasGroupParameters(plain))
        tellByEnds(cases, plain, std::move(points), *deciding.begin(), digits);
    return cases;
}

}  // namespace blockfit
