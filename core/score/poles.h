#pragma once

#include "core/form/form.h"
#include "core/problem/problem.h"
#include <mutex>

namespace blockfit {

/// Where a formula blows up or is undefined, from the least grave to the gravest.
enum class Hazard {
    None,
    InCorners,  ///< Within the inputs' ranges, but only at combinations of them that lie apart from the rows.
    AmongRows   ///< On a row, or on a line between two.
};

/// How a formula behaves where there are no rows.
struct Behaviour {
    Hazard hazard = Hazard::None;
    /// The mean square by which it leaves the target's range, in widths of that range, in the corners and just
    /// beyond the rows.
    double excursion = 0;
    /// The share of its inputs along which it turns among the outermost rows or just beyond them.
    double lateTurns = 0;
};

/// Tries formulas at points between and just beyond the rows.
class PoleDetector {
public:
    /// Keeps a reference to `rows`. `unseen` holds further inputs that a formula must bear.
    explicit PoleDetector(const Samples& rows, Columns unseen = {});

    [[nodiscard]] Behaviour behaviourOf(const Form& form) const;

    /// A formula's values at points within the ranges: among the rows, then in the corners.
    [[nodiscard]] std::vector<double> valuesWithin(const Expression& formula) const;
    /// The same, and then at points just beyond the rows.
    [[nodiscard]] std::vector<double> valuesAround(const Expression& formula) const;
    /// Where those begin, and end.
    [[nodiscard]] static std::size_t firstPointBeyond();
    [[nodiscard]] static std::size_t probes();
    /// One input of such a point.
    [[nodiscard]] double inputAt(std::size_t point, int input) const;

private:
    /// From one row towards another. Rows are numbered on through the unseen ones.
    struct Line {
        std::size_t from = 0;
        std::size_t to = 0;
        double share = 0;
    };

    [[nodiscard]] double valueAt(std::size_t row, std::size_t input) const;
    [[nodiscard]] std::vector<std::size_t> extremeRows() const;
    void drawProbes(int input) const;
    [[nodiscard]] std::vector<double> probed(const Expression& formula, std::size_t points) const;
    [[nodiscard]] Hazard hazardOf(const Factor& factor) const;
    [[nodiscard]] double lateTurnsOf(const Expression& formula) const;

    const Samples& m_rows;
    Columns m_unseen;
    std::size_t m_known;  ///< Rows, with the unseen ones.
    std::vector<Line> m_lines;
    /// Points among the rows, then in the corners, then beyond the rows. A column is drawn when it is first needed.
    mutable Columns m_probes;
    /// For each input, its median and then two walks outwards, from its outermost tenths to beyond its ends.
    mutable Columns m_walks;
    mutable std::vector<std::once_flag> m_drawn;
    double m_lowest = 0;  ///< Of the target.
    double m_highest = 0;
    bool m_spansDecades = false;  ///< If so, a value far beyond the target's range is no sign of a pole.
};

/// The gravest within the ranges of these rows.
[[nodiscard]] Hazard hazardOn(const Expression& formula, const Samples& samples);
/// A sentence on where a formula blows up or is undefined within the ranges of these rows. Empty if it does not.
[[nodiscard]] std::string hazardSentence(const Expression& formula, const Samples& samples);

}  // namespace blockfit
