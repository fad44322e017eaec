#include "core/formula/tape.h"

#include "core/base/distributions.h"
#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {

void ArrayPool::reshape(std::size_t arrays, std::size_t length) {
    constexpr std::size_t line = 64 / sizeof(double);
    m_stride = ((length + line - 1) / line | 1U) * line;  // an odd number of lines spreads arrays over the cache's sets
    if (m_memory.size() < arrays * m_stride + line) m_memory.resize(arrays * m_stride + line);
    m_offset = (line - reinterpret_cast<std::uintptr_t>(m_memory.data()) / sizeof(double) % line) % line;
}

int Tape::append(Step step) {
    step.active = step.number.parameter >= 0 || active(step.a) || active(step.b);
    m_steps.push_back(step);
    return static_cast<int>(m_steps.size()) - 1;
}

int Tape::compile(const Expression& expression, const std::vector<std::vector<double>>& columns) {
    // A number gets a step only where its operator cannot take it directly. Until then its entry is its parameter.
    m_compiled.resize(expression.nodes().size());
    const auto isNumber = [&](int node) {
        return expression[node].op == Op::Constant || expression[node].op == Op::Pi;
    };
    const auto scalar = [&](int node) {
        return Scalar{expression[node].op == Op::Pi ? std::numbers::pi : expression[node].value, m_compiled[node]};
    };
    const auto stepOf = [&](int node) { return isNumber(node) ? fill(scalar(node)) : m_compiled[node]; };
    int parameters = 0;
    for (int node = 0; node <= expression.root(); ++node) {
        const Op op = expression[node].op;
        int& step = m_compiled[node];
        if (isNumber(node)) {
            step = expression[node].fitted ? parameters++ : -1;
        } else if (op == Op::Variable) {
            step = column(columns[expression[node].variable].data());
        } else if (op == Op::ByGroup) {
            step = append({.code = Code::LookUp, .a = stepOf(node - 1), .byGroup = &expression[node].byGroup});
        } else if (arity(op) == 1) {
            step = apply(op, stepOf(node - 1));
        } else {
            int left = expression.left(node);
            int right = expression.right(node);
            if ((op == Op::Add || op == Op::Multiply) && isNumber(left)) std::swap(left, right);
            const int a = stepOf(left);
            if (!isNumber(right) || op == Op::Subtract || op == Op::Divide || isFunction(op))
                step = apply(op, a, stepOf(right));
            else if (op == Op::Power)
                step = raise(a, scalar(right));
            else
                step = op == Op::Add ? shift(a, scalar(right)) : scale(a, scalar(right));
        }
    }
    return stepOf(expression.root());
}

void Tape::forward(std::span<const double> parameters, std::size_t firstRow, std::size_t rows) {
    m_rows = rows;
    m_arrays.reshape(2 * m_steps.size(), rows);
    for (std::size_t i = 0; i < m_steps.size(); ++i) {
        Step& step = m_steps[i];
        if (step.number.parameter >= 0) step.number.value = parameters[step.number.parameter];
        if (step.code == Code::Column) {
            step.values = step.column + firstRow;
        } else {
            compute(step, m_arrays[i]);
            step.values = m_arrays[i];
        }
    }
}

void Tape::compute(const Step& step, double* out) const {
    const Kernels& loops = *m_kernels;
    const double* a = step.a < 0 ? nullptr : value(step.a);
    const double* b = step.b < 0 ? nullptr : value(step.b);
    switch (step.code) {
    case Code::Fill: std::fill_n(out, m_rows, step.number.value); return;
    case Code::Shift: return loops.shift(a, step.number.value, out, m_rows);
    case Code::Scale: return loops.scale(a, step.number.value, out, m_rows);
    case Code::Raise: return loops.raise(a, step.number.value, out, m_rows);
    case Code::AddScaled: return loops.addScaled(a, step.number.value, b, out, m_rows);
    case Code::LookUp:
        std::transform(a, a + m_rows, out, [&](double group) { return step.byGroup->at(group); });
        return;
    default: break;
    }
    switch (step.op) {
    case Op::Add: return loops.add(a, b, out, m_rows);
    case Op::Subtract: return loops.subtract(a, b, out, m_rows);
    case Op::Multiply: return loops.multiply(a, b, out, m_rows);
    case Op::Divide: return loops.divide(a, b, out, m_rows);
    case Op::Power: return loops.power(a, b, out, m_rows);
    case Op::Min:
    case Op::Max:
    case Op::Mod: std::transform(a, a + m_rows, b, out, infoOf(step.op).value); return;
    default: return loops.unary[static_cast<std::size_t>(step.op)](a, out, m_rows);
    }
}

