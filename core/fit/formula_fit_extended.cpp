#include "core/fit/formula_fit_extended.h"

#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

long double asWritten(double value) {
    std::array<char, 32> text{};
    const char* end = std::to_chars(text.data(), text.data() + text.size(), value).ptr;
    long double written = value;
    std::from_chars(text.data(), end, written);
    return written;
}

long double applyExtended(Op op, long double a, long double b) {
    switch (op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Power: return std::pow(a, b);
    case Op::Negate: return -a;
    case Op::Exp: return std::exp(a);
    case Op::Log: return std::log(a);
    case Op::Sin: return std::sin(a);
    case Op::Cos: return std::cos(a);
    case Op::Sqrt: return std::sqrt(a);
    default: return applyOp(op, static_cast<double>(a));  // the rarer functions keep a double's precision
    }
}

}  // namespace

double extendedRss(const Expression& formula, const Samples& samples) {
    std::vector<long double> values(formula.nodes().size());
    long double rss = 0;
    for (std::size_t row = 0; row < samples.rows(); ++row) {
        const double weight = samples.weights.empty() ? 1 : samples.weights[row];
        if (weight == 0) continue;
        for (int i = 0; i <= formula.root(); ++i) {
            const Node& node = formula[i];
            if (arity(node.op) > 0)
                values[i] = applyExtended(node.op, values[formula.left(i)], values[formula.right(i)]);
            else if (node.op == Op::Variable)
                values[i] = asWritten(samples.inputs[node.variable][row]);
            else
                values[i] = node.op == Op::Pi ? std::numbers::pi_v<long double> : node.value;
        }
        rss += std::pow((asWritten(samples.target[row]) - values.back()) * weight, 2);
    }
    return static_cast<double>(rss);
}

}  // namespace blockfit
