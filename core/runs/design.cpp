#include "core/runs/design.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// A gap's neighbourhood is still probed, to find where it ends.
constexpr double interestBesideGap = 0.25;
constexpr double closeToEdge = 1e-3;

bool spansDecades(const VariableRange& range) {
    constexpr double wideRatio = 30;
    const double ratio = range.max / range.min;
    return std::isnormal(ratio) && ratio > 0 && std::max(ratio, 1 / ratio) > wideRatio;
}

struct Neighbour {
    DesignPoint shares;
    bool isGap = false;
};

std::vector<Neighbour> neighboursOf(const DesignSpace& space, std::span<const SimulatorRun> runs) {
    std::vector<Neighbour> neighbours;
    for (const SimulatorRun& run : runs) neighbours.push_back({space.inUnitCube(run.point), run.result.isGap()});
    return neighbours;
}

/// The maximum projection criterion of one more point, as the geometric mean of its distances along each input.
double projectedRoom(const DesignPoint& shares, std::span<const Neighbour> others, std::span<const int> along) {
    constexpr double touching = 1e-8;
    double crowding = 0;
    std::pair nearest(HUGE_VAL, false);
    for (const Neighbour& other : others) {
        double product = 1;
        for (const int input : along)
            product *= (shares[input] - other.shares[input]) * (shares[input] - other.shares[input]) + touching;
        crowding += 1 / product;
        nearest = std::min(nearest, {squaredDistance(shares, other.shares), other.isGap});
    }
    return std::pow(crowding, -0.5 / static_cast<double>(along.size())) * (nearest.second ? interestBesideGap : 1);
}

}  // namespace

double DesignSpace::shareOf(std::size_t input, double value) const {
    const VariableRange& range = m_ranges[input];
    return spansDecades(range) ? std::log(value / range.min) / std::log(range.max / range.min)
                               : (value - range.min) / (range.max - range.min);
}

double DesignSpace::valueAt(std::size_t input, double share) const {
    const VariableRange& range = m_ranges[input];
    if (!spansDecades(range) || share == 1) return std::lerp(range.min, range.max, share);
    return std::clamp(range.min * std::pow(range.max / range.min, share), range.min, range.max);
}

DesignPoint DesignSpace::inUnitCube(DesignPoint point) const {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = shareOf(i, point[i]);
    return point;
}

DesignPoint DesignSpace::fromUnitCube(DesignPoint shares) const {
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] = valueAt(i, shares[i]);
    return shares;
}

double squaredDistance(const DesignPoint& a, const DesignPoint& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

Columns columnsOf(std::span<const DesignPoint> points) {
    Columns columns(points.empty() ? 0 : points.front().size());
    for (const DesignPoint& point : points)
        for (std::size_t i = 0; i < point.size(); ++i) columns[i].push_back(point[i]);
    return columns;
}

std::vector<DesignPoint> fillingPoints(const DesignSpace& space, std::span<const SimulatorRun> taken, std::size_t count,
                                       Random& random, std::span<const int> along, const DesignPoint& base) {
    constexpr int triesForAPoint = 20;
    constexpr std::size_t mostToSpread = 300;  // beyond which random points leave no hole that matters
    std::vector<Neighbour> others = neighboursOf(space, taken);
    std::vector<DesignPoint> points(count, base);
    DesignPoint shares = space.inUnitCube(base);
    for (DesignPoint& point : points) {
        const bool spreads = others.size() < mostToSpread;
        std::pair<double, DesignPoint> best(-1, {});
        for (int i = 0; i < (spreads ? triesForAPoint : 1); ++i) {
            for (const int input : along) shares[input] = random.uniform();
            best = std::max(best, {spreads ? projectedRoom(shares, others, along) : 0, shares});
        }
        for (const int input : along) point[input] = space.valueAt(input, best.second[input]);
        if (spreads) others.push_back({std::move(best.second)});
    }
    return points;
}

std::vector<DesignPoint> candidatePoints(const DesignSpace& space, std::size_t count, Edges edges, Random& random) {
    constexpr double longestOverhang = 0.5;
    const double inset = edges == Edges::Met ? 0 : closeToEdge;
    std::vector<DesignPoint> points(count, DesignPoint(space.inputs()));
    for (DesignPoint& point : points) {
        // What is drawn beyond the cube falls on its faces, some of it on several at once.
        const double overhang = edges == Edges::Avoided ? 0 : std::max(0.0, random.uniform(-1, 1)) * longestOverhang;
        for (double& share : point) share = std::clamp(random.uniform(-overhang, 1 + overhang), inset, 1 - inset);
        point = space.fromUnitCube(std::move(point));
    }
    return points;
}

std::vector<DesignPoint> oppositeCorners(const DesignSpace& space, Random& random) {
    DesignPoint first(space.inputs());
    DesignPoint second(space.inputs());
    for (std::size_t i = 0; i < first.size(); ++i) {
        first[i] = closeToEdge * random.uniform(0.5, 1);
        second[i] = 1 - closeToEdge * random.uniform(0.5, 1);
        if (random.chance(0.5)) std::swap(first[i], second[i]);
    }
    return {space.fromUnitCube(first), space.fromUnitCube(second)};
}

std::vector<DesignPoint> tellingPoints(const DesignSpace& space, std::span<const SimulatorRun> taken, std::size_t count,
                                       std::span<const DesignPoint> candidates, std::vector<double> interest) {
    const std::vector<Neighbour> others = neighboursOf(space, taken);
    std::vector<DesignPoint> shares;
    std::vector<double> room;
    for (const DesignPoint& candidate : candidates) {
        shares.push_back(space.inUnitCube(candidate));
        std::pair nearest(static_cast<double>(space.inputs()), false);
        for (const Neighbour& other : others)
            nearest = std::min(nearest, {squaredDistance(shares.back(), other.shares), other.isGap});
        if (nearest.second) interest[room.size()] *= interestBesideGap;
        room.push_back(nearest.first);
    }
    std::vector<DesignPoint> points;
    while (points.size() < count) {
        std::pair<double, std::size_t> best(0, 0);
        for (std::size_t i = 0; i < room.size(); ++i) best = std::max(best, {interest[i] * interest[i] * room[i], i});
        if (best.first == 0) break;
        points.push_back(candidates[best.second]);
        for (std::size_t i = 0; i < room.size(); ++i)
            room[i] = std::min(room[i], squaredDistance(shares[i], shares[best.second]));
    }
    return points;
}

}  // namespace blockfit
