#pragma once

#include "core/base/input_error.h"
#include "core/table/table.h"

namespace blockfit {

/// The rows cannot tell the day from the month. The user has to set ReadOptions::dateOrder to that of one of its
/// readings.
class DateOrderNeeded : public InputError {
public:
    struct Reading {
        DateOrder order = DateOrder::Unknown;
        std::string example;  ///< What a cell would then mean: "1 February 2024".
    };

    DateOrderNeeded(std::string question, Remedy remedy, std::vector<Reading> readings)
        : InputError(std::move(question), std::move(remedy)), m_readings(std::move(readings)) {}

    /// The message without its remedy.
    [[nodiscard]] const std::string& question() const { return notes().front().text; }
    [[nodiscard]] const std::vector<Reading>& readings() const { return m_readings; }

private:
    std::vector<Reading> m_readings;
};

struct ElapsedTime {
    std::vector<double> values;  ///< For each row; NaN where there is no date.
    TimeAxis axis;
    Notes warnings;
};

/// The next column, if this one has days and that one, by its name and its cells, their times of day. Else -1.
[[nodiscard]] int clockColumnBeside(const Table& table, int column);

/// A column of kind Date, with the times beside it, as the time since its earliest, in a unit that suits its span; or
/// on the axis that another table was given. It follows the dateOrder and timeZone of Table::used. Throws
/// DateOrderNeeded or InputError.
[[nodiscard]] ElapsedTime elapsedTimeIn(const Table& table, int column, const std::optional<TimeAxis>& axis = {});

/// One typed date on an axis. Nothing if the text is no date, or if it leaves the day and the month in doubt.
[[nodiscard]] std::optional<double> elapsedTimeAt(std::string_view text, const TimeAxis& axis);

}  // namespace blockfit
