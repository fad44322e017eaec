#include "core/engines/rows/fast_sinusoids.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/base/statistics.h"
#include "core/engines/input_choice.h"
#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/seeds.h"
#include "core/fit/compiled_form.h"
#include "core/fit/normal_equations.h"
#include "core/fit/starts/periodogram.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/form/rewrites.h"
#include "core/formula/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace blockfit {
namespace {

constexpr double fullTurn = 2 * std::numbers::pi;
constexpr std::size_t mostInputsOfPhases = 12;
/// The products in a scan that take about as long as an evaluation.
constexpr std::size_t productsForAnEvaluation = 60000;

/// Winsorized and then standardized, since an outlier would add power at every frequency.
std::vector<double> winsorized(std::vector<double> values) {
    constexpr double bulk = 0.9;
    const double limit = 2 * magnitudeQuantile(values, bulk);
    for (double& value : values) value = std::isfinite(value) ? std::clamp(value / limit, -1.0, 1.0) : 0;
    const double mean = std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
    const double spread = spreadOf(values);
    for (double& value : values) value = spread > 0 ? (value - mean) / spread : 0;
    return values;
}

/// Products of up to three inputs, one of which may divide or stand in a root, a logarithm or an exponential. In random
/// order.
std::vector<Term> productsOfInputs(const Rows& rows, Random& random) {
    constexpr int mostFactors = 3;
    const std::vector<int> inputs = someInputs(rows.variables(), mostInputsOfPhases, random);
    std::vector<Term> products{constantTerm(fixedAt(1))};
    for (std::size_t p = 0; p < products.size(); ++p) {
        const Term product = products[p];
        for (const int v : inputs)
            if (product.isConstant() ||
                (std::ssize(product.factors) < mostFactors && v >= product.factors.back().variable))
                products.push_back(product * plainVariable(v));
    }
    for (std::size_t p = 0, count = products.size(); p < count; ++p) {
        const Term product = products[p];
        for (const int v : inputs) {
            if (std::ssize(product.factors) == mostFactors ||
                std::ranges::count(product.factors, v, &Factor::variable) > 0)
                continue;
            if (product.isConstant()) products.push_back(product * functionFactor(Op::Exp, {plainVariable(v)}));
            if (!rows.positive()[v]) continue;
            products.push_back(product * plainVariable(v, -1));
            if (product.factors.size() > 1) continue;
            products.push_back(product * plainVariable(v, 0.5));
            products.push_back(product * functionFactor(Op::Log, {plainVariable(v)}));
        }
    }
    products.erase(products.begin());
    random.shuffle(products);
    return products;
}

void keepCheapest(std::vector<Term>& terms, std::size_t most, const Rows& rows) {
    std::vector<ScoredTerm> byCost;
    byCost.reserve(terms.size());
    for (Term& term : terms) {
        const double cost = costOf(term, rows.variables());
        byCost.push_back({0, std::move(term), -cost});
    }
    keepBest(byCost, most);
    terms.clear();
    for (ScoredTerm& scored : byCost) terms.push_back(std::move(scored.part));
}

/// sin(phase + shift), and how much of some values it explains.
struct FoundSinusoid {
    Form phase;
    double shift = 0;
    double merit = 0;

