#include "core/table/scatter.h"

#include "core/base/indices.h"
#include "core/base/random.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

std::vector<std::size_t> patchesAlong(std::span<const double> values, bool logarithmic, std::size_t count) {
    const auto placeOf = [logarithmic](double value) { return logarithmic ? std::log(value) : value / 2; };
    const auto [least, most] = std::ranges::minmax(values);
    const double low = placeOf(least);
    const double span = placeOf(most) - low;
    std::vector<std::size_t> patches;
    for (const double value : values) {
        const double share = span > 0 ? (placeOf(value) - low) / span : 0;
        patches.push_back(std::min(static_cast<std::size_t>(share * static_cast<double>(count)), count - 1));
    }
    return patches;
}

}  // namespace

std::vector<std::size_t> pointsToShow(std::span<const double> xs, std::span<const double> ys, bool logarithmicX,
                                      bool logarithmicY) {
    constexpr std::size_t across = 64;
    constexpr std::size_t up = 36;
    std::vector<std::size_t> points = indicesBelow<std::size_t>(xs.size());
    if (points.size() <= across * up) return points;
    const std::vector<std::size_t> columns = patchesAlong(xs, logarithmicX, across);
    const std::vector<std::size_t> rows = patchesAlong(ys, logarithmicY, up);
    // In the order of the file, the first group would take every patch that it shares.
    Random(1).shuffle(points);
    std::vector<bool> taken(across * up);
    std::vector<std::size_t> shown;
    for (const std::size_t point : points) {
        const std::size_t patch = rows[point] * across + columns[point];
        if (!taken[patch]) shown.push_back(point);
        taken[patch] = true;
    }
    return shown;
}

}  // namespace blockfit
