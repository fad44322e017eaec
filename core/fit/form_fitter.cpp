#include "core/fit/form_fitter.h"

#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr double undefinedError = std::numeric_limits<double>::infinity();

/// A power beyond this is on its way to imitating an exponential, and the fit would crawl after it.
bool hasRunawayPower(const std::vector<CompiledForm::Parameter>& parameters, const std::vector<double>& values) {
    constexpr double mostOfAnInput = 60;
    constexpr double mostOfABracket = 16;
    for (std::size_t p = 0; p < parameters.size(); ++p) {
        const Factor* factor = parameters[p].factor;
        if (factor != nullptr && std::abs(values[p]) > (factor->isVariable() ? mostOfAnInput : mostOfABracket))
            return true;
    }
    return false;
}

/// Levenberg-Marquardt's damping. A fit has few iterations, so it moves faster than the usual factor of 10.
class Damping {
public:
    [[nodiscard]] double value() const { return m_value; }
    [[nodiscard]] bool isLight() const { return m_value < light; }
    void afterRefusal(int earlierRefusals) {
        constexpr double firstRise = 6;
        constexpr double laterRise = 20;
        m_value *= earlierRefusals == 0 ? firstRise : laterRise;
        if (earlierRefusals >= 2) m_value = std::max(m_value, light);
    }
    void afterStep(int refusals) {
        constexpr double fallIfEasy = 0.08;
        constexpr double fallIfHard = 0.7;
        m_value *= refusals == 0 ? fallIfEasy : fallIfHard;
    }

private:
    static constexpr double light = 1e-5;
    double m_value = 1e-3;
};

}  // namespace

FormFitter& FormFitter::local() {
    thread_local FormFitter fitter;
    return fitter;
}

void FormFitter::bind(Form& form, const Rows& rows, bool watchSums) {
    m_rows = &rows;
    m_compiled.compile(form, rows, watchSums);
    m_compiled.read(m_values);
    m_columns.reshape(m_values.size() + 1, rows.count());
    if (rows.map) m_unmapped.reshape(m_compiled.innerCount() + 1, std::max(rows.points(), rows.count()));
}

const double* FormFitter::onRows(const double* atPoints) {
    if (!m_rows->map) return atPoints;
    double* mapped = m_unmapped[m_compiled.innerCount()];
    m_rows->map->apply(atPoints, mapped);
    return mapped;
}

double FormFitter::evaluate() {
    const Kernels& loops = kernels();
    const std::size_t n = m_rows->count();
    const std::size_t inner = m_compiled.innerCount();
    const std::size_t linear = m_values.size() - inner;
    const double* weights = m_rows->weights.data();
    double* left = m_columns[m_values.size()];
    Tape& tape = m_compiled.tape();
    tape.forward(m_values, 0, m_rows->points());

    const double* target = m_rows->target.data();
    for (const CompiledForm::Block& block : m_compiled.blocks()) {
        if (block.parameter >= 0) {
            loops.multiply(onRows(tape.value(block.step)), weights, m_columns[block.parameter], n);
        } else {
            loops.addScaled(target, -block.fixedCoefficient, onRows(tape.value(block.step)), left, n);
            target = left;
        }
    }
    loops.multiply(target, weights, left, n);
    if (!m_linear.assemble(m_columns, inner, linear, n)) return undefinedError;
    m_linear.factorize();
    std::fill(m_values.begin() + static_cast<std::ptrdiff_t>(inner), m_values.end(), 0.0);
    m_step.resize(m_values.size());
    double error = undefinedError;
    // Normal equations lose half the digits. Solving again for what is left wins them back, where that matters.
    constexpr double worthRefining = 1e-4;
    for (int pass = 0; pass < 2 && (pass == 0 || error < worthRefining); ++pass) {
        loops.dots(left, m_columns[inner], m_columns.stride(), linear, m_step.data(), n);
        m_linear.solve(m_step);
        for (std::size_t j = 0; j < linear; ++j) {
            m_values[inner + j] += m_step[j];
            loops.addScaled(left, -m_step[j], m_columns[inner + j], left, n);
        }
        error = std::sqrt(loops.dot(left, left, n) / n);
    }
    return std::isfinite(error) ? error : undefinedError;
}

