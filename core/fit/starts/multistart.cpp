#include "core/fit/starts/multistart.h"

#include "core/base/statistics.h"
#include "core/fit/likelihood/inference.h"
#include "core/fit/starts/jumps.h"
#include "core/fit/starts/start_draws.h"
#include "core/fit/starts/symmetries.h"
#include "core/fit/starts/typed_sinusoids.h"
#include "core/formula/thresholds.h"

#include <algorithm>

namespace blockfit {
namespace {

constexpr std::size_t keptMinima = 4;

/// The best few distinct fits, best first. Among equals the earlier wins, and the first is the plainest.
class Minima {
public:
    /// False if it is as good as the best, and so the same one again.
    bool add(ParameterFit point) {
        if (!point.fit.isDefined()) return true;
        const auto isWorse = [&](const ParameterFit& other) { return point.fit.isBetterThan(other.fit); };
        const auto place = std::ranges::find_if(all, isWorse);
        if (place != all.begin() && !std::prev(place)->fit.isBetterThan(point.fit))
            return std::prev(place) != all.begin();
        all.insert(place, std::move(point));
        if (all.size() > keptMinima) all.pop_back();
        return true;
    }

    std::vector<ParameterFit> all;
};

/// Starts drawn to the scale of the rows, each screened with its linear parameters solved.
class RandomStarts {
public:
    RandomStarts(const Trials& trials, const GivenStarts& given, const SinusoidStarts& sinusoids)
        : m_trials(trials), m_sinusoids(sinusoids), m_draws(trials) {
        for (std::size_t p = 0; p < given.size(); ++p) {
            const ValueRange range = trials.task().rangeOf(p);
            m_plain.push_back(given[p].value_or(1));
            m_zeros.push_back(given[p].value_or(0));
            if (!given[p] && !trials.formula().isLinear(p) && range.low < range.high) m_open.push_back(p);
        }
        std::vector<int> firstNodes(given.size());
        for (int node = trials.formula().form().root(); node >= 0; --node)
            if (const int p = trials.formula().parameterAt(node); p >= 0) firstNodes[p] = node;
        std::ranges::sort(m_open, {}, [&](std::size_t p) { return firstNodes[p]; });
    }

    std::vector<ParameterFit> run() {
        constexpr std::size_t roundsPerParameter = 30;
        constexpr std::size_t mostRounds = 180;
        ParameterFit first = m_trials.fitLinear(m_plain);
        tryFrom(first.values);
        if (m_open.empty() && m_trials.formula().nonlinear().empty() && !m_minima.all.empty()) return m_minima.all;
        tryFrom(m_plain);
        tryFrom(m_zeros);  // the usual start of a generalised linear model
        if (!m_sinusoids.empty())
            m_minima.add(m_sinusoids.rescanned(m_trials.fit(std::move(first.values), Precision::Start)));

        // It ends early once most fresh starts keep coming back to the best fit.
        const std::size_t enoughReturns = 2 + 2 * m_open.size();
        std::size_t returns = 0;
        const std::size_t rounds = std::min(mostRounds, roundsPerParameter * m_open.size());
        for (std::size_t round = 0; round < rounds && !m_trials.spent(); ++round) {
            const double before = m_minima.all.empty() ? HUGE_VAL : m_minima.all.front().fit.deviance;
            const bool isNew = tryFrom(screenedStart(round));
            if (!m_minima.all.empty() && m_minima.all.front().fit.deviance < before) returns = 0;
            if (!isNew && round % 2 == 0 && ++returns >= enoughReturns && 4 * returns > round &&
                m_minima.all.front().fit.converged)
                break;
        }
        if (!m_minima.all.empty()) {
            m_minima.add(fitAcrossJumps(m_trials, m_minima.all.front().values));
            if (!m_sinusoids.empty()) m_minima.add(m_sinusoids.rescanned(m_minima.all.front()));
        }
        return m_minima.all;
    }

private:
    bool tryFrom(const std::vector<double>& start) { return m_minima.add(m_trials.fit(start, Precision::Quick)); }

