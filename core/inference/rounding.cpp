#include "core/inference/rounding.h"

#include "core/base/parallel.h"
#include "core/base/phrases.h"
#include "core/notation/print.h"
#include "core/problem/value_text.h"
#include "core/score/poles.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr double harmlessGrowth = 1.01;

}  // namespace

int faithfulDigits(const Model& model, const Samples& samples) {
    constexpr int fewestDigits = 4;
    constexpr int allDigits = std::numeric_limits<double>::max_digits10;
    constexpr std::size_t rowsWanted = 2000;
    constexpr double negligibleError = 1e-6;

    const Expression& expression = model.expression;
    if (model.worst) {  // which holds for the digits that it has
        int digits = fewestDigits;
        while (digits < allDigits && roundedConstants(expression, digits) != expression) ++digits;
        return digits;
    }
    std::vector<std::uint32_t> rows;
    for (std::size_t row = 0; row < samples.rows(); row += samples.rows() / rowsWanted + 1)
        rows.push_back(static_cast<std::uint32_t>(row));
    // An outlier's miss would hide what rounding does to all the other rows.
    const std::vector<int> used = expression.variables();
    const std::vector<std::uint32_t> outliers = outlierRows(expression, model.noise, samples.select(rows, used));
    if (outliers.size() < rows.size())
        for (auto place = outliers.rbegin(); place != outliers.rend(); ++place) rows.erase(rows.begin() + *place);
    const Samples sample = samples.select(rows, used);
    std::iota(rows.begin(), rows.end(), 0U);
    const RowSplit whole{rows, {}};
    const auto errorAt = [&](int digits) {
        return measureModel(roundedConstants(expression, digits), sample, whole, {}, model.noise.ceiling)
            .training.relative;
    };
    const double allowed = std::max(harmlessGrowth * errorAt(0), negligibleError);
    const auto makesHazard = [&](int digits) {
        const Expression rounded = roundedConstants(expression, digits);
        return rounded != expression && !hazardSentence(rounded, samples).empty() &&
               hazardSentence(expression, samples).empty();
    };
    int digits = fewestDigits;
    while (digits < allDigits && (errorAt(digits) > allowed || makesHazard(digits))) ++digits;
    return digits;
}

std::string hazardSentence(const Model& model, const Samples& samples) {
    const bool isProved = model.worst && std::isfinite(model.worst->overall) && !model.noise.exact &&
                          model.worst->check == WorstErrorCheck::WithinRanges;
    return isProved ? "" : hazardSentence(model.expression, samples);
}

RoundedModel roundModel(const Model& model, int digits, const Samples& samples, const RowSplit& split) {
    Expression rounded = roundedConstants(model.expression, digits);
    RoundedModel result{.model = model, .hazard = hazardSentence(model, samples)};
    if (rounded == model.expression) return result;
    if (result.hazard.empty()) {
        result.hazard = hazardSentence(rounded, samples);
        if (!result.hazard.empty()) result.hazard += " That comes of rounding its constants.";
    }
    result.model = remeasured(model, std::move(rounded), samples, split);
    const double before = model.overall().rmse;
    const double after = result.model.overall().rmse;
    result.costly = after > harmlessGrowth * before;
    const std::string effect =
        errorText(after) == errorText(before)
            ? fmt::format("leaves the RMSE on all rows at {}", errorText(after))
            : fmt::format("{} the RMSE on all rows from {} to {}", after > before ? "raises" : "lowers",
                          errorText(before), errorText(after));
    result.cost = fmt::format("Rounding to {} {}.", countText(digits, "digit"), effect);
    return result;
}

std::vector<Model> roundedFaithfully(std::vector<Model> models, const Samples& samples, const RowSplit& split) {
    parallelFor(models.size(), [&](std::size_t i) {
        Expression rounded = roundedConstants(models[i].expression, faithfulDigits(models[i], samples));
        if (rounded != models[i].expression) models[i] = remeasured(models[i], std::move(rounded), samples, split);
    });
    return models;
}

}  // namespace blockfit
