#include "core/fit/minimax.h"

#include "core/fit/lawson.h"
#include "core/formula/parameters.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Lawson's algorithm on some rows, with a Levenberg-Marquardt step for each reweighting. The required rows are met by
/// the method of multipliers.
class LawsonFit {
public:
    LawsonFit(Expression formula, Samples rows, const Samples& required, Budget& budget)
        : m_formula(std::move(formula)), m_rows(std::move(rows)), m_ordinary(m_rows.rows()), m_budget(budget),
          m_unknowns(unknownsOf(m_formula)), m_count(1 + std::ranges::max(m_unknowns)),
          m_values(m_formula.fittedValues()) {
        if (required.rows() > 0) m_rows.append(required);
        m_lawson.start(m_rows.rows(), required.rows());
    }

    [[nodiscard]] Expression fitted() {
        constexpr int mostSteps = 60;
        constexpr int stepsToMeetRequired = 5;
        constexpr double closeToBound = 1.004;
        const bool hasRequired = m_ordinary < m_rows.rows();
        m_misses = missesAt(m_values);
        std::vector<double> best = m_values;
        double least = m_lawson.worst(m_misses.data());
        for (int step = 0; step < mostSteps && std::isfinite(least) && advance(); ++step) {
            if (const double worst = m_lawson.worst(m_misses.data()); worst < least) {
                least = worst;
                best = m_values;
            }
            if (!hasRequired && least <= closeToBound * m_lawson.rootMeanSquare(m_misses.data())) break;
            m_lawson.reweight(m_misses.data());
        }
        for (int step = 0; hasRequired && step < stepsToMeetRequired; ++step) advance();
        m_formula.setFittedValues(hasRequired ? m_values : best);
        return m_formula;
    }

private:
    [[nodiscard]] std::vector<double> missesAt(std::span<const double> values) {
        const std::size_t n = m_rows.rows();
        std::vector<double> misses(n);
        m_formula.setFittedValues(values);
        m_evaluator.evaluate(m_formula, m_rows.inputs, misses);
        kernels().subtract(m_rows.target.data(), misses.data(), misses.data(), n);
        kernels().multiply(misses.data(), m_rows.weights.data(), misses.data(), n);
        for (std::size_t i = 0; i < m_multipliers.size(); ++i) misses[m_ordinary + i] += m_multipliers[i];
        m_budget.charge(1);
        return misses;
    }

    [[nodiscard]] bool linearize() {
        const std::size_t n = m_rows.rows();
        std::vector<double> predicted(n);
        std::vector<double> byOccurrence(n * m_values.size());
        std::vector<double> slopes(n * m_count);
        m_formula.setFittedValues(m_values);
        m_evaluator.differentiate(m_formula, m_rows.inputs, predicted, byOccurrence);
        for (std::size_t p = 0; p < m_values.size(); ++p) {
            double* own = &byOccurrence[p * n];
            kernels().multiply(own, m_rows.weights.data(), own, n);
            zeroUndefinedSlopes({own, n});
            kernels().add(&slopes[m_unknowns[p] * n], own, &slopes[m_unknowns[p] * n], n);
        }
        return m_lawson.linearize(slopes.data(), n, m_count);
    }

    /// A step that overshoots a curved valley gets a second from the same slopes, which brings it back to the floor.
    [[nodiscard]] bool tryStep() {
        const double before = m_lawson.rootMeanSquare(m_misses.data());
        std::vector<double> values = m_values;
        std::vector<double> misses = m_misses;
        m_lawson.factorize(m_damping);
        for (int chord = 0; chord < 2; ++chord) {
            const std::span<const double> step = m_lawson.stepFor(misses.data());
            for (std::size_t p = 0; p < values.size(); ++p) values[p] += step[m_unknowns[p]];
            misses = missesAt(values);
            const double after = m_lawson.rootMeanSquare(misses.data());
            if (!std::isfinite(after)) break;
            if (after > before) continue;
            m_values = std::move(values);
            m_misses = std::move(misses);
            return true;
        }
        return false;
    }

