#include "core/structure/bict.h"

#include "core/base/parallel.h"
#include "core/fit/rows.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t anchorsPooled = 5;
constexpr std::size_t mostAnchorAttempts = 40;
constexpr std::size_t sweepPoints = 7;
/// What rounding may do to a value, as a share of it.
constexpr double roundingShare = 4e-14;

double meanOf(const std::vector<double>& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

/// The mean absolute deviation from `centre`. Unlike a root mean square it cannot overflow.
double scatter(const std::vector<double>& values, double centre) {
    double sum = 0;
    for (const double value : values) sum += std::abs(value - centre);
    return sum / static_cast<double>(values.size());
}

double scatter(const std::vector<double>& values) {
    return scatter(values, meanOf(values));
}

std::vector<double> combined(const std::vector<double>& a, double ofA, const std::vector<double>& b, double ofB) {
    std::vector<double> result(a.size());
    for (std::size_t i = 0; i < a.size(); ++i) result[i] = ofA * a[i] + ofB * b[i];
    return result;
}

/// Sums of misfits and of what they are relative to. Each anchor is scaled so that none near a pole decides alone.
class PooledMisfit {
public:
    void add(double misfit, double reference, double rounding) {
        constexpr double wellAbove = 100;
        if (!(reference > wellAbove * rounding)) return;
        m_parts.emplace_back(std::max(0.0, misfit - rounding), reference);
    }

    [[nodiscard]] double value() const {
        if (m_parts.empty()) return 0;
        std::vector<double> references;
        references.reserve(m_parts.size());
        for (const auto& part : m_parts) references.push_back(part.second);
        const double typical = quantile(references, 0.5);
        double misfits = 0;
        double weights = 0;
        for (const auto& [misfit, reference] : m_parts) {
            misfits += misfit / (reference + typical);
            weights += reference / (reference + typical);
        }
        return misfits / weights;
    }

private:
    std::vector<std::pair<double, double>> m_parts;
};

double roundingOf(const std::vector<double>& a, const std::vector<double>& b) {
    return roundingShare * (scatter(a, 0) + scatter(b, 0));
}

void addAdditive(PooledMisfit& pooled, const std::vector<double>& a, const std::vector<double>& b) {
    // The misfit is relative to the weaker of the two groups' effects, or a strong one would hide the interaction.
    const std::vector<double> difference = combined(a, 1, b, -1);
    pooled.add(scatter(difference), std::min(scatter(a) + scatter(b), 2 * scatter(difference, 0)), roundingOf(a, b));
}

void addProportional(PooledMisfit& pooled, std::vector<double> a, std::vector<double> b, double offsetA,
                     double offsetB) {
    const double rounding = roundingOf(a, b);
    for (double& value : a) value -= offsetA;
    for (double& value : b) value -= offsetB;
    if (scatter(a, 0) < scatter(b, 0)) std::swap(a, b);
    const double size = scatter(a, 0);
    double ab = 0;
    double aa = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        ab += a[i] / size * (b[i] / size);
        aa += a[i] / size * (a[i] / size);
    }
    const double misfit = scatter(combined(b, 1, a, -ab / aa), 0);
    pooled.add(misfit, std::min(scatter(b) + misfit, scatter(combined(a, 1, b, -1), 0)), rounding);
}

}  // namespace

std::vector<Bict::Responses> Bict::respond(const Group& swept, const Group& held, std::size_t points) {
    const std::size_t rows = m_pool.front().size();
    std::vector<Responses> found;
    for (std::size_t attempt = 0; attempt < mostAnchorAttempts && found.size() < anchorsPooled;) {
        const std::size_t anchors = anchorsPooled - found.size();
        attempt += anchors;
        Columns at(m_pool.size(), std::vector<double>(2 * points * anchors));
        for (std::size_t anchor = 0; anchor < anchors; ++anchor) {
            const std::size_t first = 2 * points * anchor;
            const int base = m_random.below(rows);
            for (std::size_t v = 0; v < at.size(); ++v) std::fill_n(&at[v][first], 2 * points, m_pool[v][base]);
            const int other = m_random.below(rows);
            // One sweep, then the other: a black box is quicker when few inputs move from a point to the next.
            for (std::size_t i = first; i < first + points; ++i) {
                const int row = m_random.below(rows);
                for (const int v : swept) at[v][i] = at[v][i + points] = m_pool[v][row];
                for (const int v : held) at[v][i + points] = m_pool[v][other];
            }
        }
        const std::vector<double> values = m_function(at);
        for (std::size_t anchor = 0; anchor < anchors; ++anchor) {
            Responses responses;
            for (std::size_t i = 2 * points * anchor; i < 2 * points * anchor + points; ++i) {
                if (!std::isfinite(values[i] + values[i + points])) continue;
                responses.a.push_back(values[i]);
                responses.b.push_back(values[i + points]);
            }
            // On a grid, two anchors can be the same level.
            const bool distinct = held.empty() || responses.a != responses.b || attempt >= 2 * anchorsPooled;
            constexpr std::size_t fewestPoints = 3;  // any two lie on a line
            if (responses.a.size() >= fewestPoints && distinct) found.push_back(std::move(responses));
        }
    }
    return found;
}

