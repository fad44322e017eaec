#include "core/fit/tighten.h"

#include "core/base/parallel.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/form/round_numbers.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_set>

namespace blockfit {
namespace {

struct Snap {
    std::size_t parameter = 0;
    double value = 0;
    bool operator==(const Snap&) const = default;
};

/// The error as a quadratic in the parameters, on which snaps are tried one after another.
class SnapPlanner {
public:
    SnapPlanner(FormFitter& fitter, const Rows& rows, double error, const TightenOptions& options)
        : m_parameters(fitter.compiled().parameters()), m_values(fitter.values()), m_options(options),
          m_variables(rows.variables()), m_rows(static_cast<double>(rows.count())), m_settled(m_values.size()) {
        fitter.equations().factorize();
        m_covariance = fitter.equations().inverse();
        m_squares = std::pow(std::max(error, rows.exactError), 2) * rows.count();
    }

    /// Applies up to `most` snaps to the form, the surest first, and returns them.
    std::vector<Snap> plan(std::size_t most, const std::vector<Snap>& refused, const CompiledForm& compiled) {
        std::vector<Snap> snaps;
        while (snaps.size() < most) {
            m_best = {};
            for (std::size_t p = 0; p < m_values.size(); ++p) {
                if (m_settled[p]) continue;
                if (m_parameters[p].factor != nullptr)
                    considerPower(p, refused);
                else
                    considerCoefficient(p, refused);
            }
            if (!m_best) break;
            snaps.push_back(m_best->snap);
            apply(m_best->snap);
            if (m_best->distance > farForAQuadratic) break;
        }
        compiled.write(m_values);
        for (const Snap& snap : snaps) *m_parameters[snap.parameter].number = fixedAt(snap.value);
        return snaps;
    }

private:
    struct Option {
        Snap snap;
        double priority = 0;
        double distance = 0;
    };
    /// After a move this long, in powers or in relative terms, the quadratic must be renewed by a refit.
    static constexpr double farForAQuadratic = 0.3;

    [[nodiscard]] double variance(std::size_t p) const { return std::max(m_covariance[p * m_values.size() + p], 0.0); }
    [[nodiscard]] double deviation(std::size_t p) const {
        return std::sqrt(variance(p) * m_squares / m_options.effectiveRows);
    }
    [[nodiscard]] double addedSquares(const Snap& snap) const {
        const double move = m_values[snap.parameter] - snap.value;
        return variance(snap.parameter) > 0 ? move * move / variance(snap.parameter) : 0;
    }

    void consider(Snap snap, double saving, double distance, const std::vector<Snap>& refused) {
        constexpr double natsPerDistance = 14;
        constexpr double mostAdded = 4;  // times the present squares; the quadratic says nothing beyond
        const double added = addedSquares(snap) / m_squares;
        if (added > mostAdded || saving <= 0) return;
        const double gain = saving - 0.5 * m_options.effectiveRows * std::log1p(added);
        const double priority = gain - natsPerDistance * distance;
        if (gain > 0 && (!m_best || priority > m_best->priority) && std::ranges::find(refused, snap) == refused.end())
            m_best = {snap, priority, distance};
    }

    void considerPower(std::size_t p, const std::vector<Snap>& refused) {
        const double value = m_values[p];
        const double freeCost = powerCost(freeAt(value));
        const auto tryPower = [&](double power) {
            const double saving =
                power == 0 ? costOf(*m_parameters[p].factor, m_variables) : freeCost - powerCost(fixedAt(power));
            consider({p, power}, saving, std::abs(value - power), refused);
        };
        tryPower(std::floor(value));
        tryPower(std::floor(value) + 1);
        tryPower(std::floor(value) + 0.5);
        if (std::abs(value) > 2) tryPower(std::copysign(1, value));
        if (!m_options.roundNumbers) return;
        for (const double power : roundNumbersNear(value, deviation(p))) {
            const std::optional<Ratio> ratio = ratioOf(std::abs(power));
            if (!ratio || ratio->piPower == 0) tryPower(power);
        }
    }

