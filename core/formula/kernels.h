#pragma once

#include "core/formula/expression.h"

#include <array>
#include <string>

namespace blockfit {

/// Loops over arrays, compiled once for each instruction set. Arrays need no alignment, and `out` may be an input.
/// A row's result depends on that row alone, never on its place in the array.
struct Kernels {
    using Unary = void (*)(const double* a, double* out, std::size_t n);
    using Binary = void (*)(const double* a, const double* b, double* out, std::size_t n);
    using WithNumber = void (*)(const double* a, double number, double* out, std::size_t n);

    std::array<Unary, opCount> unary{};  ///< By Op: Negate and the functions.
    Binary add = nullptr;
    Binary subtract = nullptr;
    Binary multiply = nullptr;
    Binary divide = nullptr;
    Binary power = nullptr;
    WithNumber shift = nullptr;       ///< a + number
    WithNumber scale = nullptr;       ///< a * number
    WithNumber divideInto = nullptr;  ///< number / a
    WithNumber raise = nullptr;       ///< a ^ number
    /// out = a + number * b
    void (*addScaled)(const double* a, double number, const double* b, double* out, std::size_t n) = nullptr;
    double (*dot)(const double* a, const double* b, std::size_t n) = nullptr;
    /// out[j] = dot(a, column j), for `count` columns that start `stride` apart.
    void (*dots)(const double* a, const double* columns, std::size_t stride, std::size_t count, double* out,
                 std::size_t n) = nullptr;

    /// For a panel of `panelWidth` atoms stored row by row, and `count` probes of n rows each, with `count` a multiple
    /// of `probeGroup`: out[j * panelWidth + a] = dot(atom a, probe j).
    void (*panelDots)(const float* panel, const float* probes, std::size_t count, float* out, std::size_t n) = nullptr;
    /// out[a] = sum over rows of (atom a * weight)^2.
    void (*panelNorms)(const float* panel, const float* weight, float* out, std::size_t n) = nullptr;
    static constexpr std::size_t panelWidth = 32;
    static constexpr std::size_t probeGroup = 4;
};

/// The kernels for the best instruction set of this processor.
[[nodiscard]] const Kernels& kernels();

struct InstructionSet {
    std::string name;
    Kernels kernels;
};

/// Every instruction set that this build and this processor share, best first. The last is plain scalar code.
[[nodiscard]] const std::vector<InstructionSet>& instructionSets();

}  // namespace blockfit
