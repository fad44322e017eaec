#include "core/score/domain.h"

#include "core/base/random.h"

#include <algorithm>
#include <numbers>

namespace blockfit {
namespace {

double shareOnScale(double value, Span range, double knee) {
    const auto scaled = [knee](double each) { return std::isfinite(knee) ? std::asinh(each / knee) : each; };
    const double width = scaled(range.high) - scaled(range.low);
    return width > 0 ? (scaled(value) - scaled(range.low)) / width : 0;
}

/// By the Kolmogorov-Smirnov distance from a uniform spread. The linear scale stands unless another is clearly better.
double evenestKnee(std::vector<double> values, Span range) {
    constexpr std::size_t mostValues = 4096;
    constexpr std::size_t quantiles = 64;
    constexpr int mostDecades = 30;
    constexpr double clearly = 0.7;
    for (std::size_t i = 0; values.size() > mostValues && i < mostValues; ++i)
        values[i] = values[i * values.size() / mostValues];
    values.resize(std::min(values.size(), mostValues));
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (values.size() < 3) return HUGE_VAL;
    const auto unevenness = [&](double knee) {
        double distance = 0;
        for (std::size_t i = 0; i < values.size(); i += values.size() / quantiles + 1)
            distance = std::max(distance, std::abs(shareOnScale(values[i], range, knee) -
                                                   static_cast<double>(i) / static_cast<double>(values.size() - 1)));
        return distance;
    };
    double best = HUGE_VAL;
    double least = clearly * unevenness(best);
    for (int decades = 1; decades <= mostDecades; ++decades) {
        const double knee = std::max(std::abs(range.low), std::abs(range.high)) * std::pow(10, -decades);
        if (const double distance = unevenness(knee); std::isnormal(knee) && distance < least) {
            least = distance;
            best = knee;
        }
    }
    return best;
}

}  // namespace

Domain::Domain(const Columns& rows, std::vector<Span> box) : m_box(std::move(box)) {
    for (std::size_t input = 0; input < m_box.size(); ++input)
        m_knees.push_back(evenestKnee(rows[input], m_box[input]));
}

double Domain::shareOf(std::size_t input, double value) const {
    return shareOnScale(value, m_box[input], m_knees[input]);
}

double Domain::valueAt(std::size_t input, double share) const {
    const auto [low, high] = m_box[input];
    const double knee = m_knees[input];
    if (share <= 0 || share >= 1) return share <= 0 ? low : high;
    if (!std::isfinite(knee)) return std::lerp(low, high, share);
    return std::clamp(knee * std::sinh(std::lerp(std::asinh(low / knee), std::asinh(high / knee), share)), low, high);
}

Columns Domain::spreadPoints(std::size_t count) const {
    constexpr std::size_t mostInputsForCorners = 7;
    constexpr double chanceOfAFace = 0.25;
    const std::size_t inputs = m_box.size();
    const std::size_t corners = inputs <= mostInputsForCorners ? std::size_t{1} << inputs : 0;
    Random random(1);
    Columns points(inputs);
    for (std::size_t point = 0; point < std::max(count, corners); ++point) {
        std::vector<double> shares(inputs);
        for (std::size_t input = 0; input < inputs; ++input)
            shares[input] = point < corners                ? static_cast<double>(point >> input & 1U)
                            : random.chance(chanceOfAFace) ? random.below(2)
                                                           : (1 - std::cos(std::numbers::pi * random.uniform())) / 2;
        if (point >= corners) {  // one input stays off the faces, so that no corner is repeated
            const double share = random.uniform();
            shares[point % inputs] = random.chance(0.5) ? share : (1 - std::cos(std::numbers::pi * share)) / 2;
        }
        for (std::size_t input = 0; input < inputs; ++input) points[input].push_back(valueAt(input, shares[input]));
    }
    return points;
}

}  // namespace blockfit