double Bict::influence(const Group& group) {
    std::vector<double> effects{0};
    for (const Responses& responses : respond(group, {}, sweepPoints))
        effects.push_back(std::max(0.0, scatter(responses.a) - roundingOf(responses.a, responses.b)));
    constexpr double nearlyStrongest = 0.8;  // the very strongest anchor may be beside a pole
    return quantile(effects, nearlyStrongest);
}

double Bict::additiveMisfit(const Group& swept, const Group& held) {
    PooledMisfit pooled;
    for (const Responses& responses : respond(swept, held, sweepPoints)) addAdditive(pooled, responses.a, responses.b);
    return pooled.value();
}

double Bict::productMisfit(const Group& swept, const Group& held, double offset) {
    PooledMisfit pooled;
    for (const Responses& responses : respond(swept, held, sweepPoints))
        addProportional(pooled, responses.a, responses.b, offset, offset);
    return pooled.value();
}

double Bict::productOffset(const Group& swept, const Group& held) {
    // Where b - c = s (a - c), the line through the responses meets the diagonal at c: mean b - s mean a = (1 - s) c.
    double sum = 0;
    double weights = 0;
    double unit = 0;
    for (const auto& [a, b] : respond(swept, held, sweepPoints)) {
        const double meanA = meanOf(a);
        const double meanB = meanOf(b);
        const double size = scatter(a) + scatter(b);
        if (!(scatter(a) > 0)) continue;
        if (unit == 0) unit = size;
        double ab = 0;
        double aa = 0;
        for (std::size_t i = 0; i < a.size(); ++i) {
            ab += (a[i] - meanA) / size * (b[i] - meanB) / size;
            aa += (a[i] - meanA) / size * (a[i] - meanA) / size;
        }
        const double slope = ab / aa;
        const double extent = (size + std::abs(meanA - meanB)) / unit;
        const double weight = (1 - slope) / (1 + slope * slope) / (extent * extent);
        sum += weight * (meanB - slope * meanA);
        weights += weight * (1 - slope);
    }
    return weights > 0 ? sum / weights : 0;
}

PairTest Bict::testPair(int first, int second) {
    constexpr std::size_t plottedPoints = 24;
    PairTest test{first, second};
    PooledMisfit additive;
    PooledMisfit product;
    for (auto& [a, b] : respond({first}, {second}, plottedPoints)) {
        addAdditive(additive, a, b);
        addProportional(product, a, b, meanOf(a), meanOf(b));
        if (test.atAnchorA.empty()) std::tie(test.atAnchorA, test.atAnchorB) = std::tie(a, b);
    }
    test.additive = additive.value();
    test.multiplicative = product.value();
    // It takes both directions: x*sin(y) + y gives a straight line in one of them.
    PooledMisfit reversed;
    for (const auto& [a, b] : respond({second}, {first}, sweepPoints))
        addProportional(reversed, a, b, meanOf(a), meanOf(b));
    test.multiplicative = std::max(test.multiplicative, reversed.value());
    return test;
}

std::vector<Group> connectedGroups(const Group& inputs,
                                   const std::function<bool(const Group&, const Group&)>& interact) {
    std::vector<Group> groups;
    Group remaining = inputs;
    while (!remaining.empty()) {
        Group group{remaining.front()};
        remaining.erase(remaining.begin());
        const std::function<void(int, const Group&)> collect = [&](int member, const Group& others) {
            // With a tolerance, a test of many inputs at once would dilute the one that interacts.
            constexpr std::size_t fewestToTestAtOnce = 8;
            if ((others.size() == 1 || others.size() >= fewestToTestAtOnce) && !interact({member}, others)) return;
            if (others.size() == 1) {
                group.push_back(others.front());
                std::erase(remaining, others.front());
            } else if (!others.empty()) {
                const auto middle = others.begin() + static_cast<std::ptrdiff_t>(others.size() / 2);
                collect(member, {others.begin(), middle});
                collect(member, {middle, others.end()});
            }
        };
        for (std::size_t next = 0; next < group.size();) collect(group[next++], Group(remaining));
        std::ranges::sort(group);
        groups.push_back(std::move(group));
    }
    return groups;
}

PairTests testPairsOn(const Surface& surface, const Columns& pool, const Group& first, std::uint64_t seed,
                      const std::function<bool()>& interrupted) {
    constexpr std::size_t mostInputsShown = 20;
    Group inputs = first;
    for (int v = 0; v < static_cast<int>(pool.size()); ++v)
        if (std::ranges::count(first, v) == 0) inputs.push_back(v);
    inputs.resize(std::min(inputs.size(), mostInputsShown));
    std::ranges::sort(inputs);
    PairTests evidence{surface.name, {}};
    for (std::size_t i = 0; i < inputs.size(); ++i)
        for (std::size_t j = i + 1; j < inputs.size(); ++j) evidence.pairs.push_back({inputs[i], inputs[j]});
    parallelFor(evidence.pairs.size(), [&](std::size_t i) {
        Random random(seed, i);
        PairTest& pair = evidence.pairs[i];
        pair = interrupted() ? PairTest{-1} : Bict(surface.values, pool, random).testPair(pair.first, pair.second);
    });
    std::erase_if(evidence.pairs, [](const PairTest& pair) { return pair.first < 0; });
    return evidence;
}

}  // namespace blockfit
