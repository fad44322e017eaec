#include "core/formula/kernels.h"

#include <algorithm>
#include <cmath>
#include <limits>

// Highway compiles this file once for each instruction set. SSSE3 is left out: SSE4 serves nearly all such processors.
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/formula/kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace blockfit::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Vector = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr Tag tag;
constexpr std::size_t mostLanes = hn::MaxLanes(tag);
constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();

/// The last, short vector of an array, padded with a value that every function accepts.
HWY_INLINE Vector loadTail(const double* a, std::size_t count, double padding = 1) {
    std::array<double, mostLanes> lanes;
    lanes.fill(padding);
    std::copy_n(a, count, lanes.data());
    return hn::LoadU(tag, lanes.data());
}

template <typename Function, typename... Arrays>
HWY_INLINE void mapRows(const Function& function, double* out, std::size_t n, const Arrays*... arrays) {
    const std::size_t step = hn::Lanes(tag);
    std::size_t i = 0;
    for (; i + step <= n; i += step) hn::StoreU(function(hn::LoadU(tag, arrays + i)...), tag, out + i);
    if (i == n) return;
    std::array<double, mostLanes> lanes;
    hn::StoreU(function(loadTail(arrays + i, n - i)...), tag, lanes.data());
    std::copy_n(lanes.data(), n - i, out + i);
}

/// Highway's functions hold on part of their domain. The standard library supplies the other lanes.
HWY_NOINLINE Vector mendLanes(Op op, Vector a, Vector b, Vector result, Mask valid) {
    std::array<double, mostLanes> left;
    std::array<double, mostLanes> right;
    std::array<double, mostLanes> lanes;
    std::array<double, mostLanes> keep;
    hn::StoreU(a, tag, left.data());
    hn::StoreU(b, tag, right.data());
    hn::StoreU(result, tag, lanes.data());
    hn::StoreU(hn::IfThenElseZero(valid, hn::Set(tag, 1)), tag, keep.data());
    for (std::size_t i = 0; i < hn::Lanes(tag); ++i)
        if (keep[i] == 0) lanes[i] = applyOp(op, left[i], right[i]);
    return hn::LoadU(tag, lanes.data());
}

HWY_INLINE Mask within(Vector a, double limit) {
    return hn::Le(hn::Abs(a), hn::Set(tag, limit));
}

HWY_INLINE Mask isPositiveNormal(Vector a) {
    return hn::And(hn::Ge(a, hn::Set(tag, std::numeric_limits<double>::min())), hn::IsFinite(a));
}

constexpr double largestAngle = 39000;
constexpr double largestExponent = 700;

/// Lanes whose exponential is exactly 0 or infinite, and those values.
HWY_INLINE Mask saturates(Vector exponent) {
    constexpr double beyondDoubles = 746;
    return hn::Gt(hn::Abs(exponent), hn::Set(tag, beyondDoubles));
}

HWY_INLINE Vector saturated(Vector exponent) {
    return hn::IfThenElseZero(hn::Gt(exponent, hn::Zero(tag)), hn::Set(tag, std::numeric_limits<double>::infinity()));
}

template <Op Function>
HWY_INLINE Mask fastDomain(Vector a) {
    if constexpr (Function == Op::Sin || Function == Op::Cos || Function == Op::Tan) return within(a, largestAngle);
    if constexpr (Function == Op::Asin || Function == Op::Acos) return within(a, 1);
    if constexpr (Function == Op::Log || Function == Op::Log10) return isPositiveNormal(a);
    if constexpr (Function == Op::Cbrt) return isPositiveNormal(hn::Abs(a));
    if constexpr (Function == Op::Atan || Function == Op::Tanh) return hn::IsFinite(a);
    return within(a, largestExponent);
}

