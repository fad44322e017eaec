#pragma once

#include <span>
#include <vector>

namespace blockfit {

/// A driving input: a quantity that is given at some times, and needed between them.
class Signal {
public:
    /// The times never fall. It is held from each time to the next if it mostly repeats its last value, or if it
    /// `switches` by nature and these values follow no smooth curve. Of several values at one time, a held signal
    /// takes the last and any other their mean.
    Signal(std::span<const double> times, std::span<const double> values, bool switches = false);

    /// A zero-order hold if it is held, and else Lagrange interpolation through the nearest six values. Beyond the ends
    /// it is constant.
    [[nodiscard]] double at(double time) const;
    [[nodiscard]] bool isHeld() const { return m_held; }
    [[nodiscard]] bool covers(double from, double until) const {
        return from >= m_times.front() && until <= m_times.back();
    }
    /// The ascending times at which it is not smooth, so that a solver must not step across them.
    [[nodiscard]] std::span<const double> breakpoints() const { return m_held ? m_jumps : m_times; }
    /// The ascending times at which it changes abruptly: each change if it is held, and else both ends of each step
    /// that is far steeper than the usual one.
    [[nodiscard]] std::span<const double> jumps() const { return m_jumps; }
    /// The typical error of at(), over the spread of the values.
    [[nodiscard]] double roughness() const;

private:
    [[nodiscard]] double through(std::size_t count, std::size_t after, double time) const;
    void findJumps();

    std::vector<double> m_times;
    std::vector<double> m_values;
    std::vector<double> m_jumps;
    bool m_held = false;
};

}  // namespace blockfit
