#pragma once

#include "core/base/random.h"
#include "core/runs/run_log.h"

namespace blockfit {

/// The box of the inputs' ranges, and its map to the unit cube, in which points are spread and distances measured.
/// Along a range of several decades the map is logarithmic.
class DesignSpace {
public:
    explicit DesignSpace(std::span<const VariableRange> ranges) : m_ranges(ranges.begin(), ranges.end()) {}

    [[nodiscard]] std::size_t inputs() const { return m_ranges.size(); }
    [[nodiscard]] double shareOf(std::size_t input, double value) const;
    [[nodiscard]] double valueAt(std::size_t input, double share) const;
    [[nodiscard]] DesignPoint inUnitCube(DesignPoint point) const;
    [[nodiscard]] DesignPoint fromUnitCube(DesignPoint shares) const;

private:
    std::vector<VariableRange> m_ranges;
};

[[nodiscard]] double squaredDistance(const DesignPoint& a, const DesignPoint& b);
[[nodiscard]] Columns columnsOf(std::span<const DesignPoint> points);

/// Points that fill the space between `taken`, along the given inputs, by a greedy maximum projection design (Joseph,
/// Gul and Ba). So they also fill the space of any few inputs. The other inputs have their values in `base`.
[[nodiscard]] std::vector<DesignPoint> fillingPoints(const DesignSpace& space, std::span<const SimulatorRun> taken,
                                                     std::size_t count, Random& random, std::span<const int> along,
                                                     const DesignPoint& base);

enum class Edges {
    Avoided,
    Approached,  ///< But not met, since an exact formula may have a removable singularity there.
    Met
};

/// Random points to choose from. Unless they avoid the edges, many are at faces and corners, where errors are largest.
[[nodiscard]] std::vector<DesignPoint> candidatePoints(const DesignSpace& space, std::size_t count, Edges edges,
                                                       Random& random);

/// Just inside two opposite corners, which between them have both ends of every range.
[[nodiscard]] std::vector<DesignPoint> oppositeCorners(const DesignSpace& space, Random& random);

/// A greedy weighted maximin design: each point in turn is the candidate whose interest, times its distance from all
/// earlier points, is greatest. One whose nearest run was a gap counts for less.
[[nodiscard]] std::vector<DesignPoint> tellingPoints(const DesignSpace& space, std::span<const SimulatorRun> taken,
                                                     std::size_t count, std::span<const DesignPoint> candidates,
                                                     std::vector<double> interest);

}  // namespace blockfit