template <Op Function>
HWY_INLINE Vector fastValue(Vector a) {
    if constexpr (Function == Op::Sin) return hn::Sin(tag, a);
    if constexpr (Function == Op::Cos) return hn::Cos(tag, a);
    if constexpr (Function == Op::Tan) return hn::Div(hn::Sin(tag, a), hn::Cos(tag, a));
    if constexpr (Function == Op::Asin) return hn::Asin(tag, a);
    if constexpr (Function == Op::Acos) return hn::Acos(tag, a);
    if constexpr (Function == Op::Atan) return hn::Atan(tag, a);
    if constexpr (Function == Op::Sinh) return hn::Sinh(tag, a);
    if constexpr (Function == Op::Tanh) return hn::Tanh(tag, a);
    if constexpr (Function == Op::Log) return hn::Log(tag, a);
    if constexpr (Function == Op::Log10) return hn::Log10(tag, a);
    if constexpr (Function == Op::Cosh) {
        const Vector growing = hn::Exp(tag, hn::Abs(a));
        return hn::MulAdd(hn::Set(tag, 0.5), growing, hn::Div(hn::Set(tag, 0.5), growing));
    }
    if constexpr (Function == Op::Cbrt) {
        const Vector third = hn::Set(tag, 1.0 / 3);
        const Vector guess = hn::CopySign(hn::Exp(tag, hn::Mul(hn::Log(tag, hn::Abs(a)), third)), a);
        return hn::MulAdd(hn::Sub(hn::Div(a, hn::Mul(guess, guess)), guess), third, guess);  // one Newton step
    }
    if constexpr (Function == Op::Exp) return hn::Exp(tag, a);
}

template <Op Function>
struct Transcendental {
    HWY_INLINE Vector operator()(Vector a) const {
        const Mask valid = fastDomain<Function>(a);
        if (HWY_LIKELY(hn::AllTrue(tag, valid))) return fastValue<Function>(a);
        // A search meets undefined values all the time, so they must not take the slow path.
        Mask undefined = hn::IsNaN(a);
        if constexpr (Function == Op::Log) undefined = hn::Or(undefined, hn::Lt(a, hn::Zero(tag)));
        if constexpr (Function == Op::Asin || Function == Op::Acos) undefined = hn::Not(valid);
        const Vector fast = fastValue<Function>(hn::IfThenElse(valid, a, hn::Set(tag, 1)));
        Vector result = hn::IfThenElse(undefined, hn::Set(tag, notANumber), fast);
        Mask settled = hn::Or(valid, undefined);
        if constexpr (Function == Op::Exp) {
            result = hn::IfThenElse(saturates(a), saturated(a), result);
            settled = hn::Or(settled, saturates(a));
        }
        return hn::AllTrue(tag, settled) ? result : mendLanes(Function, a, a, result, settled);
    }
};

struct RealPower {
    HWY_INLINE Vector operator()(Vector a, Vector b) const {
        const Mask positive = isPositiveNormal(a);
        const Vector exponent = hn::Mul(b, hn::Log(tag, hn::IfThenElse(positive, a, hn::Set(tag, 1))));
        const Mask valid = hn::And(positive, within(exponent, largestExponent));
        const Vector fast = hn::Exp(tag, hn::IfThenElseZero(valid, exponent));
        if (HWY_LIKELY(hn::AllTrue(tag, valid))) return fast;
        const Mask negative = hn::And(hn::Lt(a, hn::Zero(tag)), hn::IsFinite(a));
        const Mask undefined = hn::Or(hn::And(negative, hn::Gt(b, hn::Floor(b))),
                                      hn::And(hn::IsNaN(a), hn::Gt(hn::Abs(b), hn::Zero(tag))));
        const Mask extreme = hn::And(positive, saturates(exponent));
        const Vector result =
            hn::IfThenElse(undefined, hn::Set(tag, notANumber), hn::IfThenElse(extreme, saturated(exponent), fast));
        const Mask settled = hn::Or(hn::Or(valid, undefined), extreme);
        return hn::AllTrue(tag, settled) ? result : mendLanes(Op::Power, a, b, result, settled);
    }
};