double* Tape::seed(int step) {
    double* array = m_arrays[m_steps.size() + step];
    m_steps[step].adjoint = array;
    return array;
}

void Tape::backward(double* jacobian, std::size_t stride) {
    for (auto step = m_steps.rbegin(); step != m_steps.rend(); ++step) {
        if (!step->active) continue;
        if (step->number.parameter >= 0) differentiateByNumber(*step, jacobian + step->number.parameter * stride);
        passBack(*step);
    }
}

/// Of a power: its derivative by the exponent, which tends to 0 where the power does.
void Tape::logTimesValue(const Step& step, double* out) const {
    m_kernels->unary[static_cast<std::size_t>(Op::Abs)](value(step.a), out, m_rows);
    m_kernels->shift(out, std::numeric_limits<double>::min(), out, m_rows);
    m_kernels->unary[static_cast<std::size_t>(Op::Log)](out, out, m_rows);
    m_kernels->multiply(out, step.values, out, m_rows);
}

void Tape::differentiateByNumber(const Step& step, double* out) const {
    switch (step.code) {
    case Code::Scale: return m_kernels->multiply(step.adjoint, value(step.a), out, m_rows);
    case Code::AddScaled: return m_kernels->multiply(step.adjoint, value(step.b), out, m_rows);
    case Code::Raise: logTimesValue(step, out); return m_kernels->multiply(step.adjoint, out, out, m_rows);
    default: std::copy_n(step.adjoint, m_rows, out);
    }
}

void Tape::passBack(const Step& step) {
    const Kernels& loops = *m_kernels;
    const double number = step.number.value;
    if (step.code == Code::Apply && step.b >= 0)
        return isFunction(step.op) ? passBackThreshold(step) : passBackOperator(step);
    if (active(step.b)) loops.scale(step.adjoint, number, seed(step.b), m_rows);
    if (!active(step.a)) return;
    if (step.code == Code::Shift || step.code == Code::AddScaled) {
        m_steps[step.a].adjoint = step.adjoint;
        return;
    }
    double* out = seed(step.a);
    if (step.code == Code::Scale) return loops.scale(step.adjoint, number, out, m_rows);
    slope(step, out);
    loops.multiply(step.adjoint, out, out, m_rows);
}

void Tape::passBackOperator(const Step& step) {
    const Kernels& loops = *m_kernels;
    const double* a = value(step.a);
    const double* b = value(step.b);
    if (active(step.a)) {
        double* out = seed(step.a);
        switch (step.op) {
        case Op::Multiply: loops.multiply(step.adjoint, b, out, m_rows); break;
        case Op::Divide: loops.divide(step.adjoint, b, out, m_rows); break;
        case Op::Power:
            loops.shift(b, -1, out, m_rows);
            loops.power(a, out, out, m_rows);
            loops.multiply(out, b, out, m_rows);
            loops.multiply(out, step.adjoint, out, m_rows);
            break;
        default: m_steps[step.a].adjoint = step.adjoint;
        }
    }
    if (active(step.b)) {
        double* out = seed(step.b);
        switch (step.op) {
        case Op::Subtract: loops.scale(step.adjoint, -1, out, m_rows); break;
        case Op::Multiply: loops.multiply(step.adjoint, a, out, m_rows); break;
        case Op::Divide:
            loops.divide(step.values, b, out, m_rows);
            loops.scale(out, -1, out, m_rows);
            loops.multiply(out, step.adjoint, out, m_rows);
            break;
        case Op::Power:
            logTimesValue(step, out);
            loops.multiply(out, step.adjoint, out, m_rows);
            break;
        default: m_steps[step.b].adjoint = step.adjoint;
        }
    }
}

