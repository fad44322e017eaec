#include "core/engines/curve_starts.h"

#include "core/base/statistics.h"
#include "core/form/standard_curves.h"

#include <algorithm>

namespace blockfit {
namespace {

std::vector<double> startsFor(StandardCurve::Role role, const std::vector<double>& column) {
    using Role = StandardCurve::Role;
    const double span = std::ranges::max(column) - std::ranges::min(column);
    const auto times = [](std::vector<double> values, double unit) {
        for (double& value : values) value *= unit;
        return values;
    };
    switch (role) {
    case Role::Linear: return {1};
    case Role::Rate: return times({-40, -12, -4, -1, 1.2, 4.5, 13}, 1 / span);
    case Role::Scale:
        return {magnitudeQuantile(column, 0.2), magnitudeQuantile(column, 0.5), magnitudeQuantile(column, 0.8),
                2 * magnitudeQuantile(column, 1)};
    case Role::Place:
        return {quantile(column, 0.15), quantile(column, 0.4), quantile(column, 0.6), quantile(column, 0.85)};
    case Role::Width: return times({0.08, 0.3}, span);
    case Role::Exponent: return {-2.6, -1.1, 0.45, 1.3, 2.7};
    }
    return {};
}

}  // namespace

std::vector<Form> startedCurves(const Rows& rows, int input, FunctionSet functions, Budget& budget) {
    std::vector<Form> forms;
    for (const StandardCurve& curve : standardCurves()) {
        if (!curve.formula.usesOnly(functions) || curve.roles.size() + 2 > rows.count() || budget.spent()) continue;
        std::vector<std::vector<double>> grids;
        std::size_t combinations = 1;
        for (const StandardCurve::Role role : curve.roles)
            combinations *= grids.emplace_back(startsFor(role, rows.inputs->plain[input])).size();
        Candidate best;
        for (std::size_t combination = 0; combination < combinations; ++combination) {
            std::vector<double> values;
            for (std::size_t rest = combination; const std::vector<double>& grid : grids) {
                values.push_back(grid[rest % grid.size()]);
                rest /= grid.size();
            }
            Candidate trial = fitted(curve.formAt(values, input), rows, linearOnly, budget);
            if (trial.error < best.error && freeNumbersOf(trial.form) == std::ssize(values)) best = std::move(trial);
        }
        if (!best.form.empty()) best = fitted(std::move(best.form), rows, converging, budget);
        if (!best.form.empty()) forms.push_back(std::move(best.form));
    }
    return forms;
}

}  // namespace blockfit
