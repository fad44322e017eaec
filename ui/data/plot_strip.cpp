#include "ui/data/plot_strip.h"

#include "ui/control/data_source.h"
#include "ui/data/data_plot.h"
#include "ui/widgets/basics.h"

#include <QPushButton>

#include <algorithm>

namespace blockfit {

PlotStrip::PlotStrip(DataSource& source)
    : m_source(source), m_earlier(named(pushButton("‹ Previous", "quiet"), "Earlier inputs")),
      m_later(named(pushButton("Next ›", "quiet"), "Later inputs")),
      m_place(named(plainLabel({}, "muted"), "Inputs plotted")) {
    QBoxLayout* plots = hbox({}, 0);
    for (DataPlot*& plot : m_plots) {
        plots->addWidget(plot = new DataPlot, 1);
        connect(plot, &DataPlot::rowClicked, this, [this](std::uint32_t row) {
            const bool excluded = !m_source.input().table->isSetAside(row);
            m_source.edit(excluded ? "exclude a row" : "restore a row", [row, excluded](Input input) {
                return withRowsExcluded(std::move(input), std::array{row}, excluded);
            });
        });
    }
    setLayout(vbox({{plots, 1}, hbox({spring, m_earlier, m_place, m_later, spring}, 8)}, 0));
    const auto turn = [this](int pages) {
        m_first += pages * room();
        refresh();
    };
    connect(m_earlier, &QPushButton::clicked, this, [turn] { turn(-1); });
    connect(m_later, &QPushButton::clicked, this, [turn] { turn(1); });
    connect(&source, &DataSource::replaced, this, [this] { m_first = 0; });
    connect(&source, &DataSource::changed, this, &PlotStrip::refresh);
}

int PlotStrip::room() const {
    constexpr int narrowestPlot = 270;
    return std::clamp(width() / narrowestPlot, 1, static_cast<int>(m_plots.size()));
}

void PlotStrip::resizeEvent(QResizeEvent* /*event*/) {
    if (room() != m_room) refresh();
}

void PlotStrip::refresh() {
    const Input& input = m_source.input();
    const int count = input.table && input.selection.target >= 0 ? static_cast<int>(input.selection.inputs.size()) : 0;
    m_room = room();
    m_first = std::clamp(m_first, 0, std::max(count - m_room, 0));
    const int shown = std::min(count, m_room);
    for (int i = 0; i < std::ssize(m_plots); ++i) {
        i < shown ? m_plots[i]->showColumn(input, input.selection.inputs[m_first + i]) : m_plots[i]->showMessage();
        m_plots[i]->setVisible(i < shown);
    }
    for (QWidget* pager : std::initializer_list<QWidget*>{m_earlier, m_place, m_later})
        pager->setVisible(count > shown);
    m_earlier->setEnabled(m_first > 0);
    m_later->setEnabled(m_first + shown < count);
    const QString noun = input.isLog() ? "State" : "Input";
    m_place->setText(shown == 1 ? noun + QString(" %1 of %2").arg(m_first + 1).arg(count)
                                : noun + QString("s %1 to %2 of %3").arg(m_first + 1).arg(m_first + shown).arg(count));
    setVisible(count > 0);
}

}  // namespace blockfit
