#pragma once

#include "core/base/random.h"

#include <fmt/format.h>

#include <functional>
#include <string>

namespace blockfit::testing {

using PlantedState = std::vector<double>;
using PlantedRates = std::function<PlantedState(double time, const PlantedState&)>;

/// By many small steps of the classical Runge-Kutta method, which the product does not use.
inline PlantedState plantedFlow(const PlantedRates& rates, PlantedState x, double from, double to) {
    const int steps = 1 + static_cast<int>((to - from) / 0.002);
    const double h = (to - from) / steps;
    const auto moved = [&](const PlantedState& slope, double length) {
        PlantedState y = x;
        for (std::size_t i = 0; i < y.size(); ++i) y[i] += length * slope[i];
        return y;
    };
    for (int step = 0; step < steps; ++step) {
        const double t = from + step * h;
        const PlantedState a = rates(t, x);
        const PlantedState b = rates(t + h / 2, moved(a, h / 2));
        const PlantedState c = rates(t + h / 2, moved(b, h / 2));
        const PlantedState d = rates(t + h, moved(c, h));
        for (std::size_t i = 0; i < x.size(); ++i) x[i] += h * (a[i] + 2 * b[i] + 2 * c[i] + d[i]) / 6;
    }
    return x;
}

struct PlantedLog {
    PlantedRates rates;
    PlantedState start;
    int rows = 100;
    double step = 0.1;
    double noise = 0;
    std::size_t shown = SIZE_MAX;  ///< How many of the states are measured.
    bool uneven = false;           ///< With random steps, and a long gap half way.
    std::function<std::string(double time)> lastCells{};

    /// Lines of CSV with no header: the time, and the states.
    [[nodiscard]] std::string text(std::uint64_t seed = 1) const {
        Random random(seed);
        std::string lines;
        PlantedState x = start;
        double time = 0;
        for (int row = 0; row < rows; ++row) {
            lines += fmt::format("{}", time);
            for (std::size_t i = 0; i < std::min(shown, x.size()); ++i)
                lines += fmt::format(",{}", x[i] + noise * random.normal());
            lines += (lastCells ? "," + lastCells(time) : "") + "\n";
            const double next = time + step * (!uneven ? 1 : row == rows / 2 ? 30 : random.uniform(0.2, 1.8));
            x = plantedFlow(rates, x, time, next);
            time = next;
        }
        return lines;
    }
};

inline PlantedState preyAndFoxes(double, const PlantedState& x) {
    return {1.1 * x[0] - 0.4 * x[0] * x[1], 0.3 * x[0] * x[1] - 0.9 * x[1]};
}

inline PlantedState dampedPendulum(double, const PlantedState& x) {
    return {x[1], -6.5 * std::sin(x[0]) - 0.3 * x[1]};
}

inline double plantedDrive(double time) {
    return std::sin(1.3 * time) + 0.5 * std::cos(0.37 * time);
}

inline PlantedState drivenTank(double time, const PlantedState& x) {
    return {2 * plantedDrive(time) - 0.7 * x[0]};
}

}  // namespace blockfit::testing
