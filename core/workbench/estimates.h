#pragma once

#include "core/workbench/inspect.h"

#include <optional>
#include <string>
#include <vector>

namespace blockfit {

/// One line of a table of parameters: a number of the formula, or one group's value of it.
struct Estimate {
    enum class State { Fitted, Fixed, AtBound, Locked };

    int node = 0;
    std::string name;                  ///< Empty for a plain number.
    std::optional<std::string> group;  ///< Its label.
    std::string unit;
    std::string meaning;
    State state = State::Fitted;
    double value = 0;
    double standardError = 0;  ///< Infinite where the rows do not determine it.
    double reach = 0;          ///< Of its 95% interval to either side, by Student's t.
    ValueRange bounds;

    [[nodiscard]] bool hasError() const;
    /// "V_max", or "V_max (treated)".
    [[nodiscard]] std::string title() const;
    /// For one without an error: "fixed", "not determined".
    [[nodiscard]] std::string stateText() const;
    /// The significant digits that take a number near it to the second digit of its standard error.
    [[nodiscard]] int digitsFor(double number) const;
};

struct Estimates {
    std::vector<Estimate> numbers;  ///< In reading order.
    double freedom = 0;
    std::vector<std::size_t> correlated;  ///< Indices of the fitted numbers. None if they are too many to read.
    std::vector<std::vector<double>> correlations;
};

/// A line for each constant, and for each group of one that is by group. They have no intervals.
[[nodiscard]] std::vector<Estimate> estimatesAmong(const Problem& problem, std::span<const ConstantInfo> constants);

/// Passes over the rows a few times.
[[nodiscard]] Estimates estimatesOf(const Study& study, const Draft& draft);

}  // namespace blockfit
