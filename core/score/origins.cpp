#include "core/score/origins.h"

#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

Origins::Origins(const InputRanges& ranges) : m_inputs(ranges.low.size()) {
    constexpr double farInSpans = 3;
    constexpr std::size_t mostShifts = 8;
    constexpr int allDigits = 15;
    for (std::size_t input = 0; input < m_inputs && m_shifts.size() < mostShifts; ++input) {
        const double span = ranges.high[input] - ranges.low[input];
        if (!std::isnormal(span) || std::max(ranges.low[input], -ranges.high[input]) < farInSpans * span) continue;
        const double unit = std::pow(10, std::floor(std::log10(span)));
        m_shifts.push_back(
            {static_cast<int>(input), roundedToDigits(unit * std::floor(ranges.low[input] / unit), allDigits)});
    }
}

Expression Origins::Shift::formula() const {
    return Expression::binary(origin > 0 ? Op::Subtract : Op::Add, Expression::variable(input),
                              Expression::number(std::abs(origin)));
}

bool Origins::hasShifted(int variable) const {
    return std::ranges::count(m_shifts, variable, &Shift::input) > 0;
}

Samples Origins::withShifted(Samples samples) const {
    for (const Shift& shift : m_shifts) {
        std::vector<double> column = samples.inputs[shift.input];
        for (double& value : column) value -= shift.origin;
        samples.inputs.push_back(std::move(column));
    }
    return samples;
}

InputRanges Origins::withShifted(InputRanges ranges) const {
    for (const Shift& shift : m_shifts) {
        ranges.low.push_back(ranges.low[shift.input] - shift.origin);
        ranges.high.push_back(ranges.high[shift.input] - shift.origin);
        ranges.positive.push_back(ranges.low.back() > 0);
    }
    return ranges;
}

Expression Origins::inInputs(const Expression& formula) const {
    if (m_shifts.empty()) return formula;
    Expression result = formula;
    // From the end, so that the nodes still to be visited keep their places.
    for (int node = formula.root(); node >= 0; --node) {
        if (formula[node].op != Op::Variable || !isShifted(formula[node].variable)) continue;
        const Expression elapsed = m_shifts[formula[node].variable - m_inputs].formula();
        const bool isRate = node > 0 && node + 2 <= formula.root() && formula[node - 1].fitted &&
                            formula[node - 1].value != 0 && formula[node + 1].op == Op::Multiply &&
                            formula[node + 2].op == Op::Exp;
        const double rate = isRate ? formula[node - 1].value : 0;
        result = isRate ? result.replaced(node + 1,
                                          (rate < 0 ? -elapsed : elapsed) / Expression::parameter(1 / std::abs(rate)))
                        : result.replaced(node, elapsed);
    }
    return result;
}

Expression Origins::inShifted(const Expression& formula) const {
    Expression result = formula;
    for (std::size_t shift = 0; shift < m_shifts.size(); ++shift) {
        const Expression elapsed = m_shifts[shift].formula();
        for (int node = 0; node <= result.root(); ++node) {
            if (result[node].length != std::ssize(elapsed.nodes()) || result.subtree(node) != elapsed) continue;
            result = result.replaced(node, Expression::variable(static_cast<int>(m_inputs + shift)));
            node -= elapsed.root();
        }
    }
    return result;
}

}  // namespace blockfit
