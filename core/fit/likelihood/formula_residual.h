#pragma once

#include "core/fit/likelihood/residual.h"
#include "core/formula/evaluator.h"

namespace blockfit {

/// The unknowns of a formula: its fitted constants, with those of one name as one, and its parameters by group.
class FormulaUnknowns {
public:
    explicit FormulaUnknowns(Expression formula);

    [[nodiscard]] const Expression& formula() const { return m_formula; }
    [[nodiscard]] const Unknowns& unknowns() const { return m_unknowns; }
    /// The column of the unknown that a node is, or -1.
    [[nodiscard]] int columnOf(int node) const { return m_columns[node]; }
    /// The formula's own values.
    [[nodiscard]] std::vector<double> start() const;
    [[nodiscard]] Expression at(std::span<const double> point) const;

private:
    Expression m_formula;
    Unknowns m_unknowns;
    std::vector<int> m_columns;
};

/// The values of an explicit formula on some rows.
class FormulaResidual : public Residual {
public:
    /// Keeps references. After the unknowns' columns, the slopes go on with those by each of the inputs `bySlope`.
    FormulaResidual(const FormulaUnknowns& formula, const Columns& inputs, std::vector<int> bySlope = {});

    [[nodiscard]] Unknowns unknowns() const override { return m_formula.unknowns(); }
    void moveTo(std::span<const double> point) override;
    void predict(std::size_t first, std::span<double> predicted, ArrayPool* slopes) override;

private:
    const FormulaUnknowns& m_formula;
    const Columns& m_inputs;
    std::vector<int> m_bySlope;
    Expression m_plain;
    Expression m_probe;          ///< With a fitted 0 added to each value that is no constant, to get the slope by it.
    std::vector<int> m_columns;  ///< For each of the probe's fitted constants; -1 if it has no slope.
    Evaluator m_evaluator;
    std::vector<double> m_jacobian;
};

}  // namespace blockfit