    void considerCoefficient(std::size_t p, const std::vector<Snap>& refused) {
        const double value = m_values[p];
        constexpr double negligibleRows = 1e-3;
        constexpr double distanceOfARemoval = 0.29;  // the farthest that lets the batch go on
        const bool negligible = addedSquares({p, 0}) < negligibleRows * m_squares / m_options.effectiveRows;
        consider({p, 0}, costOf(*m_parameters[p].term, m_variables) + 1, negligible ? 0 : distanceOfARemoval, refused);
        if (m_parameters[p].centred) return;
        const auto tryValue = [&](double round) {
            const double distance = std::abs(value / round - 1);
            if (distance < 0.5 || deviation(p) > std::abs(value))
                consider({p, round}, coefficientCost(freeAt(value)) - coefficientCost(fixedAt(round)),
                         std::min(distance, 1.0), refused);
        };
        // A number that the rows hardly determine is near 1 only by accident of units. One that they do not determine
        // at all is redundant, and may as well be 1.
        const double doubt = deviation(p) * std::sqrt(m_options.effectiveRows / m_rows) / std::abs(value);
        constexpr double determined = 0.12;
        constexpr double wellDetermined = 0.05;
        constexpr double undetermined = 1e3;
        if (doubt < determined || doubt > undetermined) tryValue(std::copysign(1, value));
        if (m_options.roundNumbers) {
            for (const double round : roundNumbersNear(value, deviation(p))) tryValue(round);
        } else if (deviation(p) < wellDetermined * std::abs(value)) {
            tryValue(std::copysign(std::abs(value) > 1 ? 2 : 0.5, value));
        }
    }

    /// Conditions the other parameters on this one's new value.
    void apply(const Snap& snap) {
        const std::size_t count = m_values.size();
        const std::size_t p = snap.parameter;
        const double own = variance(p);
        const double move = snap.value - m_values[p];
        m_squares += addedSquares(snap);
        const std::vector<double> column(&m_covariance[p * count], &m_covariance[p * count] + count);
        for (std::size_t i = 0; i < count && own > 0; ++i) {
            if (m_settled[i]) continue;
            const double share = column[i] / own;
            m_values[i] += share * move;
            for (std::size_t j = 0; j < count; ++j) m_covariance[i * count + j] -= share * column[j];
        }
        m_values[p] = snap.value;
        m_settled[p] = true;
    }

