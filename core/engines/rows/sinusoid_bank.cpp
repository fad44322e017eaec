#include "core/engines/rows/sinusoid_bank.h"

#include "core/base/parallel.h"
#include "core/engines/input_choice.h"

#include <map>
#include <numbers>

namespace blockfit {
namespace {

// Half cycles over the range, up to which each kind of axis is scanned.
constexpr int stepsAlongInput = 80;
constexpr int stepsAlongProduct = 40;
constexpr int stepsAlongRatio = 12;
constexpr int stepsAlongTriple = 16;
constexpr int stepsAcrossPlane = 9;
/// With few inputs there is room for a finer scan.
constexpr std::size_t fewInputs = 3;

constexpr std::size_t mostSinusoidPairs = 21;
constexpr std::size_t mostSinusoidTriples = 30;
constexpr std::size_t mostSinusoidInputs = 60;

}  // namespace

bool SinusoidBank::isPartial(std::size_t variables) {
    return variables * (variables - 1) / 2 > mostSinusoidPairs;
}

SinusoidBank::SinusoidBank(const Rows& rows, std::size_t count, FunctionSet functions, Random random,
                           const Budget& budget)
    : m_function(functions.allows(Op::Sin) ? Op::Sin : Op::Cos), m_panels(count) {
    if (!functions.allows(m_function)) return;
    // A few rows fit some fast sinusoid by chance.
    constexpr int rowsForAHalfCycle = 3;
    const int fastest = static_cast<int>(count) / rowsForAHalfCycle;
    const int finer = rows.variables() <= fewInputs ? 2 : 1;
    std::map<int, std::size_t> axisOfInput;
    for (const int v : someInputs(rows.variables(), mostSinusoidInputs, random))
        axisOfInput[v] = addAxis(plainVariable(v), rows, std::min(fastest, stepsAlongInput * finer));
    const auto axisOf = [&](int v) {
        return axisOfInput.contains(v) ? axisOfInput[v] : addAxis(plainVariable(v), rows, 0);
    };
    for (const auto& [first, second] : somePairs(rows.variables(), mostSinusoidPairs, random)) {
        const int most = std::min(fastest / rowsForAHalfCycle, stepsAcrossPlane * finer);
        const std::array<std::size_t, 2> plane = {axisOf(first), axisOf(second)};
        for (int a = 1; a <= most; ++a)
            for (int b = -most; b <= most; ++b)
                if (b != 0 && a * a + b * b <= most * (most + 2)) m_sinusoids.push_back({plane, {a, b}});
        addAxis(plainVariable(first) * plainVariable(second), rows, std::min(fastest, stepsAlongProduct * finer));
        const int steps = std::min(fastest, stepsAlongRatio * finer);
        if (rows.positive()[second]) addAxis(plainVariable(first) * plainVariable(second, -1), rows, steps);
        if (rows.positive()[first]) addAxis(plainVariable(second) * plainVariable(first, -1), rows, steps);
    }
    if (rows.variables() >= 3 && fastest > stepsAlongTriple) addTriples(rows, random);

    constexpr std::size_t perPanel = FloatPanels::width / 2;
    m_panels.resize(2 * m_sinusoids.size());
    parallelFor(m_panels.panels(), [&](std::size_t panel) {
        const std::size_t end = budget.spent() ? 0 : std::min(m_sinusoids.size(), (panel + 1) * perPanel);
        for (std::size_t w = panel * perPanel; w < end; ++w) evaluateSinusoid(w, count);
    });
}

std::size_t SinusoidBank::addAxis(Term term, const Rows& rows, int steps) {
    std::vector<double> values = valuesOf({term}, rows);
    // A long thin tail would stretch the range, and the grid would stop short of the frequencies that matter.
    constexpr double tail = 0.01;
    const double range = quantile(values, 1 - tail) - quantile(values, tail);
    const std::size_t axis = m_axes.size();
    m_axes.push_back({std::move(term), std::move(values), range > 0 ? std::numbers::pi / range : 0});
    for (int step = 2; step <= steps; ++step) m_sinusoids.push_back({{axis, axis}, {step, 0}});
    return axis;
}

void SinusoidBank::addTriples(const Rows& rows, Random& random) {
    std::vector<Term> triples;
    for (const auto& [first, second] : somePairs(rows.variables(), mostSinusoidPairs, random)) {
        const Term difference =
            termOf(bracketFactor(Form{plainVariable(second)} * fixedAt(-1) + plainVariable(first)), fixedAt(1));
        for (const int third : someInputs(rows.variables(), mostSinusoidTriples, random)) {
            if (third == first || third == second) continue;
            if (third > second) triples.push_back(plainVariable(first) * plainVariable(second) * plainVariable(third));
            if (rows.positive()[third])
                triples.push_back(plainVariable(first) * plainVariable(second) * plainVariable(third, -1));
            triples.push_back(difference * plainVariable(third));
        }
    }
    random.shuffle(triples);
    triples.resize(std::min(triples.size(), mostSinusoidTriples));
    for (Term& triple : triples) addAxis(std::move(triple), rows, stepsAlongTriple);
}

void SinusoidBank::evaluateSinusoid(std::size_t index, std::size_t count) {
    const Kernels& loops = kernels();
    Sinusoid& sinusoid = m_sinusoids[index];
    std::vector<double> phase(count);
    std::vector<double> values(count);
    for (std::size_t k = 0; k < 2; ++k) {
        const Axis& axis = m_axes[sinusoid.axes[k]];
        loops.addScaled(phase.data(), sinusoid.steps[k] * axis.halfCycle, axis.values.data(), phase.data(), count);
    }
    for (std::size_t k = 0; k < 2; ++k) {
        loops.unary[static_cast<std::size_t>(k == 0 ? Op::Sin : Op::Cos)](phase.data(), values.data(), count);
        sinusoid.scales[k] = m_panels.store(2 * index + k, values.data());
    }
}

Term SinusoidBank::termFor(const Sinusoid& sinusoid, double ofSine, double ofCosine) const {
    const double phase = std::atan2(ofCosine, ofSine) - (m_function == Op::Cos ? std::numbers::pi / 2 : 0);
    Form argument{constantTerm(freeAt(phase))};
    for (std::size_t k = 0; k < 2 && sinusoid.steps[k] != 0; ++k) {
        const Axis& axis = m_axes[sinusoid.axes[k]];
        argument.push_back(axis.term * constantTerm(freeAt(sinusoid.steps[k] * axis.halfCycle)));
    }
    return termOf(functionFactor(m_function, std::move(argument)), freeAt(std::hypot(ofSine, ofCosine)));
}

std::vector<ScoredTerm> SinusoidBank::scan(const Tangent& tangent, std::span<const InsertionPoint> points,
                                           std::size_t most) const {
    constexpr std::size_t width = FloatPanels::width;
    const std::size_t n = tangent.count();
    const std::size_t padded = paddedProbes(points.size());
    std::vector<float> probes(padded * n);
    std::vector<double> effectScales;
    for (std::size_t s = 0; s < points.size(); ++s) {
        effectScales.push_back(storeAsFloats(points[s].effect.data(), n, &probes[s * n], 1));
        for (std::size_t i = 0; i < n; ++i) probes[s * n + i] *= static_cast<float>(tangent.vector(0)[i]);
    }

    struct Peak {
        std::size_t point = 0;
        std::size_t sinusoid = 0;
        double sine = 0;
        double cosine = 0;
        double merit = 0;
    };
    // The classical periodogram: a sinusoid is nearly orthogonal to everything else, and its square averages a half, so
    // nothing is projected out.
    constexpr double weakestSignificance = 3;
    std::vector<Peak> peaks;
    std::vector<std::size_t> latest(points.size(), m_sinusoids.size() * points.size());
    std::vector<float> allProducts(m_panels.panels() * padded * width);
    parallelFor(m_panels.panels(), [&](std::size_t panel) {
        kernels().panelDots(m_panels.panel(panel), probes.data(), padded, &allProducts[panel * padded * width], n);
    });
    for (std::size_t panel = 0; panel < m_panels.panels(); ++panel) {
        const float* products = allProducts.data() + panel * padded * width;
        for (std::size_t s = 0; s < points.size(); ++s) {
            for (std::size_t a = 0; a < width; a += 2) {
                const double sine = products[s * width + a];
                const double cosine = products[s * width + a + 1];
                const double share = (sine * sine + cosine * cosine) * n;
                if (share * n < 2 * weakestSignificance) continue;
                const Peak peak{s, (panel * width + a) / 2, sine, cosine, share};
                if (latest[s] >= peaks.size() ||
                    m_sinusoids[peaks[latest[s]].sinusoid].axes != m_sinusoids[peak.sinusoid].axes) {
                    latest[s] = peaks.size();
                    peaks.push_back(peak);
                } else if (share > peaks[latest[s]].merit) {
                    peaks[latest[s]] = peak;
                }
            }
        }
    }
    keepBest(peaks, most);
    std::vector<ScoredTerm> shortlist;
    for (const Peak& peak : peaks) {
        const Sinusoid& sinusoid = m_sinusoids[peak.sinusoid];
        const auto amplitude = [&](double product, double scale) {
            return scale > 0 ? tangent.gainOf(product, 1.0 / n).coefficient / (scale * effectScales[peak.point]) : 0;
        };
        constexpr double highestShare = 0.99;  // the scan only estimates it
        shortlist.push_back(
            {peak.point,
             termFor(sinusoid, amplitude(peak.sine, sinusoid.scales[0]), amplitude(peak.cosine, sinusoid.scales[1])),
             logGain(std::min(peak.merit, highestShare))});
    }
    return shortlist;
}

}  // namespace blockfit