/// A power that is a small multiple of one half, by multiplication.
struct HalfIntegerPower {
    int halves;
    HWY_INLINE Vector operator()(Vector a) const {
        const int count = std::abs(halves);
        Vector result = count % 2 == 1 ? hn::Sqrt(a) : hn::Set(tag, 1);
        for (int i = 0; i < count / 2; ++i) result = hn::Mul(result, a);
        return halves < 0 ? hn::Div(hn::Set(tag, 1), result) : result;
    }
};

template <Op Operator>
struct Arithmetic {
    HWY_INLINE Vector operator()(Vector a) const {
        if constexpr (Operator == Op::Negate) return hn::Neg(a);
        if constexpr (Operator == Op::Sqrt) return hn::Sqrt(a);
        return hn::Abs(a);
    }
    HWY_INLINE Vector operator()(Vector a, Vector b) const {
        if constexpr (Operator == Op::Add) return hn::Add(a, b);
        if constexpr (Operator == Op::Subtract) return hn::Sub(a, b);
        if constexpr (Operator == Op::Multiply) return hn::Mul(a, b);
        return hn::Div(a, b);
    }
};

template <typename Function, bool NumberFirst = false>
struct BoundToNumber {
    double number;
    HWY_INLINE Vector operator()(Vector a) const {
        return NumberFirst ? Function()(hn::Set(tag, number), a) : Function()(a, hn::Set(tag, number));
    }
};

struct ScaledSum {
    double number;
    HWY_INLINE Vector operator()(Vector a, Vector b) const { return hn::MulAdd(hn::Set(tag, number), b, a); }
};

template <typename Function>
void unaryKernel(const double* a, double* out, std::size_t n) {
    mapRows(Function(), out, n, a);
}

template <typename Function>
void binaryKernel(const double* a, const double* b, double* out, std::size_t n) {
    mapRows(Function(), out, n, a, b);
}

template <typename Function, bool NumberFirst = false>
void numberKernel(const double* a, double number, double* out, std::size_t n) {
    mapRows(BoundToNumber<Function, NumberFirst>{number}, out, n, a);
}

void raiseKernel(const double* a, double number, double* out, std::size_t n) {
    constexpr double largestByMultiplication = 12;
    if (number == 2)
        mapRows(Arithmetic<Op::Multiply>(), out, n, a, a);
    else if (number == -1)
        numberKernel<Arithmetic<Op::Divide>, true>(a, 1, out, n);
    else if (std::abs(number) <= largestByMultiplication && 2 * number == std::round(2 * number))
        mapRows(HalfIntegerPower{static_cast<int>(2 * number)}, out, n, a);
    else
        numberKernel<RealPower>(a, number, out, n);
}

void addScaledKernel(const double* a, double number, const double* b, double* out, std::size_t n) {
    mapRows(ScaledSum{number}, out, n, a, b);
}

HWY_INLINE double total(Vector sum, const double* a, const double* b, std::size_t from, std::size_t n) {
    double result = hn::GetLane(hn::SumOfLanes(tag, sum));
    for (std::size_t i = from; i < n; ++i) result += a[i] * b[i];
    return result;
}

HWY_INLINE Vector plusProduct(Vector sum, const double* a, const double* b) {
    return hn::MulAdd(hn::LoadU(tag, a), hn::LoadU(tag, b), sum);
}

double dotKernel(const double* a, const double* b, std::size_t n) {
    const std::size_t step = hn::Lanes(tag);
    // Four sums, since each must wait for its last addition.
    Vector s0 = hn::Zero(tag), s1 = s0, s2 = s0, s3 = s0;
    std::size_t i = 0;
    for (; i + 4 * step <= n; i += 4 * step) {
        s0 = plusProduct(s0, a + i, b + i);
        s1 = plusProduct(s1, a + i + step, b + i + step);
        s2 = plusProduct(s2, a + i + 2 * step, b + i + 2 * step);
        s3 = plusProduct(s3, a + i + 3 * step, b + i + 3 * step);
    }
    for (; i + step <= n; i += step) s0 = plusProduct(s0, a + i, b + i);
    return total(hn::Add(hn::Add(s0, s1), hn::Add(s2, s3)), a, b, i, n);
}

