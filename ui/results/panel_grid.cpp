#include "ui/results/panel_grid.h"

#include <algorithm>
#include <set>

namespace blockfit {
namespace {

/// First fit, for the runs that have no place or no longer fit in it. Returns the number of rows that they reach.
int placeRuns(std::vector<PanelGrid::Run>& runs, int columns) {
    std::set<int> taken;
    const auto take = [&](const PanelGrid::Run& run) {
        const int column = run.first % columns;
        const auto next = taken.lower_bound(run.first);
        if ((column > 0 && column + run.length > columns) || (next != taken.end() && *next < run.first + run.length))
            return false;
        for (int cell = 0; cell < run.length; ++cell) taken.insert(run.first + cell);
        return true;
    };
    for (PanelGrid::Run& run : runs)
        if (run.first >= 0 && !take(run)) run.first = -1;
    for (PanelGrid::Run& run : runs)
        if (run.first < 0)
            for (run.first = 0; !take(run);) ++run.first;
    return taken.empty() ? 0 : *taken.rbegin() / columns + 1;
}

}  // namespace

void PanelGrid::recallPlaces(std::vector<Run>& runs) const {
    for (Run& run : runs)
        if (const auto old = std::ranges::find(m_runs, run.key, &Run::key); old != m_runs.end()) run.first = old->first;
    std::ranges::stable_sort(runs, {}, [](const Run& run) { return std::pair(run.first < 0, run.first); });
}

void PanelGrid::pack(std::vector<Run> runs, const Room& room, int leastCells) {
    constexpr double pleasingWidth = 1.15;  // over the height
    constexpr double forABrokenRun = 0.7;
    recallPlaces(runs);
    std::ranges::stable_sort(runs, {}, &Run::level);
    for (Run& run : runs) run.first = -1;
    const int mostColumns = std::max(1, static_cast<int>(room.whole.width() / room.leastCell.width()));
    double best = -1;
    for (int columns = 1; columns <= mostColumns; ++columns) {
        std::vector<Run> placed = runs;
        const int rows = std::max({1, placeRuns(placed, columns), (leastCells + columns - 1) / columns});
        const bool breaks = std::ranges::any_of(runs, [&](const Run& run) { return run.length > columns; });
        const double size = std::min(room.whole.width() / columns / pleasingWidth, room.whole.height() / rows) *
                            (breaks ? forABrokenRun : 1);
        if (size <= best) continue;
        best = size;
        m_runs = std::move(placed);
        m_columns = columns;
        m_rows = rows;
    }
    sizeCells(room);
}

void PanelGrid::hold(std::vector<Run> runs, const Room& room, int likelyCells) {
    std::vector<Run> placed = runs;
    recallPlaces(placed);
    int cells = 0;
    for (const Run& run : runs) cells += run.length;
    const bool anyStays = !placed.empty() && placed.front().first >= 0;
    const bool tooNarrow = room.whole.width() < m_columns * room.leastCell.width();
    const bool mostlyGaps = 3 * cells < m_columns * m_rows;
    if (!anyStays || tooNarrow || mostlyGaps || placeRuns(placed, m_columns) > m_rows)
        return pack(std::move(runs), room, std::max(cells + cells / 4, std::min(likelyCells, 2 * cells)));
    m_runs = std::move(placed);
    sizeCells(room);
}

void PanelGrid::sizeCells(const Room& room) {
    m_cell = QSizeF(room.whole.width() / m_columns, room.whole.height() / m_rows)
                 .boundedTo(room.mostCell)
                 .expandedTo(room.leastCell);
}

QRectF PanelGrid::cellOf(const QString& key, int index) const {
    const int cell = std::ranges::find(m_runs, key, &Run::key)->first + index;
    const int row = cell / m_columns;
    return {QPointF(cell % m_columns * m_cell.width(), row * m_cell.height()), m_cell};
}

}  // namespace blockfit
