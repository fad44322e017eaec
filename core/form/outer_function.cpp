#include "core/form/outer_function.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {

bool isPower(Outer function) {
    using enum Outer;
    return function == Inverse || function == Square || function == InverseSquare || function == Root;
}

double OuterFunction::operator()(double y) const {
    const double u = y / unit;
    switch (kind) {
    case Outer::None: return u;
    case Outer::Inverse: return 1 / u;
    case Outer::Square: return u * u;
    case Outer::Log: return std::log(u);
    case Outer::InverseSquare: return 1 / (u * u);
    case Outer::Sin: return std::sin(u);
    case Outer::Cos: return std::cos(u);
    case Outer::Asin: return std::asin(u);
    case Outer::Exp: return std::exp(u);
    case Outer::Logit: return std::log(1 / u - 1);
    case Outer::Root: return std::sqrt(u);
    }
    return u;
}

double OuterFunction::stretch(double y) const {
    const double u = std::abs(y / unit);
    // Where the function levels off, the true stretch would hand one row all the weight.
    constexpr double leastSlope = 0.15;
    switch (kind) {
    case Outer::None: return 1;
    case Outer::Inverse: return u * u;
    case Outer::Square: return 1 / (u + leastSlope);
    case Outer::Log: return u;
    case Outer::InverseSquare: return u * u * u;
    case Outer::Sin: return 1 / (std::abs(std::cos(u)) + leastSlope);
    case Outer::Cos: return 1 / (std::abs(std::sin(u)) + leastSlope);
    case Outer::Asin: return std::sqrt(std::max(0.0, 1 - u * u));
    case Outer::Exp: return std::exp(-y / unit);
    case Outer::Logit: return u * std::abs(1 - u);
    case Outer::Root: return std::sqrt(u);
    }
    return 1;
}

Form OuterFunction::undone(Form inner) const {
    const auto of = [&](Op op, double power = 1) {
        return Form{termOf(functionFactor(op, std::move(inner), fixedAt(power)), freeAt(unit))};
    };
    switch (kind) {
    case Outer::None: return std::move(inner) * freeAt(unit);
    case Outer::Inverse: return of(Factor::bracket, -1);
    case Outer::Square: return of(Factor::bracket, 0.5);
    case Outer::Log: return of(Op::Exp);
    case Outer::InverseSquare: return of(Factor::bracket, -0.5);
    case Outer::Sin: return of(Op::Asin);
    case Outer::Cos: return of(Op::Acos);
    case Outer::Asin: return of(Op::Sin);
    case Outer::Exp: return of(Op::Log);
    case Outer::Root: return of(Factor::bracket, 2);
    case Outer::Logit:
        inner = {constantTerm(fixedAt(1)), termOf(functionFactor(Op::Exp, std::move(inner)))};
        return of(Factor::bracket, -1);
    }
    return inner;
}

std::vector<OuterFunction> outerFunctionsFor(std::span<const double> values, FunctionSet functions) {
    std::vector<double> sorted(values.begin(), values.end());
    std::erase(sorted, 0.0);  // many are values that underflow, and have no sign
    if (sorted.empty()) return {};
    std::ranges::sort(sorted);
    const double low = sorted.front();
    const double high = sorted.back();
    const double unit = sorted[sorted.size() / 2];
    if (low == high) return {};
    // Noise may flip the sign of a few rows, and push an angle a little past its range.
    constexpr std::size_t rowsForAStray = 20;
    constexpr double slack = 1.03;
    constexpr double smallestBentAngle = 0.3;
    constexpr double largestExponent = 30;
    const std::size_t stray = sorted.size() / rowsForAStray;
    const bool oneSign = sorted[stray] > 0 || sorted[sorted.size() - 1 - stray] < 0;
    const double largest = std::max(-low, high);
    constexpr double pi = std::numbers::pi;
    std::vector<OuterFunction> found{{Outer::Inverse, unit}};
    const auto include = [&](bool fits, Op undoneBy, Outer kind, double ofUnit) {
        if (fits && functions.allows(undoneBy)) found.push_back({kind, ofUnit});
    };
    include(oneSign, Op::Sqrt, Outer::Square, unit);
    include(oneSign, Op::Exp, Outer::Log, unit);
    include(low >= 0 && high <= 1 && high > 0.5, Op::Exp, Outer::Logit, 1);
    include(largest <= slack * pi / 2 && largest > smallestBentAngle, Op::Asin, Outer::Sin, 1);
    include(low >= 0 && high <= slack * pi && high > pi / 2, Op::Acos, Outer::Cos, 1);
    include(oneSign, Op::Sqrt, Outer::InverseSquare, unit);
    include(largest <= 1 && largest > 0.5, Op::Sin, Outer::Asin, 1);
    include(largest < largestExponent && high - low > 0.5, Op::Log, Outer::Exp, 1);
    if (oneSign) found.push_back({Outer::Root, unit});
    return found;
}

}  // namespace blockfit