bool FormFitter::linearize() {
    Tape& tape = m_compiled.tape();
    const std::size_t n = m_rows->count();
    for (const CompiledForm::Block& block : m_compiled.blocks()) {
        const double coefficient = block.parameter < 0 ? block.fixedCoefficient : m_values[block.parameter];
        if (m_rows->map)
            std::fill_n(tape.seed(block.step), m_rows->points(), coefficient);
        else
            kernels().scale(m_rows->weights.data(), coefficient, tape.seed(block.step), n);
    }
    ArrayPool& slopes = m_rows->map ? m_unmapped : m_columns;
    tape.backward(slopes[0], slopes.stride());
    for (std::size_t p = 0; m_rows->map && p < m_compiled.innerCount(); ++p)
        kernels().multiply(onRows(slopes[p]), m_rows->weights.data(), m_columns[p], n);
    if (m_equations.assemble(m_columns, 0, m_values.size(), n)) return true;
    for (std::size_t p = 0; p < m_compiled.innerCount(); ++p) zeroUndefinedSlopes({m_columns[p], n});
    return m_equations.assemble(m_columns, 0, m_values.size(), n);
}

double FormFitter::minimize(Effort effort, Budget& budget) {
    constexpr int mostRetries = 5;
    constexpr int iterationsForAClockCheck = 4;
    constexpr double largestNumber = 1e250;  // products of such numbers must not overflow
    const std::size_t inner = m_compiled.innerCount();
    const double target = m_rows->exactError * wellBelowExact / 10;
    if (effort.iterations > 0 && hasRunawayPower(m_compiled.parameters(), m_values)) return undefinedError;
    double error = evaluate();
    Damping damping;
    std::uint64_t evaluations = 1;
    m_accepted = m_values;
    for (int iteration = 0; iteration < effort.iterations && inner > 0; ++iteration) {
        if ((iteration + 1) % iterationsForAClockCheck == 0 && budget.spent()) break;
        if (!std::isfinite(error) || error < target || !linearize()) break;
        m_gradient.resize(m_values.size());
        kernels().dots(residual(), m_columns[0], m_columns.stride(), m_values.size(), m_gradient.data(),
                       m_rows->count());
        double trial = undefinedError;
        int retries = 0;
        for (; retries < mostRetries; ++retries) {
            m_equations.factorize(damping.value(), inner);
            m_step = m_gradient;
            m_equations.solve(m_step);
            for (std::size_t p = 0; p < inner; ++p) m_values[p] = m_accepted[p] + m_step[p];
            trial = hasRunawayPower(m_compiled.parameters(), m_values) ? undefinedError : evaluate();
            ++evaluations;
            if (trial < error || error < m_rows->exactError) break;
            damping.afterRefusal(retries);
        }
        if (!(trial < error)) break;
        const double gain = 1 - trial * trial / (error * error);
        error = trial;
        m_accepted = m_values;
        // A small gain under heavy damping says little: the valley may be long and flat.
        if (gain < effort.patience && (retries > 0 || damping.isLight())) break;
        damping.afterStep(retries);
    }
    budget.charge(evaluations);
    m_evaluations += evaluations;
    if (!std::isfinite(error)) return error;
    m_values = m_accepted;
    m_compiled.write(m_values);
    const auto isUsable = [](const CompiledForm::Parameter& parameter) {
        return std::abs(parameter.number->value) < largestNumber;
    };
    return std::ranges::all_of(m_compiled.parameters(), isUsable) ? error : undefinedError;
}

Candidate fitted(Form form, const Rows& rows, Effort effort, Budget& budget) {
    normalize(form, rows.positive());
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, rows);
    const double error = fitter.minimize(effort, budget);
    if (!std::isfinite(error)) return {};
    normalize(form, rows.positive());
    const double cost = costOf(form, rows.variables());
    return {std::move(form), error, cost};
}

double costOfRemainder(double share) {
    constexpr double forAFactorOfE = 2;
    return forAFactorOfE * std::log(std::clamp(share, wellBelowExact, 1.0) / wellBelowExact);
}

double descriptionLength(const Candidate& candidate, double rows, double exactError) {
    return rows * std::log(std::max(candidate.error, exactError)) + costOfRemainder(candidate.error / exactError) +
           candidate.cost;
}

}  // namespace blockfit