    FoundSinusoid() = default;
    FoundSinusoid(Form ofRows, std::span<const double> values, const Rows& rows) : phase(std::move(ofRows)) {
        // On few rows the sine and the cosine are far from orthogonal, so this fits them with a constant, as the
        // floating-mean Lomb-Scargle periodogram does.
        const std::size_t n = values.size();
        const std::vector<double> phases = valuesOf(phase, rows);
        ArrayPool columns;
        columns.reshape(3, n);
        kernels().unary[static_cast<std::size_t>(Op::Sin)](phases.data(), columns[0], n);
        kernels().unary[static_cast<std::size_t>(Op::Cos)](phases.data(), columns[1], n);
        std::fill_n(columns[2], n, 1.0);
        NormalEquations equations;
        if (!equations.assemble(columns, 0, 3, n)) return;
        equations.factorize();
        std::array<double, 3> along{};
        kernels().dots(values.data(), columns[0], columns.stride(), 3, along.data(), n);
        std::array<double, 3> multiples = along;
        equations.solve(multiples);
        shift = std::atan2(multiples[1], multiples[0]);
        const double share =
            std::inner_product(along.begin(), along.end(), multiples.begin(), 0.0) / static_cast<double>(n);
        // A multiple-comparison threshold: the best of a million sinusoids in pure noise gains about 14 nats.
        constexpr double natsBeyondChance = 16;
        if (logGain(std::min(share, 1 - 1e-9)) * static_cast<double>(n) > natsBeyondChance) merit = share;
    }
    [[nodiscard]] Factor factor() const {
        return functionFactor(Op::Sin, phase * freeAt(1) + constantTerm(freeAt(shift)));
    }
    /// The sinusoid whose square has this one in it: sin(t)^2 = (1 + sin(2t - pi/2))/2.
    [[nodiscard]] Factor halved() const {
        return functionFactor(Op::Sin, phase * freeAt(0.5) + constantTerm(freeAt((shift + fullTurn / 4) / 2)));
    }
};

/// A coarse-to-fine periodogram. It finds a peak where the rows lie densest along an axis, which resolves the highest
/// frequencies, and refines it on twice as many rows each time.
class FrequencyZoom {
public:
    static constexpr std::size_t firstRows = 128;
    static constexpr std::size_t firstFrequencies = 1024;

    explicit FrequencyZoom(const std::vector<double>& places) : m_order(indicesBelow<std::uint32_t>(places.size())) {
        std::ranges::sort(m_order, {}, [&](std::uint32_t row) { return places[row]; });
        for (const std::uint32_t row : m_order) m_places.push_back(places[row]);
    }

    /// 0 if none stands out.
    [[nodiscard]] double strongestIn(const std::vector<double>& values) const {
        constexpr double stepInCycles = 0.25;
        constexpr double natsWorthFollowing = 9;
        constexpr std::size_t mostSteps = 4000;
        std::vector<double> sorted;
        sorted.reserve(values.size());
        for (const std::uint32_t row : m_order) sorted.push_back(values[row]);
        double frequency = 0;
        double lastStep = 0;
        for (std::size_t count = std::min(firstRows, sorted.size());; count = std::min(2 * count, sorted.size())) {
            const std::size_t first = narrowestStretch(count);
            const std::span places = std::span(m_places).subspan(first, count);
            const std::vector<double> part = winsorized({&sorted[first], &sorted[first] + count});
            const double fineness = count == sorted.size() && lastStep > 0 ? 4 : 1;
            const double step = stepInCycles / fineness * fullTurn / (places.back() - places.front());
            if (!std::isnormal(step) || 2 * lastStep / step > mostSteps) return 0;
            frequency = lastStep == 0 ? strongestFrequency(part, places, step / stepInCycles, step, firstFrequencies)
                                      : strongestFrequency(part, places, frequency - lastStep, step,
                                                           2 + static_cast<std::size_t>(2 * lastStep / step));
            if (std::norm(sinusoidIn(part, places, frequency)) * static_cast<double>(count) / 4 < natsWorthFollowing)
                return 0;
            if (count == sorted.size()) return frequency;
            lastStep = step;
        }
    }

private:
    [[nodiscard]] std::size_t narrowestStretch(std::size_t count) const {
        const auto width = [&](std::size_t first) { return m_places[first + count - 1] - m_places[first]; };
        std::size_t best = 0;
        for (std::size_t first = 1; first + count <= m_places.size(); ++first)
            if (width(first) < width(best)) best = first;
        return best;
    }

