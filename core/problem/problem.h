#pragma once

#include "core/formula/evaluator.h"
#include "core/problem/knowledge.h"
#include "core/table/censoring.h"
#include "core/table/recipe.h"

#include <memory>
#include <optional>
#include <string>

namespace blockfit {

/// Fewer rows than this say too little to hold some out, or to tell a pattern in the residuals from noise.
constexpr std::size_t handfulOfRows = 20;

/// Rows to fit. Every number in them is finite.
struct Samples {
    Columns inputs;
    std::vector<double> target;
    std::vector<double> weights;  ///< What each residual is multiplied by: 1/sigma. Empty means all alike.
    bool hasErrorBars = false;    ///< Whether the weights are 1 over true deviations, and not just in proportion.
    /// The standard deviations of the inputs. Empty if all are exact; else an exact one has an empty column.
    Columns inputErrors;
    std::vector<Censoring> censoring;  ///< Where a row has a side, its `target` is the limit. May be empty.

    [[nodiscard]] std::size_t rows() const { return target.size(); }
    [[nodiscard]] bool hasInputErrors(int input) const {
        return input < std::ssize(inputErrors) && !inputErrors[input].empty();
    }
    [[nodiscard]] bool hasCensoredRows() const;
    /// Whether inputs have error bars and the target has none, so that its noise must be estimated beside theirs.
    [[nodiscard]] bool hasErrorBarsOnInputsOnly() const { return !inputErrors.empty() && !hasErrorBars; }
    /// The given rows, in the given order.
    [[nodiscard]] Samples select(std::span<const std::uint32_t> rows) const;
    /// The same with the columns of all inputs but `only` left empty, which saves time on a wide table.
    [[nodiscard]] Samples select(std::span<const std::uint32_t> rows, std::span<const int> only) const;
    /// Adds rows with the same columns.
    void append(const Samples& more);
};

struct Variable {
    std::string name;    ///< As the user typed it, in UTF-8.
    std::string symbol;  ///< A plain ASCII identifier, unique in its problem and no function's or constant's name.
    double min = 0;      ///< The range of the rows, or the range typed.
    double max = 0;
    std::string unit;  ///< As the user wrote it. It may be one that is not understood.
    /// Of the input that sorts the rows into groups: their labels. Its values are indices into these.
    std::vector<std::string> groups;
    std::optional<TimeAxis> time;  ///< Of a column of dates, whose values are the time elapsed.
    bool operator==(const Variable&) const = default;
};

/// A function that can be asked for its value at any point, and for nothing else.
class BlackBox {
public:
    virtual ~BlackBox() = default;
    /// One value for each row of `points`; NaN where the function is undefined. Callable from several threads at once.
    [[nodiscard]] virtual std::vector<double> values(const Columns& points) const = 0;
};

/// A column that is no input, and sorts the rows into groups: a material, a batch.
struct Label {
    std::string name;
    std::vector<std::string> levels;
    std::vector<std::uint32_t> codes;  ///< For each row, an index into `levels`.

    bool operator==(const Label&) const = default;
};

/// What a search is asked to explain.
struct Problem {
    std::vector<Variable> inputs;
    Variable target;
    Samples samples;                           ///< The table's usable rows, or points drawn from the black box.
    std::shared_ptr<const BlackBox> blackBox;  ///< Set for a typed expression.
    std::vector<std::uint32_t> lines;          ///< Of each row in its file. Empty if the rows come from none.
    std::vector<Label> labels;
    /// Further rows, in which some inputs are NaN or the target is censored. They count once a formula is chosen.
    Samples incomplete;
    Knowledge knowledge;
    Recipe recipe;  ///< How the inputs and the target come from the file's columns.

    /// The line of a row, or else its number from 1.
    [[nodiscard]] std::size_t lineOf(std::size_t row) const { return lines.empty() ? row + 1 : lines[row]; }
    /// Every row that has all of these inputs, the incomplete ones last. The other columns are empty.
    [[nodiscard]] Samples allRowsFor(std::span<const int> used) const;
    /// The incomplete ones among those.
    [[nodiscard]] Samples furtherRowsFor(std::span<const int> used) const;

    [[nodiscard]] std::vector<std::string> symbols() const;
    [[nodiscard]] std::vector<std::string> units() const;
    /// The input that sorts the rows into groups, if there is one.
    [[nodiscard]] std::optional<int> groupInput() const;
    /// The first input that is a date or a time, which puts the rows in order.
    [[nodiscard]] std::optional<int> timeInput() const;
    /// By its name, with or without its unit, or by its symbol; in another case if need be. Throws InputError.
    [[nodiscard]] int inputCalled(std::string_view name) const;
    /// A problem in some of the inputs, with other rows and nothing known of it. `rows` has a column for every input.
    [[nodiscard]] Problem part(Samples rows, std::span<const int> kept) const;
};

/// Row numbers, each list in shuffled order so that any prefix is a fair subsample.
struct RowSplit {
    std::vector<std::uint32_t> training;
    std::vector<std::uint32_t> heldOut;

    /// The training rows and then the held-out ones, up to `limit` in all.
    [[nodiscard]] std::vector<std::uint32_t> firstRows(std::size_t limit = SIZE_MAX) const;
    bool operator==(const RowSplit&) const = default;
};

/// A split by row numbers alone. The same arguments always give the same one, which format 1 projects rely on.
/// A table too small to spare rows has none held out.
[[nodiscard]] RowSplit splitRows(std::size_t rows, double heldOutShare, std::uint64_t seed);

}  // namespace blockfit