    const std::vector<CompiledForm::Parameter>& m_parameters;
    std::vector<double> m_values;
    const TightenOptions& m_options;
    std::size_t m_variables;
    double m_rows;
    std::vector<bool> m_settled;
    std::vector<double> m_covariance;
    double m_squares = 0;
    std::optional<Option> m_best;
};

Form withoutAbs(Form form) {
    forEachTerm(form, [](Term& term) {
        for (Factor& factor : term.factors)
            if (factor.op == Op::Abs) factor.op = Factor::bracket;
    });
    return form;
}

Form withRootsOfSquaresAsAbs(Form form) {
    forEachTerm(form, [](Term& term) {
        for (Factor& factor : term.factors) {
            if (!isRootOfSquare(factor) || factor.argument.front().coefficient.value <= 0) continue;
            factor =
                functionFactor(Op::Abs, {raised(factor.argument.front(), fixedAt(0.5))}, factor.power * fixedAt(2));
        }
    });
    return form;
}

/// Fitting keeps a phase near zero, which hides one that is a short decimal: cos(x + 5) comes out as sin(x +
/// 0.2876...).
void restoreShortPhases(Form& form) {
    constexpr int shortDigits = 3;
    constexpr double rounding = 1e-10;
    forEachTerm(form, [](Term& term) {
        for (Factor& sinusoid : term.factors) {
            if (!sinusoid.isSinusoid() || !sinusoid.power.is(1) || !sinusoid.argument.front().isConstant()) continue;
            Number& phase = sinusoid.argument.front().coefficient;
            for (const int quarters : {1, -1, 2, -2, 3, -3, 4, -4}) {
                const double turned = phase.value + quarters * std::numbers::pi / 2;
                if (!phase.free || std::abs(roundedToDigits(turned, shortDigits) - turned) > rounding) continue;
                phase = fixedAt(roundedToDigits(turned, shortDigits));
                const int position = (8 + (sinusoid.op == Op::Cos ? 1 : 0) - quarters) % 4;
                sinusoid.op = position % 2 == 0 ? Op::Sin : Op::Cos;
                if (position >= 2) term.coefficient.value = -term.coefficient.value;
            }
        }
    });
}

}  // namespace

Candidate tightened(Candidate candidate, const Rows& rows, const TightenOptions& options, Budget& budget) {
    constexpr std::size_t unlimited = 1000;
    constexpr std::size_t batchGrowth = 3;
    std::size_t batch = unlimited;
    std::vector<Snap> refused;
    const auto length = [&](const Candidate& of) {
        return descriptionLength(of, options.effectiveRows, rows.exactError);
    };
    for (int refit = 0; refit < options.mostRefits && std::isfinite(candidate.error) && !budget.spent(); ++refit) {
        Form form = candidate.form;
        FormFitter& fitter = FormFitter::local();
        fitter.bind(form, rows);
        const double error = fitter.evaluate();
        if (!std::isfinite(error) || !fitter.linearize()) break;
        const std::vector<Snap> snaps =
            SnapPlanner(fitter, rows, error, options).plan(batch, refused, fitter.compiled());
        if (snaps.empty()) break;
        Candidate trial = fitted(std::move(form), rows, options.effort, budget);
        if (length(trial) < length(candidate)) {
            candidate = std::move(trial);
            refused.clear();
            batch = std::min(unlimited, batch * batchGrowth);
        } else if (snaps.size() > 1) {
            batch = snaps.size() / 2;
        } else {
            refused.push_back(snaps.front());
        }
    }
    return candidate;
}

Candidate polished(Candidate candidate, const Rows& rows, double effectiveRows, Budget& budget) {
    constexpr int mostRounds = 24;
    constexpr std::size_t triedEachRound = 14;
    /// A rewrite may cost this much more before its numbers are snapped, and still win after.
    constexpr double roomForSnaps = 6.5;
    constexpr double leastGain = 0.01;
    const TightenOptions options{
        .effectiveRows = effectiveRows, .mostRefits = 16, .roundNumbers = true, .effort = converging};
    const auto length = [&](const Candidate& of) { return descriptionLength(of, effectiveRows, rows.exactError); };
    const auto settled = [&](Form form, double limit) {
        freeCoefficients(form, true);
        // A rewrite of an exact formula is close as it stands. The rest would use up every iteration.
        constexpr double closeAsItStands = 1e-3;
        if (candidate.error <= rows.exactError && !(fitted(form, rows, linearOnly, budget).error < closeAsItStands))
            return Candidate();
        Candidate trial = fitted(std::move(form), rows, refining, budget);
        constexpr double leastCostAfterSnaps = 0.3;
        const double hoped = length(trial) - (1 - leastCostAfterSnaps) * trial.cost;
        return hoped < limit ? tightened(std::move(trial), rows, options, budget) : trial;
    };

    candidate = tightened(fitted(std::move(candidate.form), rows, converging, budget), rows, options, budget);
    if (Candidate afresh = settled(candidate.form, length(candidate)); length(afresh) < length(candidate))
        candidate = std::move(afresh);
    std::unordered_set<std::uint64_t> tried{shapeHash(candidate.form)};
    for (int round = 0; round < mostRounds && std::isfinite(candidate.error) && !budget.spent(); ++round) {
        std::vector<Candidate> trials;
        const auto admit = [&](Form& form, std::vector<Candidate>& into) {
            normalize(form, rows.positive());
            const double cost = costOf(form, rows.variables());
            if (cost < candidate.cost + roomForSnaps && !tried.contains(shapeHash(form)))
                into.push_back({std::move(form), 0, cost});
        };
        for (Form& form : rewritesOf(candidate.form, rows.positive())) admit(form, trials);
        std::ranges::stable_sort(trials, {}, &Candidate::cost);
        std::erase_if(trials, [&](const Candidate& trial) { return !tried.insert(shapeHash(trial.form)).second; });
        trials.resize(std::min(trials.size(), triedEachRound));
        for (Form& form : removalsOf(candidate.form)) admit(form, trials);
        for (Form signs : {withoutAbs(candidate.form), withRootsOfSquaresAsAbs(candidate.form)})
            if (shapeHash(signs) != shapeHash(candidate.form)) admit(signs, trials);
        const double limit = length(candidate);
        parallelFor(trials.size(), [&](std::size_t i) {
            trials[i] = budget.spent() ? Candidate() : settled(std::move(trials[i].form), limit);
        });
        const auto best = std::ranges::min_element(trials, {}, length);
        if (best == trials.end() || !(length(*best) < limit - leastGain)) break;
        candidate = std::move(*best);
    }
    Form turned = candidate.form;
    restoreShortPhases(turned);
    if (Candidate trial = fitted(std::move(turned), rows, refining, budget); length(trial) < length(candidate))
        return trial;
    return candidate;
}

}  // namespace blockfit
