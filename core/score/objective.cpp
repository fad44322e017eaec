#include "core/score/objective.h"

#include "core/fit/compiled_form.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"
#include "core/formula/parameters.h"
#include "core/score/gate.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// With few rows to spare, a fitted number can hide a residual altogether (as in the corrected Akaike criterion).
double fewRowsPenalty(int numbers, std::size_t rows) {
    const double spare = static_cast<double>(rows) - numbers - 1;
    if (numbers <= 1) return 0;
    return spare > 0 ? numbers * (numbers + 1) / spare : std::numeric_limits<double>::infinity();
}

/// Among the many formulas tried, some fit a handful of rows by luck. So the fewer the rows, the more a nat costs.
double modesty(std::size_t rows) {
    constexpr double rowsThatDoubleIt = 10;
    return 1 + rowsThatDoubleIt / static_cast<double>(rows);
}

/// Many rows make the least gain significant. Past the length of a law, a part must also gain enough to be worth
/// reading.
double unreadablePenalty(int size, std::size_t rows) {
    constexpr int readableSize = 26;
    constexpr double errorShareForEachMore = 0.02;
    return static_cast<double>(rows) * errorShareForEachMore * std::max(0, size - readableSize);
}

/// A pole that the data shows earns this back many times over.
double polePenalty(std::size_t rows) {
    constexpr double onAnyTable = 8;
    constexpr double forARow = 0.06;
    return onAnyTable + forARow * static_cast<double>(rows);
}

}  // namespace

Objective::Objective(Samples samples, const InputRanges& ranges)
    : m_samples(std::move(samples)), m_rows(m_samples, ranges), m_noise(m_samples.target, m_samples.weights),
      m_poles(m_rows), m_levels(m_samples.inputs) {}

Ranked Objective::ranked(Form form, Expression expression, std::string source) const {
    Ranked model{std::move(form), std::move(expression), std::move(source)};
    const std::size_t rows = m_rows.count();
    model.noise = m_noise.fit(valuesOf(model.form, m_rows));
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double unitOffsetCost = 2;
    const bool unitOffset = hasRoundOffset(model.form) && coefficientCost(model.form.front().coefficient) == 0;
    model.cost = (costOf(model.form, m_rows.variables()) + (unitOffset ? unitOffsetCost : 0)) * modesty(rows) +
                 fewRowsPenalty(static_cast<int>(parametersOf(model.expression).size()), rows);
    if (model.noise.exact) return model;  // it has shown every part, and its poles too
    model.cost += unreadablePenalty(model.expression.size(), rows);
    if (std::isfinite(model.length()) && hasPole(model)) model.cost += polePenalty(rows);
    return model;
}

Ranked Objective::ranked(const Expression& expression, std::string source) const {
    if (!Gate::refusalOf(expression).empty()) return {.expression = expression, .source = std::move(source)};
    Form form = toForm(expression);
    normalize(form, m_rows.positive());
    Ranked model = ranked(std::move(form), expression, std::move(source));
    model.asItStands = true;
    model.polished = hasNamedParameters(expression);  // polishing would take its parameters apart
    return model;
}

bool Objective::leavesNoise(const Ranked& model) const {
    constexpr std::size_t mostRows = 1200;
    constexpr double beyondChance = 3.2;
    std::vector<double> residuals = valuesOf(model.form, m_rows);
    residuals.resize(std::min(residuals.size(), mostRows));
    // Outliers count too, since outliers that lie together are a pattern.
    constexpr double mostDeviations = 4;
    for (std::size_t i = 0; i < residuals.size(); ++i)
        residuals[i] =
            std::clamp(model.noise.deviationsOf(m_samples, i, residuals[i]), -mostDeviations, mostDeviations);
    std::vector<int> all(m_rows.variables());
    std::iota(all.begin(), all.end(), 0);
    const auto agrees = [&](const std::vector<int>& variables) {
        return !variables.empty() && neighbourAgreement(residuals, m_samples.inputs, variables) > beyondChance;
    };
    const std::vector<int> used = variablesOf(model.form);
    return residuals.size() >= handfulOfRows && !agrees(used) && (used == all || !agrees(all));
}

}  // namespace blockfit
