#pragma once

#include "core/table/time_axis.h"

#include <cstdint>
#include <optional>

namespace blockfit {

// What was done to a file's table before it was fitted. This is only the record: see recipe_steps.h.

enum class StepKind { Derive, Filter, Rename, Unit, Exclude, Time };

constexpr std::array<std::string_view, 6> stepKindWords = {"derive", "filter", "rename", "unit", "exclude", "time"};

/// A row that is known by what it holds, so that it is found again wherever it has moved to.
struct ExcludedRow {
    std::string fingerprint;
    std::uint32_t occurrence = 0;  ///< How many rows just like it come before it.
    std::uint32_t row = 0;         ///< Where it was last found.
    std::uint32_t line = 0;        ///< The same in the file; 0 if it was not found.

    bool operator==(const ExcludedRow&) const = default;
};

struct RecipeStep {
    StepKind kind = StepKind::Derive;
    std::string column;  ///< The one that it makes or changes, by the name that it has before this step.
    std::string text;    ///< The formula, the condition, the new name or the unit.
    std::vector<ExcludedRow> rows;
    std::vector<std::string> compared;  ///< The columns that the fingerprints are made of.
    std::optional<TimeAxis> time;       ///< Unset, it is chosen when the step is first taken.

    bool operator==(const RecipeStep&) const = default;
};

struct FileColumn {
    std::string name;
    std::string unit;

    bool operator==(const FileColumn&) const = default;
};

struct Recipe {
    std::vector<FileColumn> columns;  ///< Before the first step. Empty if there is none.
    std::vector<RecipeStep> steps;
    std::string weightColumn;  ///< That of a problem's error bars or weights, by its name after the last step.

    bool operator==(const Recipe&) const = default;
};

}  // namespace blockfit
