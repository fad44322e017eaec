#include "ui/data/plot_grid.h"

#include "ui/control/data_source.h"
#include "ui/data/data_plot.h"
#include "ui/widgets/basics.h"

#include <QGridLayout>
#include <QPushButton>

#include <algorithm>

namespace blockfit {
namespace {

constexpr QSize smallestPlot(225, 150);
constexpr int legendHeight = 70;  // with the heading above it
constexpr int pagerHeight = 28;

}  // namespace

PlotGrid::PlotGrid(DataSource& source)
    : m_source(source), m_grid(new QGridLayout), m_earlier(named(pushButton("‹ Previous", "quiet"), "Earlier inputs")),
      m_later(named(pushButton("Next ›", "quiet"), "Later inputs")),
      m_place(named(plainLabel({}, "muted"), "Inputs plotted")) {
    m_grid->setSpacing(0);
    for (DataPlot*& plot : m_plots) {
        m_grid->addWidget(plot = new DataPlot, 0, 0);
        connect(plot, &DataPlot::rowClicked, this, [this](std::uint32_t row) {
            const bool excluded = !m_source.input().table->isSetAside(row);
            m_source.edit(excluded ? "exclude a row" : "restore a row", [row, excluded](Input input) {
                return withRowsExcluded(std::move(input), std::array{row}, excluded);
            });
        });
    }
    setLayout(vbox({{m_grid, 1}, hbox({spring, m_earlier, m_place, m_later, spring}, 8)}, 0));
    setMinimumSize(smallestPlot + QSize(0, pagerHeight));  // however many plots are on show
    const auto turn = [this](int pages) {
        m_first += pages * m_shown;
        refresh();
    };
    connect(m_earlier, &QPushButton::clicked, this, [turn] { turn(-1); });
    connect(m_later, &QPushButton::clicked, this, [turn] { turn(1); });
    connect(&source, &DataSource::replaced, this, [this] { m_first = 0; });
    connect(&source, &DataSource::changed, this, &PlotGrid::refresh);
}

QSize PlotGrid::room() const {
    constexpr int mostRows = 2;
    const int rowHeight = smallestPlot.height() + (m_source.input().selection.group >= 0 ? legendHeight : 0);
    return {std::clamp(width() / smallestPlot.width(), 1, static_cast<int>(m_plots.size()) / mostRows),
            std::clamp((height() - pagerHeight) / rowHeight, 1, mostRows)};
}

void PlotGrid::resizeEvent(QResizeEvent* /*event*/) {
    if (room() != m_room) refresh();
}

void PlotGrid::refresh() {
    constexpr int mostInALoneRow = 3;
    const Input& input = m_source.input();
    const int count = input.table && input.selection.target >= 0 ? static_cast<int>(input.selection.inputs.size()) : 0;
    m_room = room();
    m_shown = std::min(count, m_room.width() * m_room.height());
    m_first = std::clamp(m_first, 0, count - m_shown);
    const int rows = m_shown > std::min(m_room.width(), mostInALoneRow) ? m_room.height() : 1;
    const int columns = std::max((m_shown + rows - 1) / rows, 1);
    const bool bare = rows > 1 && input.selection.group < 0;
    for (int i = 0; i < std::ssize(m_plots); ++i) {
        DataPlot* plot = m_plots[i];
        m_grid->removeWidget(plot);
        if (i < m_shown) m_grid->addWidget(plot, i / columns, i % columns);
        i < m_shown ? plot->showColumn(input, input.selection.inputs[m_first + i], bare) : plot->showMessage();
        plot->setVisible(i < m_shown);
    }
    showPlace(count);
    setVisible(count > 0);
}

void PlotGrid::showPlace(int count) {
    for (QWidget* pager : std::initializer_list<QWidget*>{m_earlier, m_place, m_later})
        pager->setVisible(count > m_shown);
    m_earlier->setEnabled(m_first > 0);
    m_later->setEnabled(m_first + m_shown < count);
    const QString noun = m_source.input().isLog() ? "State" : "Input";
    m_place->setText(m_shown == 1
                         ? noun + QString(" %1 of %2").arg(m_first + 1).arg(count)
                         : noun + QString("s %1 to %2 of %3").arg(m_first + 1).arg(m_first + m_shown).arg(count));
}

}  // namespace blockfit
