#include "core/export/estimate_outline.h"

#include "core/formula/symbols.h"
#include "core/notation/print.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace blockfit {
namespace {

/// To so many significant digits, with its trailing zeros: "5.80", "4.0e-8".
std::string paddedNumberText(double value, int digits) {
    auto [mantissa, exponent] = splitNumber(value, digits);
    if (const std::size_t first = mantissa.find_first_of("123456789"); first != std::string::npos) {
        const auto shown = std::ranges::count_if(mantissa.substr(first), [](char c) { return c != '.'; });
        if (shown < digits)
            mantissa += (mantissa.find('.') == std::string::npos ? "." : "") + std::string(digits - shown, '0');
    }
    return exponent == 0 ? mantissa : fmt::format("{}e{}", mantissa, exponent);
}

}  // namespace

Expression withParametersAsSymbols(const Expression& named, std::vector<std::string>& names) {
    std::vector<Node> nodes = named.nodes();
    for (Node& node : nodes) {
        if (node.op != Op::Constant || node.name.empty()) continue;
        const auto place = static_cast<int>(std::ranges::find(names, node.name.text()) - names.begin());
        if (place == std::ssize(names)) names.push_back(node.name.text());
        node = {.op = Op::Variable, .variable = place};
    }
    return Expression(std::move(nodes));
}

std::string groupText(const Estimate& estimate) {
    return estimate.group.value_or(estimate.betweenSd ? "mean" : "");
}

EstimateTexts textsOf(const Estimate& estimate, int digits) {
    const std::string between = estimate.betweenSd ? paddedNumberText(*estimate.betweenSd, 3) : "";
    const double value = estimate.value;
    if (!estimate.hasError())
        return {numberText(value, estimate.standardError > 0 ? digits : 0), estimate.textForError(), {}, {}, between};
    // Past so many digits the error is that of rounding, and zeros would only pad the table.
    constexpr int exactDigits = 10;
    const auto text = [&](double number, int least) {
        const int wanted = std::max(least, estimate.digitsFor(number));
        return wanted >= exactDigits ? numberText(number, wanted) : paddedNumberText(number, wanted);
    };
    return {digits == 0 ? numberText(value) : text(value, digits), paddedNumberText(estimate.standardError, 2),
            text(value - estimate.reach, 1), text(value + estimate.reach, 1), between};
}

TextTable estimateTable(const Estimates& estimates, int digits) {
    TextTable table{
        {"Name", "Group", "Value", "Unit", "Standard error", "95% interval", "SD between groups", "Meaning"}};
    for (int previous = -1; const Estimate& estimate : estimates.numbers) {
        if (estimate.name.empty()) continue;
        const EstimateTexts texts = textsOf(estimate, digits);
        table.push_back({estimate.name, groupText(estimate), texts.value, estimate.unit, texts.error,
                         texts.low.empty() ? "" : texts.low + " to " + texts.high, texts.betweenSd,
                         std::exchange(previous, estimate.node) == estimate.node ? "" : estimate.meaning});
    }
    return withoutEmptyColumns(std::move(table));
}

TextTable parameterTable(const Estimates& estimates) {
    constexpr int valueDigits = 10;
    constexpr int mostBeforeRounding = 14;
    constexpr int errorDigits = 5;
    TextTable table{{"Name", "Group", "Value", "Standard error", "SD between groups", "Unit", "Meaning"}};
    for (int previous = -1; const Estimate& estimate : estimates.byName()) {
        const int needed = estimate.hasError() ? estimate.digitsFor(estimate.value) : 0;
        const int digits = needed > valueDigits && needed <= mostBeforeRounding ? needed : valueDigits;
        table.push_back(
            {estimate.name, groupText(estimate), numberText(estimate.value, digits),
             estimate.hasError() ? numberText(estimate.standardError, errorDigits) : estimate.textForError(),
             estimate.betweenSd ? numberText(*estimate.betweenSd, errorDigits) : "", estimate.unit,
             std::exchange(previous, estimate.node) == estimate.node ? "" : estimate.meaning});
    }
    return withoutEmptyColumns(std::move(table));
}

TextTable correlationTable(const Estimates& estimates) {
    const std::size_t count = estimates.correlated.size();
    if (count < 2) return {};
    TextTable table{{"Correlation"}};
    for (std::size_t i = 0; i < count; ++i) {
        table.front().push_back(estimates.numbers[estimates.correlated[i]].title());
        table.push_back({table.front().back()});
        for (const double value : estimates.correlations[i])
            table.back().push_back(std::isnan(value) ? "–" : fmt::format("{:.3f}", value));
    }
    return table;
}

}  // namespace blockfit