HWY_INLINE void addProducts(const double* a, const double* b, std::size_t stride, Vector& s0, Vector& s1, Vector& s2,
                            Vector& s3) {
    const Vector shared = hn::LoadU(tag, a);
    s0 = hn::MulAdd(shared, hn::LoadU(tag, b), s0);
    s1 = hn::MulAdd(shared, hn::LoadU(tag, b + stride), s1);
    s2 = hn::MulAdd(shared, hn::LoadU(tag, b + 2 * stride), s2);
    s3 = hn::MulAdd(shared, hn::LoadU(tag, b + 3 * stride), s3);
}

void dotsKernel(const double* a, const double* columns, std::size_t stride, std::size_t count, double* out,
                std::size_t n) {
    const std::size_t step = hn::Lanes(tag);
    std::size_t j = 0;
    for (; j + 4 <= count; j += 4) {
        const double* b = columns + j * stride;
        Vector s0 = hn::Zero(tag), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
        std::size_t i = 0;
        for (; i + 2 * step <= n; i += 2 * step) {
            addProducts(a + i, b + i, stride, s0, s1, s2, s3);
            addProducts(a + i + step, b + i + step, stride, t0, t1, t2, t3);
        }
        for (; i + step <= n; i += step) addProducts(a + i, b + i, stride, s0, s1, s2, s3);
        s0 = hn::Add(s0, t0), s1 = hn::Add(s1, t1), s2 = hn::Add(s2, t2), s3 = hn::Add(s3, t3);
        out[j] = total(s0, a, b, i, n);
        out[j + 1] = total(s1, a, b + stride, i, n);
        out[j + 2] = total(s2, a, b + 2 * stride, i, n);
        out[j + 3] = total(s3, a, b + 3 * stride, i, n);
    }
    for (; j < count; ++j) out[j] = dotKernel(a, columns + j * stride, n);
}

using FloatTag = hn::CappedTag<float, Kernels::panelWidth / 2>;
using Floats = hn::Vec<FloatTag>;
constexpr FloatTag floatTag;

/// Two vectors of atoms against four probes: eight sums, enough to keep the multipliers busy.
void panelDotsKernel(const float* panel, const float* probes, std::size_t count, float* out, std::size_t n) {
    constexpr std::size_t width = Kernels::panelWidth;
    const std::size_t step = hn::Lanes(floatTag);
    for (std::size_t j = 0; j < count; j += Kernels::probeGroup) {
        const float* probe = probes + j * n;
        for (std::size_t atom = 0; atom < width; atom += 2 * step) {
            Floats a0 = hn::Zero(floatTag), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
            for (std::size_t i = 0; i < n; ++i) {
                const Floats a = hn::LoadU(floatTag, panel + i * width + atom);
                const Floats b = hn::LoadU(floatTag, panel + i * width + atom + step);
                const Floats p0 = hn::Set(floatTag, probe[i]), p1 = hn::Set(floatTag, probe[n + i]);
                const Floats p2 = hn::Set(floatTag, probe[2 * n + i]), p3 = hn::Set(floatTag, probe[3 * n + i]);
                a0 = hn::MulAdd(a, p0, a0), b0 = hn::MulAdd(b, p0, b0);
                a1 = hn::MulAdd(a, p1, a1), b1 = hn::MulAdd(b, p1, b1);
                a2 = hn::MulAdd(a, p2, a2), b2 = hn::MulAdd(b, p2, b2);
                a3 = hn::MulAdd(a, p3, a3), b3 = hn::MulAdd(b, p3, b3);
            }
            float* to = out + j * width + atom;
            hn::StoreU(a0, floatTag, to), hn::StoreU(b0, floatTag, to + step);
            hn::StoreU(a1, floatTag, to + width), hn::StoreU(b1, floatTag, to + width + step);
            hn::StoreU(a2, floatTag, to + 2 * width), hn::StoreU(b2, floatTag, to + 2 * width + step);
            hn::StoreU(a3, floatTag, to + 3 * width), hn::StoreU(b3, floatTag, to + 3 * width + step);
        }
    }
}

