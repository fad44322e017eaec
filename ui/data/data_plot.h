#pragma once

#include "ui/control/input.h"
#include "ui/plots/plot.h"

namespace blockfit {

/// The target against one input, before anything is fitted.
class DataPlot : public Plot {
    Q_OBJECT
public:
    DataPlot();

    /// `column` is one of the input's inputs. A `bare` plot gives the room of its heading and legend to the points.
    void showColumn(const Input& input, int column, bool bare);

signals:
    /// A row of the table.
    void rowClicked(std::uint32_t row);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    [[nodiscard]] std::optional<std::uint32_t> rowAt(QPointF pixel) const;

    std::shared_ptr<const Table> m_table;
    std::shared_ptr<const Table> m_read;
    int m_column = -1;
    int m_target = -1;
    std::optional<QPoint> m_pressed;
};

}  // namespace blockfit
