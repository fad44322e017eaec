#pragma once

#include <QRectF>
#include <QString>

#include <vector>

namespace blockfit {

/// Places runs of panels in the cells of a grid, as large as the room allows. It remembers where each run was.
class PanelGrid {
public:
    struct Run {
        QString key;
        int length = 1;
        int level = 0;   ///< Packing puts the deeper ones last.
        int first = -1;  ///< Its first cell, counting row by row.
    };

    /// Sizes a cell may have, and the room for them all. Rows that do not fit go on below it.
    struct Room {
        QSizeF whole;
        QSizeF leastCell;
        QSizeF mostCell;
    };

    /// With no gaps. Runs that were here before keep their order.
    void pack(std::vector<Run> runs, const Room& room, int leastCells = 0);
    /// Leaves each run where it was, and puts new ones in the gaps. If they do not fit, or leave it mostly empty, it
    /// packs them with cells to spare, so that this is rare.
    void hold(std::vector<Run> runs, const Room& room, int likelyCells);

    [[nodiscard]] QRectF cellOf(const QString& key, int index) const;
    [[nodiscard]] double height() const { return m_rows * m_cell.height(); }

private:
    void recallPlaces(std::vector<Run>& runs) const;
    void sizeCells(const Room& room);

    std::vector<Run> m_runs;
    int m_columns = 1;
    int m_rows = 0;
    QSizeF m_cell;
};

}  // namespace blockfit