    /// Some open parameters that stand next to each other in the formula, as a peak's place and width do.
    std::span<const std::size_t> partToRedraw(std::size_t count) {
        count = std::min(count, m_open.size());
        return std::span(m_open).subspan(m_random.below(m_open.size() - count + 1), count);
    }

    std::vector<double> screenedStart(std::size_t round) {
        constexpr int drawsPerRound = 20;
        // Every other round keeps most of a good point, which lets a formula of many parts find them one by one.
        const bool afresh = round % 2 == 0 || m_minima.all.empty();
        const std::vector<double> base = afresh ? m_plain : m_minima.all[m_random.below(m_minima.all.size())].values;
        const int draws = round % 4 == 3 ? 2 : drawsPerRound;  // screening alone would always favour the same basin
        std::vector<double> misses = afresh ? std::vector(m_trials.rows().rows(), quantile(m_trials.rows().target, 0.5))
                                            : m_trials.predictionsAt(base);
        kernels().subtract(m_trials.rows().target.data(), misses.data(), misses.data(), misses.size());
        m_draws.aimAt(std::move(misses));
        std::optional<ParameterFit> chosen;
        for (int draw = 0; draw < draws; ++draw) {
            std::vector<double> values = afresh ? m_sinusoids.drawn(m_draws.redrawn(base, m_open, m_random), m_random)
                                                : m_draws.redrawn(base, partToRedraw(1 + round % 3), m_random);
            ParameterFit point = m_trials.fitLinear(std::move(values));
            if (!chosen || point.fit.deviance < chosen->fit.deviance) chosen = std::move(point);
        }
        return chosen->values;
    }

    const Trials& m_trials;
    const SinusoidStarts& m_sinusoids;
    StartDraws m_draws;
    std::vector<double> m_plain;
    std::vector<double> m_zeros;
    std::vector<std::size_t> m_open;
    Random m_random{1};
    Minima m_minima;
};

std::vector<double> movedAcrossJumps(const Trials& trials, const std::vector<double>& start) {
    return isSmooth(trials.formula().form()) ? start : fitAcrossJumps(trials, start).values;
}

/// False if it was still moving, or a parameter has run off to where it no longer matters.
bool isSoundFit(const Trials& trials, const std::vector<ParameterFit>& minima) {
    return !minima.empty() && minima.front().fit.converged &&
           Inference(minima.front().fit.expression, trials.noise(), trials.rows(), trials.task().ranges)
               .determinesAll();
}

/// The best few fits to rows that are rough already, and not very many. `all` is the whole table.
std::vector<ParameterFit> roughMinimaOf(const Trials& trials, const Samples& all) {
    constexpr std::size_t rowsForStarts = 300;
    constexpr std::size_t rowsForAParameter = 10;
    constexpr double hopeless = 3;
    const FitTask& task = trials.task();
    Minima minima;
    if (std::ranges::find(task.given, std::optional<double>()) == task.given.end()) {
        std::vector<double> start;
        for (const std::optional<double>& value : task.given) start.push_back(*value);
        minima.add(trials.fit(movedAcrossJumps(trials, start), Precision::Full));
        if (isSoundFit(trials, minima.all)) return {withStepsPlaced(trials, minima.all.front())};
        // A start often has the right proportions in the wrong units, and its proportions say which part is which.
        for (const double stretch : {1.0, 0.1, 10.0, 1e-2, 1e2, 1e-3, 1e3}) {
            std::vector<double> stretched = start;
            for (double& value : stretched) value *= stretch;
            minima.add(trials.fit(trials.fitLinear(std::move(stretched)).values, Precision::Full));
        }
    }
    const Samples few = someRowsOf(trials.rows(), task.formula.inputsUsed(),
                                   std::max(rowsForStarts, rowsForAParameter * task.given.size()));
    const Trials quick(task, few, trials.noise());
    const auto searchFrom = [&](const GivenStarts& given) {
        const SinusoidStarts sinusoids(quick, all, given);
        std::vector<ParameterFit> found = RandomStarts(quick, given, sinusoids).run();
        for (const ParameterFit& each : found) {
            const bool isCostly = few.rows() < trials.rows().rows() && !minima.all.empty();
            if (isCostly && each.fit.deviance > hopeless * found.front().fit.deviance) break;
            minima.add(
                trials.fit(movedAcrossJumps(trials, sinusoids.withSlowestAliases(each).values), Precision::Full));
        }
        // Few rows may separate the classes where all do not.
        if (minima.all.empty() || (trials.noise().isOfEvents() && few.rows() < trials.rows().rows()))
            minima.add(trials.fit(std::vector(given.size(), 0.0), Precision::Full));
    };
    searchFrom(task.given);
    if (const GivenStarts none(task.given.size()); task.given != none && !isSoundFit(trials, minima.all))
        searchFrom(none);
    if (!minima.all.empty()) minima.add(withStepsPlaced(trials, minima.all.front()));
    return minima.all;
}

std::vector<std::uint32_t> measuredRowsOf(const Samples& samples, const NoiseEstimate& noise) {
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < samples.rows(); ++row)
        if (!noise.isCensored(samples, row)) rows.push_back(row);
    return rows;
}

}  // namespace

