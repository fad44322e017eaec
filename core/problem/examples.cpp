#include "core/problem/examples.h"

#include "core/base/random.h"

#include <fmt/format.h>

#include <functional>

namespace blockfit {
namespace {

using ExampleLaw = std::function<double(const std::vector<double>&)>;

struct ExampleRecipe {
    std::vector<VariableRange> inputs;
    std::string target;
    ExampleLaw law;
    int rows = 0;
    double noise = 0;  ///< As a share of each value.
};

/// The inputs are rounded before the law sees them, so a table without noise is exact as written.
std::string drawnTable(const ExampleRecipe& recipe) {
    Random random(recipe.rows);
    std::string csv;
    for (const VariableRange& input : recipe.inputs) csv += input.name + ",";
    csv += recipe.target + "\n";
    for (int row = 0; row < recipe.rows; ++row) {
        std::vector<double> point;
        for (const VariableRange& input : recipe.inputs) {
            point.push_back(std::round(1000 * random.uniform(input.min, input.max)) / 1000);
            csv += fmt::format("{},", point.back());
        }
        const double value = recipe.law(point) * (1 + recipe.noise * random.normal());
        csv += fmt::format("{:.{}g}\n", value, recipe.noise > 0 ? 5 : 15);
    }
    return csv;
}

std::string wingSweep() {
    std::string csv = "alpha [deg],mach,flap [deg],lift\n";
    for (int alpha = -2; alpha <= 10; alpha += 2)
        for (const double mach : {0.1, 0.25, 0.4, 0.5, 0.6, 0.7})
            for (int flap = 0; flap <= 20; flap += 5)
                csv += fmt::format("{},{},{},{:.15g}\n", alpha, mach, flap,
                                   0.1 * (alpha + 3) / std::sqrt(1 - mach * mach) + 0.02 * flap);
    return csv;
}

/// Two strains share the constant of half saturation, and differ in their greatest rate.
std::string twoStrains() {
    Random random(2);
    std::string csv = "strain,substrate [mM],rate [µM/s]\n";
    for (const auto& [strain, greatest] : {std::pair("wild type", 48.0), std::pair("mutant", 29.0)})
        for (const double substrate : {0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 16.0, 20.0})
            for (int repeat = 0; repeat < 3; ++repeat)
                csv += fmt::format("{},{},{:.2f}\n", strain, substrate,
                                   greatest * substrate / (2.5 + substrate) + 0.9 * random.normal());
    return csv;
}

/// The Lotka-Volterra equations with 1% noise, by the midpoint method in steps too short to matter.
std::string haresAndFoxes() {
    constexpr int stepsBetweenRows = 100;
    constexpr double interval = 0.2;
    const auto moved = [](std::pair<double, double> from, std::pair<double, double> at, double time) {
        const auto [hares, foxes] = at;
        return std::pair(from.first + time * hares * (0.9 - 0.045 * foxes),
                         from.second + time * foxes * (0.02 * hares - 0.7));
    };
    Random random(3);
    std::pair<double, double> state(70, 10);
    std::string csv = "t [yr],hares,foxes\n";
    for (int row = 0; row <= 125; ++row) {
        csv += fmt::format("{:.1f}", row * interval);
        for (const double size : {state.first, state.second})
            csv += fmt::format(",{:.2f}", size * (1 + 0.01 * random.normal()));
        csv += '\n';
        for (int step = 0; step < stepsBetweenRows; ++step)
            state = moved(state, moved(state, state, interval / stepsBetweenRows / 2), interval / stepsBetweenRows);
    }
    return csv;
}

/// A slope with hills and hollows strewn at random, which no short formula describes.
ExampleRecipe hillside() {
    struct Hill {
        double east, north, width, height;
    };
    Random random(4);
    std::vector<Hill> hills(30);
    for (Hill& hill : hills)
        hill = {random.uniform(0, 10), random.uniform(0, 10), random.uniform(0.7, 1.6), 30 * random.normal()};
    const auto height = [hills](const std::vector<double>& x) {
        double sum = 300 + 22 * x[0] + 130 * std::tanh((x[1] - 4) / 3);
        for (const Hill& hill : hills)
            sum += hill.height * std::exp(-std::pow(std::hypot(x[0] - hill.east, x[1] - hill.north) / hill.width, 2));
        return sum;
    };
    return {{{"east [km]", 0, 10}, {"north [km]", 0, 10}}, "height [m]", height, 500, 0.002};
}

std::vector<Example> makeExamples() {
    const ExampleRecipe ramp{
        {{"m", 1, 5}, {"v", 0.5, 8}, {"s", 0.5, 4}, {"θ", 0.1, 1.5}},
        "E",
        [](const auto& x) { return 0.5 * x[0] * x[1] * x[1] + 9.81 * x[0] * x[2] * std::sin(x[3]); },
        400};
    const ExampleRecipe spring{{{"amplitude", 0.5, 3}, {"t", 0, 6}},
                               "x",
                               [](const auto& x) { return x[0] * std::exp(-0.4 * x[1]) * std::cos(3 * x[1]); },
                               300};
    const ExampleRecipe enzyme{{{"enzyme [µM]", 0.5, 4}, {"substrate [mM]", 0.1, 20}},
                               "rate [µM/s]",
                               [](const auto& x) { return 12 * x[0] * x[1] / (2.5 + x[1]); },
                               200,
                               0.01};
    return {{"ramp", "Energy on a ramp", "A simulated table of kinetic plus potential energy.", drawnTable(ramp)},
            {"spring", "Damped spring", "A simulated table of a sinusoid that dies away.", drawnTable(spring)},
            {"enzyme", "Enzyme kinetics", "A simulated table of a saturating rate, with 1% noise.", drawnTable(enzyme)},
            {"strains", "Two strains", "A simulated assay in two groups, with units and noise.", twoStrains()},
            {"wing", "Wing sweep", "A simulated grid of lift against angle, Mach number and flap.", wingSweep()},
            {"hillside", "Hillside survey", "A simulated table with no short law, so any formula is only a fit.",
             drawnTable(hillside())},
            {.id = "foxes",
             .title = "Hares and foxes",
             .description = "A simulated time series, to find its differential equations.",
             .csv = haresAndFoxes(),
             .clock = "t [yr]"},
            {"waves",
             "Sinusoid and parabola",
             "A typed formula, which the search sees only as a black box.",
             "",
             "y = 1.2 + 10 sin(2 x1 - x3) - 3 x2^2",
             {{"x1", -3, 3}, {"x2", -3, 3}, {"x3", -3, 3}}},
            {"blocks",
             "Three blocks",
             "A typed formula of six variables, in three blocks.",
             "",
             "y = 4 a exp(-b) + 2 c^2 cos(d) - 5 ln(u)/w",
             {{"a", 1, 3}, {"b", 0, 2}, {"c", -2, 2}, {"d", -3, 3}, {"u", 1, 5}, {"w", 1, 4}}}};
}

}  // namespace

const std::vector<Example>& examples() {
    static const std::vector<Example> all = makeExamples();
    return all;
}

}  // namespace blockfit
