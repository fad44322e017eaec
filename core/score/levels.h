#pragma once

#include "core/fit/rows.h"

#include <optional>

namespace blockfit {

/// In a designed experiment, an input takes only a few values. A formula with a number for each of them can pass
/// through them all, however many rows there are, and yet be no law.
class LevelCounts {
public:
    explicit LevelCounts(const Columns& inputs);

    /// An input that the form has so many fitted numbers for, if there is one.
    /// Under noise it need only pass near them, for which fewer numbers do.
    [[nodiscard]] std::optional<int> saturatedBy(const Form& form, bool exact) const;
    /// The distinct values of an input that saturatedBy() named.
    [[nodiscard]] int of(int variable) const { return m_counts[variable]; }

private:
    std::vector<int> m_counts;
};

}  // namespace blockfit
