#include "core/engines/peeling/short_formulas.h"

#include "core/base/random.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

constexpr int longestFormula = 24;

std::uint64_t fingerprintOf(const double* values, const ArrayPool& probes, std::size_t count) {
    constexpr int bitsOfRounding = 20;
    const double ratio = kernels().dot(values, probes[0], count) / kernels().dot(values, probes[1], count);
    return std::bit_cast<std::uint64_t>(ratio) >> bitsOfRounding;
}

}  // namespace

ShortFormulas::ShortFormulas(const Rows& rows, std::size_t rowCount, std::span<const int> inputs, FunctionSet functions,
                             std::size_t most)
    : m_rowCount(rowCount), m_most(std::max(most, inputs.size())), m_functions(functions),
      m_firstOfLength(lengthOfAnInput + 1) {
    m_values.reshape(m_most, rowCount);
    m_probes.reshape(2, rowCount);
    Random random(rowCount);
    for (std::size_t p = 0; p < 2; ++p) std::generate_n(m_probes[p], rowCount, [&] { return random.uniform(-1, 1); });
    m_formulas.reserve(m_most);
    m_fingerprints.reserve(m_most);
    m_fingerprints.insert(fingerprintOf(std::vector<double>(rowCount, 1).data(), m_probes, rowCount));
    for (const int input : inputs) {
        std::copy_n(rows.inputs->plain[input].data(), rowCount, m_values[size()]);
        keepIfNew({Rule::Input, static_cast<std::uint32_t>(input), 0, lengthOfAnInput});
    }
    for (int length = lengthOfAnInput + 1; length <= longestFormula && size() < m_most; ++length) addOfLength(length);
    m_fingerprints = {};
}

void ShortFormulas::addOfLength(int length) {
    struct Step {
        Rule rule;
        int length;  ///< Besides its operands'.
        bool hasTwoOperands = false;
    };
    // The likelier come first, since the last length is cut short.
    constexpr std::array steps = {
        Step{Rule::Square, 1},    Step{Rule::Product, 0, true}, Step{Rule::Inverse, 2},
        Step{Rule::Root, 3},      Step{Rule::Sin, 4},           Step{Rule::Cos, 4},
        Step{Rule::Growth, 4},    Step{Rule::Decay, 4},         Step{Rule::Log, 4},
        Step{Rule::OnePlus, 3},   Step{Rule::OneMinus, 3},      Step{Rule::Difference, 2, true},
        Step{Rule::Sum, 2, true}, Step{Rule::Twice, 2},         Step{Rule::Half, 3},
        Step{Rule::TimesPi, 3}};
    m_firstOfLength.push_back(static_cast<std::uint32_t>(size()));
    for (const Step& step : steps) {
        const int left = length - step.length;
        if (left < lengthOfAnInput) continue;
        if (!step.hasTwoOperands) {
            for (std::uint32_t a = m_firstOfLength[left]; a < m_firstOfLength[left + 1]; ++a)
                tryToAdd({step.rule, a, a, length});
            continue;
        }
        for (std::uint32_t a = 0; a < m_firstOfLength[left / 2 + 1] && size() < m_most; ++a) {
            const int rest = left - m_formulas[a].length;
            for (std::uint32_t b = std::max(a, m_firstOfLength[rest]); b < m_firstOfLength[rest + 1]; ++b)
                tryToAdd({step.rule, a, b, length});
        }
    }
}

/// What is far from 1 in size has a unit, so it is no angle or exponent, and adds only to its like.
bool ShortFormulas::suits(Rule rule, const Formula& a, const Formula& b) const {
    const auto isNearOne = [](double size) {
        constexpr double farthest = 500;
        return size < farthest && size > 1 / farthest;
    };
    constexpr double largestExponent = 40;
    if (rule == Rule::Sin || rule == Rule::Cos)
        return isNearOne(a.size) && m_functions.allows(rule == Rule::Sin ? Op::Sin : Op::Cos);
    if (a.rule == Rule::TimesPi || b.rule == Rule::TimesPi) return false;
    if (rule == Rule::Growth || rule == Rule::Decay)
        return isNearOne(a.size) && a.size < largestExponent && m_functions.allows(Op::Exp);
    if (rule == Rule::OnePlus || rule == Rule::OneMinus) return isNearOne(a.size);
    if (isSum(rule)) return isNearOne(a.size / b.size);
    if (rule == Rule::TimesPi) return a.rule != Rule::Sin && a.rule != Rule::Cos;
    if (isMultiple(a.rule) || isMultiple(b.rule)) return false;
    if (rule == Rule::Square) return a.rule != Rule::Square && a.rule != Rule::Product;
    if ((rule == Rule::Root || rule == Rule::Log) && a.rule == Rule::Square) return false;
    if (rule == Rule::Root) return a.sign != 0 && m_functions.allows(Op::Sqrt);
    if (rule == Rule::Log) return a.sign != 0 && m_functions.allows(Op::Log);
    return true;
}