void Tape::passBackThreshold(const Step& step) {
    const double* a = value(step.a);
    const double* b = value(step.b);
    for (const int operand : {step.a, step.b}) {
        if (!active(operand)) continue;
        double* out = seed(operand);
        for (std::size_t i = 0; i < m_rows; ++i) {
            if (step.op == Op::Mod)
                out[i] = step.adjoint[i] * (operand == step.a ? 1 : -std::floor(a[i] / b[i]));
            else
                out[i] = (step.values[i] == a[i]) == (operand == step.a) ? step.adjoint[i] : 0;
        }
    }
}

/// The derivative of a power or a function by its operand.
void Tape::slope(const Step& step, double* out) const {
    const Kernels& loops = *m_kernels;
    const double* a = value(step.a);
    const auto call = [&](Op op, const double* in) { loops.unary[static_cast<std::size_t>(op)](in, out, m_rows); };
    const auto onePlusSquare = [&](double sign, const double* in) {
        loops.multiply(in, in, out, m_rows);
        loops.scale(out, sign, out, m_rows);
        loops.shift(out, 1, out, m_rows);
    };
    if (step.code == Code::Raise) {
        const double power = step.number.value;
        if (power == 2) return loops.scale(a, 2, out, m_rows);
        // Dividing saves a second power. It fails only at zero, where a power below 1 has no slope anyway.
        if (power < 1 && power != 0)
            loops.divide(step.values, a, out, m_rows);
        else
            loops.raise(a, power - 1, out, m_rows);
        return loops.scale(out, power, out, m_rows);
    }
    switch (step.op) {
    case Op::Sin: return call(Op::Cos, a);
    case Op::Cos: call(Op::Sin, a); return call(Op::Negate, out);
    case Op::Tan: return onePlusSquare(1, step.values);
    case Op::Tanh: return onePlusSquare(-1, step.values);
    case Op::Asin:
    case Op::Acos:
        onePlusSquare(-1, a);
        call(Op::Sqrt, out);
        return loops.divideInto(out, step.op == Op::Asin ? 1 : -1, out, m_rows);
    case Op::Atan: onePlusSquare(1, a); return loops.divideInto(out, 1, out, m_rows);
    case Op::Sinh: return call(Op::Cosh, a);
    case Op::Cosh: return call(Op::Sinh, a);
    case Op::Exp: std::copy_n(step.values, m_rows, out); return;
    case Op::Log: return loops.divideInto(a, 1, out, m_rows);
    case Op::Log10: return loops.divideInto(a, std::numbers::log10e, out, m_rows);
    case Op::Sqrt: return loops.divideInto(step.values, 0.5, out, m_rows);
    case Op::Cbrt: loops.raise(step.values, -2, out, m_rows); return loops.scale(out, 1.0 / 3, out, m_rows);
    case Op::Abs: std::transform(a, a + m_rows, out, [](double x) { return std::copysign(1.0, x); }); return;
    case Op::Erf:
        loops.multiply(a, a, out, m_rows);
        call(Op::Negate, out);
        call(Op::Exp, out);
        return loops.scale(out, 2 * std::numbers::inv_sqrtpi, out, m_rows);
    case Op::Gamma: std::transform(a, a + m_rows, out, digamma); return loops.multiply(out, step.values, out, m_rows);
    case Op::Floor:
    case Op::Step: std::fill_n(out, m_rows, 0.0); return;
    case Op::Negate: std::fill_n(out, m_rows, -1.0); return;
    case Op::ByGroup:
    case Op::Min:
    case Op::Max:
    case Op::Mod:
    case Op::Constant:
    case Op::Pi:
    case Op::Variable:
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Power: return;  // these have no slope by a single operand
    }
}

}  // namespace blockfit