    std::vector<std::uint32_t> m_order;
    std::vector<double> m_places;
};

/// Sinusoids along one axis each, and the product of those that show in the squared values. The factors of a product
/// have zero mean, so none of them shows in the values themselves.
std::vector<Term> sinusoidsAlongAxes(const std::vector<double>& values, const Rows& rows, std::span<const Term> axes,
                                     Budget& budget) {
    constexpr std::size_t mostKept = 3;
    std::vector<double> squares(values.size());
    kernels().multiply(values.data(), values.data(), squares.data(), values.size());
    squares = winsorized(std::move(squares));
    std::vector<FoundSinusoid> alone(axes.size());
    std::vector<FoundSinusoid> inSquares(axes.size());
    parallelFor(axes.size(), [&](std::size_t a) {
        const std::vector<double> places = valuesOf({axes[a]}, rows);
        if (budget.spent() || !std::isfinite(std::reduce(places.begin(), places.end()))) return;
        const FrequencyZoom zoom(places);
        const auto strongest = [&](const std::vector<double>& of) {
            const double frequency = zoom.strongestIn(of);
            return frequency > 0 ? FoundSinusoid(Form{axes[a]} * freeAt(frequency), of, rows) : FoundSinusoid();
        };
        alone[a] = strongest(values);
        inSquares[a] = strongest(squares);
    });
    constexpr std::uint64_t chargeForAnAxis = 40;
    budget.charge(axes.size() * chargeForAnAxis);
    keepBest(alone, mostKept);
    keepBest(inSquares, mostKept);
    std::vector<Term> sinusoids;
    for (const FoundSinusoid& sinusoid : alone)
        if (sinusoid.merit > 0) sinusoids.push_back(termOf(sinusoid.factor()));
    Term product = constantTerm(freeAt(1));
    for (const FoundSinusoid& sinusoid : inSquares)
        if (sinusoid.merit > 0) sinusoids.push_back(product = product * sinusoid.halved());
    return sinusoids;
}

/// Round multiples of short products that could be angles as they stand.
std::vector<Term> partsOfPhases(std::vector<Term> products, const Rows& rows, std::size_t most) {
    constexpr double narrowest = 0.1;
    constexpr double widest = 1000;
    std::vector<Term> parts;
    keepCheapest(products, 2 * most, rows);
    for (Term& product : products) {
        for (const double multiple : {1.0, 2.0, 0.5, 3.0, 4.0, 5.0, fullTurn / 2, fullTurn}) {
            product.coefficient = fixedAt(multiple);
            parts.push_back(product);
        }
    }
    keepCheapest(parts, 2 * most, rows);
    std::erase_if(parts, [&](const Term& part) {
        const double spread = spreadOf(valuesOf({part}, rows));
        return !(spread > narrowest && spread < widest);
    });
    parts.resize(std::min(parts.size(), most));
    return parts;
}

/// The strongest sinusoids whose phase is a sum or difference of up to three parts, by trying them all.
std::vector<Term> sinusoidsOfSums(const std::vector<double>& values, const Rows& rows, std::vector<Term> parts,
                                  Budget& budget) {
    constexpr std::size_t mostRows = 64;
    constexpr std::size_t mostKept = 3;
    const std::size_t n = std::min(mostRows, values.size());
    parts.insert(parts.begin(), 2, constantTerm(fixedAt(0)));
    SinusoidTable table(parts.size(), n);
    for (std::size_t p = 0; p < parts.size(); ++p) table.set(p, valuesOf({parts[p]}, rows).data());
    const TurnedValues plain(std::span<const double>(values.data(), n));
    // On few rows many sums look strong by chance, and only a fit can tell.
    const std::size_t fittedForEach = n < mostRows ? 4 : 1;
    std::vector<FoundSinusoid> found(parts.size() * fittedForEach);
    parallelFor(parts.size(), [&](std::size_t first) {
        struct Sum {
            std::size_t second = 0;
            double way = 1;
            TurnedValues::Strongest third;
            double merit = 0;
        };
        TurnedValues once = plain;
        TurnedValues twice = plain;
        once.turn(plain, table, first, 1);
        std::vector<Sum> sums;
        for (std::size_t second = first + 1; second + 1 < parts.size() && !budget.spent(); ++second) {
            for (const double way : {1.0, -1.0}) {
                twice.turn(once, table, second, way);
                const TurnedValues::Strongest third = twice.strongestIn(table, second + 1);
                sums.push_back({second, way, third, third.power});
            }
        }
        keepBest(sums, fittedForEach);
        for (std::size_t s = 0; s < sums.size(); ++s) {
            const auto& [second, way, third, merit] = sums[s];
            Form phase{parts[first], parts[second] * constantTerm(fixedAt(way)),
                       parts[third.sinusoid] * constantTerm(fixedAt(third.way))};
            normalize(phase, rows.positive());
            if (!phase.empty()) found[first * fittedForEach + s] = FoundSinusoid(std::move(phase), values, rows);
        }
    });
    budget.charge(4 * n * parts.size() * parts.size() * parts.size() / 3 / productsForAnEvaluation);
    keepBest(found, mostKept);
    std::vector<Term> sinusoids;
    for (const FoundSinusoid& sinusoid : found)
        if (sinusoid.merit > 0) sinusoids.push_back(termOf(sinusoid.factor()));
    return sinusoids;
}

/// The product of powers that follows the size of a residual, with whole powers.
Term amplitudeOf(const Rows& residual, Budget& budget) {
    Term amplitude = constantTerm(freeAt(1));
    const std::vector<Form> laws = powerLaws(residual, budget);
    if (laws.empty()) return amplitude;
    for (Factor factor : laws.front().front().factors) {
        factor.power = fixedAt(std::round(factor.power.value));
        if (!factor.power.is(0)) amplitude.factors.push_back(std::move(factor));
    }
    return amplitude;
}

}  // namespace