ParameterFit fitFromAnyStart(const FitTask& task, const NoiseEstimate& noise, const Samples& samples,
                             std::span<const std::vector<double>> seeds) {
    constexpr std::size_t rowsForFirstFit = 4000;
    const std::vector<int> inputs = task.formula.inputsUsed();
    const Samples some = someRowsOf(samples, inputs, std::max(rowsForFirstFit, 4 * task.given.size()));
    std::vector<std::vector<double>> starts;
    const auto addStartsFrom = [&](const RoughRows& rough) {
        for (ParameterFit& each : roughMinimaOf(Trials(task, rough.rows, rough.noise), samples))
            starts.push_back(std::move(each.values));
    };
    const RoughRows rough(some, noise);
    addStartsFrom(rough);
    const std::vector<std::uint32_t> measured = measuredRowsOf(some, noise);
    if (measured.size() < some.rows() && measured.size() > task.given.size())
        addStartsFrom({some.select(measured), noise});
    starts.insert(starts.end(), seeds.begin(), seeds.end());
    starts.emplace_back(task.given.size(), 0.0);

    // The rough likelihood's order holds if it is the true one. A start that fails on further rows gives way to the
    // next.
    const bool isRough =
        measured.size() == some.rows() && some.inputErrors.empty() && (noise.hasOneSize() || noise.isOfEvents());
    if (!isRough) {
        const Trials trials(task, some, noise);
        std::vector<ParameterFit> fits;
        for (const std::vector<double>& start : std::span(starts).first(starts.size() - 1))
            fits.push_back(trials.fit(start, Precision::Full));
        // Where the target's noise is made to fill χ², the better fit is the one that needs less.
        const bool bySize = some.hasErrorBarsOnInputsOnly() && noise.hasOneSize();
        const auto isBetter = [&](const Fit& first, const Fit& second) {
            constexpr double clearly = 0.999;
            return bySize && first.isDefined() && second.isDefined()
                       ? first.noise.size() < clearly * second.noise.size()
                       : first.isBetterThan(second);
        };
        std::size_t best = 0;
        for (std::size_t i = 1; i < fits.size(); ++i) best = isBetter(fits[i].fit, fits[best].fit) ? i : best;
        if (!fits.empty()) starts.insert(starts.begin(), fits[best].values);
    }
    const Trials all(task, samples, noise);
    ParameterFit best{starts.front()};
    for (const std::vector<double>& start : starts) {
        if (ParameterFit trial = all.fit(start, Precision::Full); trial.fit.isBetterThan(best.fit))
            best = std::move(trial);
        if (best.fit.isDefined() && (best.fit.converged || some.rows() == samples.rows() || !noise.isOfEvents())) break;
    }
    if (!best.fit.isDefined()) return best;
    best = withLikeliestPeriods(all, std::move(best));
    const auto alias = best.alias;
    if (const std::vector<double> plain = plainestOf(task, some, best.values, true); plain != best.values)
        if (ParameterFit same = all.fit(plain, Precision::Full); !best.fit.isBetterThan(same.fit))
            best = std::move(same);
    best.alias = alias;
    return best;
}

}  // namespace blockfit
