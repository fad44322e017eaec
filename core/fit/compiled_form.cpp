#include "core/fit/compiled_form.h"

#include <algorithm>
#include <cmath>

namespace blockfit {

void CompiledForm::compile(Form& form, const Rows& rows, bool watchSums) {
    m_inputs = rows.inputs.get();
    m_watchSums = watchSums;
    m_tape.clear();
    m_parameters.clear();
    m_blocks.clear();
    m_places.assign(watchSums ? 1 : 0, {});
    for (Term& term : form) {
        const int step = term.isConstant() ? m_tape.fill({1}) : compileProduct(term, isCentred(term));
        m_blocks.push_back({step, -1, term.coefficient.value});
        if (watchSums) m_places.front().products.push_back(step);
    }
    m_innerCount = m_parameters.size();
    for (std::size_t t = 0; t < form.size(); ++t)
        m_blocks[t].parameter = scalar({&form[t].coefficient, &form[t], nullptr, isCentred(form[t])}).parameter;
}

Tape::Scalar CompiledForm::scalar(const Parameter& parameter) {
    if (!parameter.number->free) return {parameter.number->value};
    m_parameters.push_back(parameter);
    return {0, static_cast<int>(m_parameters.size()) - 1};
}

bool CompiledForm::usesLogarithm(const Factor& factor) const {
    return factor.isVariable() && factor.power.free && m_inputs->ranges.positive[factor.variable];
}

bool CompiledForm::isCentred(const Term& term) const {
    return term.coefficient.free &&
           std::ranges::any_of(term.factors, [this](const Factor& factor) { return usesLogarithm(factor); });
}

int CompiledForm::compileProduct(Term& term, bool centred) {
    int product = -1;
    int logarithm = -1;  // all free powers of variables share one exponential
    const auto multiply = [&](int step) { product = product < 0 ? step : m_tape.apply(Op::Multiply, product, step); };
    for (Factor& factor : term.factors) {
        Tape::Scalar power = scalar({&factor.power, &term, &factor});
        if (usesLogarithm(factor)) {
            const Rows::Derived& derived = m_inputs->derived(factor.variable);
            const int column = m_tape.column((centred ? derived.centredLogs : derived.logs).data());
            logarithm = logarithm < 0 ? m_tape.scale(column, power) : m_tape.addScaled(logarithm, power, column);
            continue;
        }
        const bool inverted = factor.isVariable() && power.value < 0;
        if (inverted) power.value = -power.value;
        const int base =
            inverted ? m_tape.column(m_inputs->derived(factor.variable).inverse.data()) : compileBase(factor);
        multiply(power.value == 1 ? base : m_tape.raise(base, power));
    }
    if (logarithm >= 0) multiply(m_tape.apply(Op::Exp, logarithm));
    return product;
}

int CompiledForm::compileBase(Factor& factor) {
    if (factor.isVariable()) return m_tape.column(m_inputs->plain[factor.variable].data());
    const int argument = compileSum(factor.argument);
    return factor.isBracket() ? argument : m_tape.apply(factor.op, argument);
}

int CompiledForm::compileSum(Form& sum) {
    const std::size_t place = m_places.size();
    if (m_watchSums) m_places.emplace_back();
    int total = -1;
    for (Term& term : sum) {
        const bool centred = isCentred(term);
        const int product = term.isConstant() ? -1 : compileProduct(term, centred);
        if (m_watchSums) m_places[place].products.push_back(product);
        if (product < 0) continue;
        const Tape::Scalar coefficient = scalar({&term.coefficient, &term, nullptr, centred});
        if (total >= 0)
            total = m_tape.addScaled(total, coefficient, product);
        else
            total = term.coefficient.is(1) ? product : m_tape.scale(product, coefficient);
    }
    for (Term& term : sum) {
        if (!term.isConstant()) continue;
        const Tape::Scalar constant = scalar({&term.coefficient, &term});
        total = total < 0 ? m_tape.fill(constant) : m_tape.shift(total, constant);
    }
    if (total < 0) total = m_tape.fill({0});
    if (m_watchSums) {
        m_tape.watch(total);
        m_places[place].step = total;
    }
    return total;
}

double CompiledForm::centringScale(const Term& term) const {
    double logarithm = 0;
    for (const Factor& factor : term.factors)
        if (usesLogarithm(factor)) logarithm += factor.power.value * m_inputs->derived(factor.variable).meanLog;
    return std::exp(logarithm);
}

void CompiledForm::read(std::vector<double>& values) const {
    values.clear();
    for (const Parameter& parameter : m_parameters)
        values.push_back(parameter.number->value * (parameter.centred ? centringScale(*parameter.term) : 1));
}

void CompiledForm::write(std::span<const double> values) const {
    // A term's powers come before its coefficient, so they are in place when its scale is needed.
    for (std::size_t p = 0; p < m_parameters.size(); ++p) {
        const Parameter& parameter = m_parameters[p];
        parameter.number->value = values[p] / (parameter.centred ? centringScale(*parameter.term) : 1);
    }
}

std::vector<double> valuesOf(const Form& form, const Rows& rows) {
    thread_local CompiledForm compiled;
    thread_local std::vector<double> parameters;
    Form copy = form;
    compiled.compile(copy, rows);
    compiled.read(parameters);
    compiled.tape().forward(parameters, 0, rows.points());
    std::vector<double> values(rows.points());
    for (const CompiledForm::Block& block : compiled.blocks()) {
        const double coefficient = block.parameter < 0 ? block.fixedCoefficient : parameters[block.parameter];
        kernels().addScaled(values.data(), coefficient, compiled.tape().value(block.step), values.data(),
                            values.size());
    }
    return values;
}

std::vector<double> residualOf(const Form& form, const Rows& rows) {
    std::vector<double> residual = valuesOf(form, rows);
    kernels().subtract(rows.target.data(), residual.data(), residual.data(), residual.size());
    return residual;
}

}  // namespace blockfit