void panelNormsKernel(const float* panel, const float* weight, float* out, std::size_t n) {
    const std::size_t step = hn::Lanes(floatTag);
    for (std::size_t atom = 0; atom < Kernels::panelWidth; atom += 2 * step) {
        Floats first = hn::Zero(floatTag), second = first;
        for (std::size_t i = 0; i < n; ++i) {
            const Floats factor = hn::Set(floatTag, weight[i]);
            const Floats a = hn::Mul(hn::LoadU(floatTag, panel + i * Kernels::panelWidth + atom), factor);
            const Floats b = hn::Mul(hn::LoadU(floatTag, panel + i * Kernels::panelWidth + atom + step), factor);
            first = hn::MulAdd(a, a, first), second = hn::MulAdd(b, b, second);
        }
        hn::StoreU(first, floatTag, out + atom), hn::StoreU(second, floatTag, out + atom + step);
    }
}

template <template <Op> typename Function, Op... Ops>
void fillUnary(Kernels& table) {
    ((table.unary[static_cast<std::size_t>(Ops)] = &unaryKernel<Function<Ops>>), ...);
}

/// A function that has no loop in SIMD gets the standard library's.
template <std::size_t... Codes>
void fillScalar(Kernels& table, std::index_sequence<Codes...> /*every operator*/) {
    ((table.unary[Codes] =
          [](const double* a, double* out, std::size_t n) {
              for (std::size_t i = 0; i < n; ++i) out[i] = applyOp(static_cast<Op>(Codes), a[i]);
          }),
     ...);
}

void fillKernels(Kernels* table) {
    fillScalar(*table, std::make_index_sequence<opCount>());
    fillUnary<Arithmetic, Op::Negate, Op::Sqrt, Op::Abs>(*table);
    fillUnary<Transcendental, Op::Sin, Op::Cos, Op::Tan, Op::Asin, Op::Acos, Op::Atan, Op::Sinh, Op::Cosh, Op::Tanh,
              Op::Exp, Op::Log, Op::Log10, Op::Cbrt>(*table);
    table->add = &binaryKernel<Arithmetic<Op::Add>>;
    table->subtract = &binaryKernel<Arithmetic<Op::Subtract>>;
    table->multiply = &binaryKernel<Arithmetic<Op::Multiply>>;
    table->divide = &binaryKernel<Arithmetic<Op::Divide>>;
    table->power = &binaryKernel<RealPower>;
    table->shift = &numberKernel<Arithmetic<Op::Add>>;
    table->scale = &numberKernel<Arithmetic<Op::Multiply>>;
    table->divideInto = &numberKernel<Arithmetic<Op::Divide>, true>;
    table->raise = &raiseKernel;
    table->addScaled = &addScaledKernel;
    table->dot = &dotKernel;
    table->dots = &dotsKernel;
    table->panelDots = &panelDotsKernel;
    table->panelNorms = &panelNormsKernel;
}

}  // namespace
}  // namespace blockfit::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace blockfit {

HWY_EXPORT(fillKernels);

const std::vector<InstructionSet>& instructionSets() {
    static const std::vector<InstructionSet> sets = [] {
        std::vector<InstructionSet> found;
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::GetChosenTarget().Update(target);
            found.push_back({hwy::TargetName(target), {}});
            HWY_DYNAMIC_DISPATCH(fillKernels)(&found.back().kernels);
        }
        hwy::GetChosenTarget().Update(hwy::SupportedTargets());
        return found;
    }();
    return sets;
}

const Kernels& kernels() {
    static const Kernels& best = instructionSets().front().kernels;
    return best;
}

}  // namespace blockfit
#endif
