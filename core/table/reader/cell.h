#pragma once

#include "core/table/censoring.h"

#include <cstdint>
#include <string_view>

namespace blockfit::reader {

/// What the text of one cell says, taken by itself.
struct Cell {
    enum Kind : std::uint8_t { Missing, Number, Date, Text };
    Kind kind = Missing;
    char decimalMark = 0;  ///< The mark that this number proves: ',' for 1,5 and for 1.234.567. Else 0.
    char doubtfulMark =
        0;  ///< Of 1,234 or 1.234, where it may also group thousands. `value` takes it as a decimal mark.
    bool uncertain = false;            ///< Written with an uncertainty, which was dropped: 1.23(4) or 1.23 ± 0.04.
    bool bracketed = false;            ///< Negative as accountants write it: (1.50).
    Censoring side = Censoring::None;  ///< Of <0.5 or >100, whose `value` is the limit.
    bool orEqual = false;              ///< Of ≤0.5 or >=100.
    double value = 0;
    std::string_view unit;  ///< Or currency sign. With "%", `value` is already in hundredths.
};

/// `text` is trimmed. The locale plays no part.
[[nodiscard]] Cell readCell(std::string_view text);

/// A number as people and programs write it, in any of the ways that readCell() knows; else of kind Text.
[[nodiscard]] Cell readWrittenNumber(std::string_view text);

}  // namespace blockfit::reader