std::vector<Form> withFastSinusoids(const Form& form, const Rows& rows, std::size_t reach, Random& random,
                                    Budget& budget) {
    const std::vector<double> residual = residualOf(form, rows);
    std::vector<Term> amplitudes{constantTerm(freeAt(1))};
    if (Term amplitude = amplitudeOf(rows.with(residual, {}), budget); !amplitude.isConstant())
        amplitudes.push_back(std::move(amplitude));
    // A product of sinusoids shows only if all its axes are tried at once, and pairs of inputs grow as their square.
    const std::size_t inputs = std::min(rows.variables(), mostInputsOfPhases);
    const std::size_t axesForAPart = std::max<std::size_t>(2, inputs * inputs / 16);
    std::vector<Term> axes = productsOfInputs(rows, random);
    const std::vector<Term> parts = partsOfPhases(axes, rows, reach);
    keepCheapest(axes, axesForAPart * reach, rows);
    std::vector<Form> forms;
    for (const Term& amplitude : amplitudes) {
        std::vector<double> values = valuesOf({amplitude}, rows);
        kernels().divide(residual.data(), values.data(), values.data(), values.size());
        values = winsorized(std::move(values));
        for (const std::vector<Term>& sinusoids :
             {sinusoidsAlongAxes(values, rows, axes, budget), sinusoidsOfSums(values, rows, parts, budget)})
            for (const Term& sinusoid : sinusoids)
                freeCoefficients(forms.emplace_back(form + amplitude * sinusoid), false);
    }
    return forms;
}

bool mayHideSinusoids(const Form& form, const Rows& rows) {
    constexpr double ofGaussianNoise = 3;
    constexpr double varianceForARow = 24;
    constexpr double deviations = 3;
    std::vector<double> residuals = residualOf(form, rows);
    kernels().multiply(residuals.data(), rows.weights.data(), residuals.data(), residuals.size());
    return kurtosisOf(residuals) <
           ofGaussianNoise - deviations * std::sqrt(varianceForARow / static_cast<double>(residuals.size()));
}

}  // namespace blockfit