    bool advance() {
        constexpr int mostTries = 4;
        constexpr double factor = 30;
        constexpr double leastDamping = 1e-15;
        if (!linearize()) return false;
        for (int tries = 0; tries < mostTries && !tryStep(); ++tries) m_damping = std::min(m_damping * factor, 1.0);
        m_damping = std::max(m_damping / factor, leastDamping);
        if (m_ordinary == m_rows.rows()) return true;
        m_multipliers.assign(m_misses.begin() + static_cast<std::ptrdiff_t>(m_ordinary), m_misses.end());
        m_misses = missesAt(m_values);
        return true;
    }

    Expression m_formula;
    Samples m_rows;  ///< The required ones last.
    std::size_t m_ordinary;
    Budget& m_budget;
    std::vector<std::size_t> m_unknowns;
    std::size_t m_count;
    std::vector<double> m_values;
    std::vector<double> m_misses;  ///< With the multipliers added.
    std::vector<double> m_multipliers;
    double m_damping = 1e-10;
    Evaluator m_evaluator;
    Lawson m_lawson;
};

/// Adds some of the rows whose errors are above a limit, from the worst down in even steps, so that each peak of the
/// error is likely to get one. Returns whether there was any.
bool addRowsAbove(double limit, std::span<const double> errors, std::size_t count, std::vector<std::uint32_t>& chosen) {
    std::vector<std::uint32_t> above;
    for (std::uint32_t row = 0; row < errors.size(); ++row)
        if (!(std::abs(errors[row]) <= limit)) above.push_back(row);
    std::ranges::stable_sort(above, std::greater(), [&](std::uint32_t row) { return worstOf(errors.subspan(row, 1)); });
    for (std::size_t i = 0; i < above.size(); i += above.size() / count + 1) chosen.push_back(above[i]);
    std::ranges::sort(chosen);
    chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    return !above.empty();
}

}  // namespace

std::vector<double> weightedErrorsOf(const Expression& formula, const Samples& rows) {
    std::vector<double> errors = evaluate(formula, rows.inputs, rows.rows());
    kernels().subtract(errors.data(), rows.target.data(), errors.data(), errors.size());
    kernels().multiply(errors.data(), rows.weights.data(), errors.data(), errors.size());
    return errors;
}

std::size_t placeOfWorst(std::span<const double> errors) {
    std::size_t place = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        if (std::isnan(errors[i])) return i;
        if (std::abs(errors[i]) > std::abs(errors[place])) place = i;
    }
    return place;
}

double worstOf(std::span<const double> errors) {
    const double worst = errors.empty() ? 0 : errors[placeOfWorst(errors)];
    return std::isnan(worst) ? HUGE_VAL : std::abs(worst);
}

Expression minimaxFitted(Expression formula, const Samples& rows, const Samples& required, Budget& budget) {
    constexpr int mostExchanges = 6;
    constexpr std::size_t rowsAtAnExchange = 16;
    constexpr double closeEnough = 1.003;
    const std::size_t constants = formula.fittedValues().size();
    if (constants == 0) return formula;
    std::vector<double> errors = weightedErrorsOf(formula, rows);
    const std::size_t few = 24 + 4 * constants;
    std::vector<std::uint32_t> chosen;
    for (std::size_t row = 0; row < rows.rows(); row += rows.rows() <= 2 * few ? 1 : rows.rows() / few)
        chosen.push_back(static_cast<std::uint32_t>(row));
    Expression best = formula;
    double least = required.rows() > 0 ? HUGE_VAL : worstOf(errors);
    addRowsAbove(worstOf(errors) / 2, errors, rowsAtAnExchange, chosen);
    for (int exchange = 0; exchange < mostExchanges; ++exchange) {
        formula = LawsonFit(std::move(formula), rows.select(chosen), required, budget).fitted();
        errors = weightedErrorsOf(formula, rows);
        const double worst = worstOf(errors);
        if (worst < least) {
            least = worst;
            best = formula;
        }
        double onChosen = 0;
        for (const std::uint32_t row : chosen) onChosen = std::max(onChosen, std::abs(errors[row]));
        if (!addRowsAbove(closeEnough * onChosen, errors, rowsAtAnExchange, chosen)) break;
        if (!std::isfinite(worst)) formula = best;
    }
    return best;
}

}  // namespace blockfit