void ShortFormulas::evaluate(const Formula& formula, double* out) const {
    const Kernels& loops = kernels();
    const std::size_t n = m_rowCount;
    const double* a = m_values[formula.a];
    const double* b = m_values[formula.b];
    const auto apply = [&](Op op, double multiple) {
        loops.scale(a, multiple, out, n);
        loops.unary[static_cast<std::size_t>(op)](out, out, n);
    };
    switch (formula.rule) {
    case Rule::Input: return;
    case Rule::Square:
    case Rule::Product: return loops.multiply(a, b, out, n);
    case Rule::Inverse: return loops.divideInto(a, 1, out, n);
    case Rule::Root: return apply(Op::Sqrt, m_formulas[formula.a].sign);
    case Rule::Growth: return apply(Op::Exp, 1);
    case Rule::Decay: return apply(Op::Exp, -1);
    case Rule::Log: return apply(Op::Log, m_formulas[formula.a].sign);
    case Rule::Sin: return apply(Op::Sin, 1);
    case Rule::Cos: return apply(Op::Cos, 1);
    case Rule::OnePlus: return loops.shift(a, 1, out, n);
    case Rule::OneMinus: loops.scale(a, -1, out, n); return loops.shift(out, 1, out, n);
    case Rule::Sum: return loops.add(a, b, out, n);
    case Rule::Difference: return loops.subtract(a, b, out, n);
    case Rule::Twice: return loops.scale(a, 2, out, n);
    case Rule::Half: return loops.scale(a, 0.5, out, n);
    case Rule::TimesPi: return loops.scale(a, std::numbers::pi, out, n);
    }
}

Form ShortFormulas::form(std::size_t index) const {
    const Formula& formula = m_formulas[index];
    if (formula.rule == Rule::Input) return {plainVariable(static_cast<int>(formula.a))};
    const auto operand = [&](double multiple) { return form(formula.a) * fixedAt(multiple); };
    const auto of = [&](Op op, double multiple, double power = 1) {
        return Form{termOf(functionFactor(op, operand(multiple), fixedAt(power)), fixedAt(1))};
    };
    const auto second = [&](double multiple) { return termOf(bracketFactor(form(formula.b)), fixedAt(multiple)); };
    switch (formula.rule) {
    case Rule::Input: break;
    case Rule::Square: return of(Factor::bracket, 1, 2);
    case Rule::Product: return {second(1) * bracketFactor(operand(1))};
    case Rule::Inverse: return of(Factor::bracket, 1, -1);
    case Rule::Root: return of(Factor::bracket, m_formulas[formula.a].sign, 0.5);
    case Rule::Growth: return of(Op::Exp, 1);
    case Rule::Decay: return of(Op::Exp, -1);
    case Rule::Log: return of(Op::Log, m_formulas[formula.a].sign);
    case Rule::Sin: return of(Op::Sin, 1);
    case Rule::Cos: return of(Op::Cos, 1);
    case Rule::OnePlus: return operand(1) + constantTerm(fixedAt(1));
    case Rule::OneMinus: return operand(-1) + constantTerm(fixedAt(1));
    case Rule::Sum: return operand(1) + second(1);
    case Rule::Difference: return operand(1) + second(-1);
    case Rule::Twice: return operand(2);
    case Rule::Half: return operand(0.5);
    case Rule::TimesPi: return operand(std::numbers::pi);
    }
    return {};
}

void ShortFormulas::tryToAdd(Formula formula) {
    if (size() == m_most || !suits(formula.rule, m_formulas[formula.a], m_formulas[formula.b])) return;
    evaluate(formula, m_values[size()]);
    keepIfNew(formula);
}

void ShortFormulas::keepIfNew(Formula formula) {
    const std::span<const double> values(m_values[size()], m_rowCount);
    formula.size = std::sqrt(kernels().dot(values.data(), values.data(), m_rowCount) / static_cast<double>(m_rowCount));
    if (!std::isnormal(formula.size)) return;
    if (isSum(formula.rule)) {
        constexpr double cancelled = 1e-9;
        if (formula.size < cancelled * m_formulas[formula.a].size) return;
    }
    if (!isMultiple(formula.rule) && !m_fingerprints.insert(fingerprintOf(values.data(), m_probes, m_rowCount)).second)
        return;
    const double sign = std::copysign(1, values.front());
    formula.sign = std::ranges::all_of(values, [sign](double value) { return sign * value >= 0; }) ? sign : 0;
    m_formulas.push_back(formula);
}

bool ShortFormulas::isTerm(std::size_t index) const {
    const Formula& formula = m_formulas[index];
    if (formula.rule == Rule::Product || formula.rule == Rule::Square) return isTerm(formula.a) && isTerm(formula.b);
    return formula.rule < Rule::Product;
}

bool ShortFormulas::isIrreducible(std::size_t index) const {
    const Rule rule = m_formulas[index].rule;
    return rule == Rule::Input || isSum(rule) || (rule >= Rule::Log && rule <= Rule::Cos);
}

}  // namespace blockfit
