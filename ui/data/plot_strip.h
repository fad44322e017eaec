#pragma once

#include <QWidget>

#include <array>

class QLabel;
class QPushButton;

namespace blockfit {

class DataPlot;
class DataSource;

/// A plot for each input, as many at a time as there is room for. Clicking a point excludes its row, or restores it.
class PlotStrip : public QWidget {
public:
    explicit PlotStrip(DataSource& source);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void refresh();
    [[nodiscard]] int room() const;

    DataSource& m_source;
    std::array<DataPlot*, 3> m_plots{};
    QPushButton* m_earlier;
    QPushButton* m_later;
    QLabel* m_place;
    int m_first = 0;  ///< Among the inputs.
    int m_room = 0;
};

}  // namespace blockfit
