#pragma once

#include "core/inference/intervals.h"
#include "core/project/equation.h"
#include "core/table/table.h"

namespace blockfit {

enum class RowStatus : std::uint8_t {
    Inside,        ///< Every input that the formula uses is within the range that it was fitted on.
    Outside,       ///< One is not, so the prediction is an extrapolation.
    MissingInput,  ///< One has no number. There is no prediction.
    UnknownGroup,  ///< Its label is none of those that were fitted. There is no prediction.
    Undefined,     ///< The formula has no finite value. There is no prediction.
    NewGroup       ///< Its label was not fitted, and the prediction is that of the populations' means.
};

/// "ok", "outside fitted range", "missing input", "unknown group", "undefined" or "new group".
[[nodiscard]] std::string_view statusName(RowStatus status);

struct Prediction {
    std::string name;            ///< For its column: "predicted y".
    std::vector<double> values;  ///< One for each row of the table; NaN where there is none.
    std::vector<RowStatus> statuses;
    std::optional<Errors> errors;  ///< If the table has the target too: on the rows that have both values.
    /// Whole sentences: the formula's hazard, the lines that are not Inside and why, those errors, and the bounds.
    Notes notes;
    std::optional<Bounds> bounds;  ///< If an interval was asked for.
};

/// Evaluates equation.model() on a table, in which it finds each input that the formula uses by its name, else by its
/// symbol, else by its name in another case. A column in another unit is converted.
/// Throws an InputError that names the columns it lacks, or one of another dimension.
[[nodiscard]] Prediction predict(const Equation& equation, const Table& table,
                                 const std::optional<IntervalRequest>& interval = {});

/// The table as CSV, with the prediction as its last column and, before that, each row's status if asked and
/// its bounds if there are any.
void writePrediction(std::ostream& out, const Table& table, const Prediction& prediction, bool withStatus);

}  // namespace blockfit
