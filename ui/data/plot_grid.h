#pragma once

#include <QWidget>

#include <array>

class QGridLayout;
class QLabel;
class QPushButton;

namespace blockfit {

class DataPlot;
class DataSource;

/// A plot for each input, as many at a time as there is room for. Clicking a point excludes its row, or restores it.
class PlotGrid : public QWidget {
public:
    explicit PlotGrid(DataSource& source);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    /// The most columns and rows of plots that fit.
    [[nodiscard]] QSize room() const;
    void refresh();
    void showPlace(int count);

    DataSource& m_source;
    std::array<DataPlot*, 8> m_plots{};
    QGridLayout* m_grid;
    QPushButton* m_earlier;
    QPushButton* m_later;
    QLabel* m_place;
    int m_first = 0;  ///< Among the inputs.
    int m_shown = 0;
    QSize m_room;
};

}  // namespace blockfit
