#include "core/workbench/rounding.h"

#include "core/notation/print.h"
#include "core/workbench/wording.h"

#include <fmt/format.h>

#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr double harmlessGrowth = 1.01;

}  // namespace

int faithfulDigits(const Expression& expression, const Samples& samples) {
    constexpr int fewestDigits = 4;
    constexpr int allDigits = std::numeric_limits<double>::max_digits10;
    constexpr std::size_t rowsWanted = 2000;
    constexpr double negligibleError = 1e-6;

    std::vector<std::uint32_t> rows;
    for (std::size_t row = 0; row < samples.rows(); row += samples.rows() / rowsWanted + 1)
        rows.push_back(static_cast<std::uint32_t>(row));
    const Samples sample = samples.select(rows);
    std::iota(rows.begin(), rows.end(), 0U);
    const RowSplit whole{rows, {}};
    const auto errorAt = [&](int digits) {
        return measureModel(roundedConstants(expression, digits), sample, whole, {}).training.relative;
    };
    const double allowed = std::max(harmlessGrowth * errorAt(0), negligibleError);
    int digits = fewestDigits;
    while (digits < allDigits && errorAt(digits) > allowed) ++digits;
    return digits;
}

RoundedModel roundModel(const Model& model, int digits, const Samples& samples, const RowSplit& split) {
    Expression rounded = roundedConstants(model.expression, digits);
    if (rounded == model.expression) return {model};
    RoundedModel result{remeasured(model, std::move(rounded), samples, split)};
    const bool heldOut = model.heldOut.rows > 0;
    const double before = testErrors(model).rmse;
    const double after = testErrors(result.model).rmse;
    result.costly = after > harmlessGrowth * before;
    const std::string error = heldOut ? "the held-out RMS error" : "the RMS error";
    const std::string effect = errorText(after) == errorText(before)
                                   ? fmt::format("leaves {} at {}", error, errorText(after))
                                   : fmt::format("{} {} from {} to {}", after > before ? "raises" : "lowers", error,
                                                 errorText(before), errorText(after));
    result.cost = fmt::format("Rounding to {} {}.", countText(digits, "digit"), effect);
    return result;
}

}  // namespace blockfit
