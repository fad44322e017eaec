#pragma once

#include "core/fit/likelihood/inference.h"
#include "core/inference/inspect.h"

#include <optional>
#include <string>
#include <vector>

namespace blockfit {

/// One line of a table of parameters: a number of the formula, one group's value of it, or the mean of those.
struct Estimate {
    /// An Approximating one was fitted to a tolerance. Without noise it has no standard error.
    enum class State { Fitted, Fixed, AtBound, Locked, Undetermined, BetweenRows, Approximating };

    int node = 0;                      ///< Where it first is in the formula, for highlighting and for fixConstant().
    std::string name;                  ///< As in parametersOf(); empty for a plain number.
    std::optional<std::string> group;  ///< Its label.
    std::string unit;
    std::string meaning;  ///< In a named law: "the input at half of it".
    State state = State::Fitted;
    double value = 0;
    double standardError = 0;  ///< 0 for a number that is held, and infinite for a fitted one that has none.
    double reach = 0;          ///< Of its 95% interval to either side.
    ValueRange bounds;
    std::optional<double> betweenSd;  ///< Of a population's mean: the standard deviation between its groups.

    [[nodiscard]] bool hasError() const;
    [[nodiscard]] bool isByGroup() const { return group || betweenSd; }
    /// "V_max", or "V_max (treated)".
    [[nodiscard]] std::string title() const;
    /// For one without an error: "fixed", "not determined".
    [[nodiscard]] std::string stateText() const;
    /// The same in a column of standard errors, where it is empty if there could be none.
    [[nodiscard]] std::string textForError() const { return state == State::Approximating ? "" : stateText(); }
    /// The significant digits that take a number near it to the second digit of its standard error.
    [[nodiscard]] int digitsFor(double number) const;
};

struct Estimates {
    std::vector<Estimate> numbers;  ///< Every number but pi, in reading order. A mean comes before its groups.
    GoodnessOfFit scatter;
    double freedom = 0;                   ///< Of Student's t in their intervals; infinite if those are normal.
    std::vector<std::size_t> correlated;  ///< Indices of the fitted numbers. None if they are too many to read.
    std::vector<std::vector<double>> correlations;

    [[nodiscard]] bool determinesAll() const;
    /// Those that have a name, in natural order.
    [[nodiscard]] std::vector<Estimate> byName() const;
};

/// Passes over the rows a few times.
[[nodiscard]] Estimates estimatesOf(const Study& study, const Draft& draft);

}  // namespace blockfit
