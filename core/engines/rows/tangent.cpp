#include "core/engines/rows/tangent.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostVectors = 96;

}  // namespace

Tangent::Tangent(Form form, const Rows& rows, std::size_t count) : m_form(std::move(form)), m_count(count) {
    FormFitter& fitter = FormFitter::local();
    fitter.bind(m_form, rows, true);
    if (!std::isfinite(fitter.evaluate()) || !fitter.linearize()) return;
    fitter.compiled().write(fitter.values());
    orthonormalize(fitter, std::min(fitter.values().size(), mostVectors - 1));
    findInsertionPoints(fitter, rows);
}

void Tangent::orthonormalize(const FormFitter& fitter, std::size_t parameters) {
    const Kernels& loops = kernels();
    m_pool.reshape(parameters + 1, m_count);
    const auto projectOff = [&](const double* from, double* to) {
        std::copy_n(from, m_count, to);
        for (std::size_t j = 1; j < m_vectors; ++j)
            loops.addScaled(to, -loops.dot(to, m_pool[j], m_count), m_pool[j], to, m_count);
        return loops.dot(to, to, m_count);
    };
    for (std::size_t p = 0; p < parameters; ++p) {
        constexpr double independent = 1e-18;
        const double squares = projectOff(fitter.jacobian(p), m_pool[m_vectors]);
        if (!(squares > independent * loops.dot(fitter.jacobian(p), fitter.jacobian(p), m_count))) continue;
        loops.scale(m_pool[m_vectors], 1 / std::sqrt(squares), m_pool[m_vectors], m_count);
        ++m_vectors;
    }
    m_squares = projectOff(fitter.residual(), m_pool[0]);
    loops.scale(m_pool[0], 1 / std::sqrt(m_squares), m_pool[0], m_count);
}

void Tangent::findInsertionPoints(FormFitter& fitter, const Rows& rows) {
    const Tape& tape = fitter.compiled().tape();
    const std::vector<NestedSum> sums = sumsOf(m_form);
    const auto add = [&](InsertionPoint::Kind kind, std::size_t sum, std::size_t term, const double* a,
                         const double* b) {
        std::vector<double> effect(a, a + m_count);
        if (b != nullptr) kernels().multiply(a, b, effect.data(), m_count);
        m_insertionPoints.push_back({kind, sum, term, {}, std::move(effect)});
    };
    for (std::size_t s = 0; s < sums.size(); ++s) {
        const CompiledForm::Place& place = fitter.compiled().places()[s];
        const double* adjoint = s == 0 ? rows.weights.data() : tape.adjoint(place.step);
        add(InsertionPoint::Kind::Add, s, 0, adjoint, nullptr);
        for (std::size_t t = 0; t < sums[s].sum->size(); ++t) {
            Term term = (*sums[s].sum)[t];
            if (term.isConstant()) continue;
            add(InsertionPoint::Kind::Scale, s, t, adjoint, tape.value(place.products[t]));
            // The tape holds a product with free powers in centred form, so take the coefficient that goes with it.
            double coefficient = term.coefficient.value;
            const std::vector<CompiledForm::Parameter>& parameters = fitter.compiled().parameters();
            for (std::size_t p = 0; p < parameters.size(); ++p)
                if (parameters[p].number == &(*sums[s].sum)[t].coefficient) coefficient = fitter.values()[p];
            std::vector<double>& effect = m_insertionPoints.back().effect;
            kernels().scale(effect.data(), coefficient, effect.data(), m_count);
        }
    }
    add(InsertionPoint::Kind::Divide, 0, 0, rows.weights.data(), rows.target.data());
}

Gain Tangent::gainOf(const double* direction) const {
    std::array<double, mostVectors> products;
    kernels().dots(direction, m_pool[0], m_pool.stride(), m_vectors, products.data(), m_count);
    constexpr double lostToRounding = 1e-13;
    double outside = kernels().dot(direction, direction, m_count) * (1 + lostToRounding);
    for (std::size_t j = 1; j < m_vectors; ++j) outside -= products[j] * products[j];
    return gainOf(products[0], outside);
}

Gain Tangent::gainOf(double product, double squaresOutside) const {
    const double share = product * product / squaresOutside;
    if (!(share > 0) || !std::isfinite(share)) return {};
    constexpr double nearlyAll = 1 - 1e-9;
    return {std::min(share, nearlyAll), product / squaresOutside * std::sqrt(m_squares)};
}

}  // namespace blockfit
