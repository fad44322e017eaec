#pragma once

#include "core/formula/kernels.h"

namespace blockfit {

/// Equally long arrays in one allocation, each starting on a cache line. Reshaping keeps the memory, not the values.
class ArrayPool {
public:
    void reshape(std::size_t arrays, std::size_t length);
    [[nodiscard]] double* operator[](std::size_t array) { return m_memory.data() + m_offset + array * m_stride; }
    [[nodiscard]] const double* operator[](std::size_t array) const {
        return m_memory.data() + m_offset + array * m_stride;
    }
    [[nodiscard]] std::size_t stride() const { return m_stride; }

private:
    std::vector<double> m_memory;
    std::size_t m_offset = 0;
    std::size_t m_stride = 0;
};

/// A formula compiled to a list of whole-array steps, with reverse-mode derivatives.
/// Each step is known by its index, and feeds at most one later step.
class Tape {
public:
    /// A number in a step: fixed, or the parameter with the given index.
    struct Scalar {
        double value = 0;
        int parameter = -1;
    };

    explicit Tape(const Kernels& loops = kernels()) : m_kernels(&loops) {}

    void clear() { m_steps.clear(); }
    int column(const double* values) { return append({.code = Code::Column, .column = values}); }
    int fill(Scalar number) { return append({.code = Code::Fill, .number = number}); }
    int apply(Op op, int a, int b = -1) { return append({.code = Code::Apply, .op = op, .a = a, .b = b}); }
    int shift(int a, Scalar number) { return append({.code = Code::Shift, .a = a, .number = number}); }
    int scale(int a, Scalar number) { return append({.code = Code::Scale, .a = a, .number = number}); }
    int raise(int a, Scalar number) { return append({.code = Code::Raise, .a = a, .number = number}); }
    /// a + number * b
    int addScaled(int a, Scalar number, int b) {
        return append({.code = Code::AddScaled, .a = a, .b = b, .number = number});
    }
    /// Appends a whole expression, whose fitted constants become parameters 0, 1, ... It must outlive its use.
    int compile(const Expression& expression, const std::vector<std::vector<double>>& columns);
    /// Asks backward() for this step's adjoint even though no parameter needs it. Call it before the step is used.
    void watch(int step) { m_steps[step].active = true; }

    /// Computes every step on `rows` rows of the columns, from `firstRow` on.
    void forward(std::span<const double> parameters, std::size_t firstRow, std::size_t rows);
    [[nodiscard]] const double* value(int step) const { return m_steps[step].values; }

    /// Where to write the adjoint of a step that feeds no other, after forward() and before backward().
    [[nodiscard]] double* seed(int step);
    /// Writes the derivative by parameter p to `jacobian + p * stride`, each row scaled by its seed.
    void backward(double* jacobian, std::size_t stride);
    /// Of a watched step, after backward(): the derivative of the result by that step's value.
    [[nodiscard]] const double* adjoint(int step) const { return m_steps[step].adjoint; }

private:
    enum class Code : std::uint8_t { Column, Fill, Apply, Shift, Scale, Raise, AddScaled, LookUp };
    struct Step {
        Code code = Code::Column;
        Op op = Op::Constant;
        int a = -1;
        int b = -1;
        Scalar number;
        const double* column = nullptr;
        const GroupValues* byGroup = nullptr;
        bool active = false;  ///< Whether backward() must reach it.
        const double* values = nullptr;
        const double* adjoint = nullptr;
    };

    int append(Step step);
    void compute(const Step& step, double* out) const;
    void passBack(const Step& step);
    void passBackOperator(const Step& step);
    void passBackThreshold(const Step& step);
    void slope(const Step& step, double* out) const;
    void differentiateByNumber(const Step& step, double* out) const;
    void logTimesValue(const Step& step, double* out) const;
    [[nodiscard]] bool active(int step) const { return step >= 0 && m_steps[step].active; }

    const Kernels* m_kernels;
    std::vector<Step> m_steps;
    std::vector<int> m_compiled;
    ArrayPool m_arrays;  ///< The steps' values, then their adjoints.
    std::size_t m_rows = 0;
};

}  // namespace blockfit
