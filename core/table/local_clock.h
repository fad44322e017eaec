#pragma once

#include <cmath>
#include <functional>
#include <string>

namespace blockfit {

/// What the clocks of a place read, by the rules in the system's time-zone database. Times are seconds since 1970.
class LocalClock {
public:
    /// "Europe/Berlin", or a fixed offset such as "UTC+02:00". Throws InputError.
    explicit LocalClock(const std::string& zone);

    /// In UTC. When the clocks go back, a reading means two instants, and this is the one that follows `previous`
    /// in the direction of the rows.
    [[nodiscard]] double instantOf(double reading, double previous = NAN, bool rising = true) const;

private:
    std::function<double(double instant)> m_offsetAt;
};

/// Throws InputError for a name such as BST or CST, which means other places to other people.
void refuseZoneAbbreviation(const std::string& zone);

}  // namespace blockfit
