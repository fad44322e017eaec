#include "ui/system/plot_stack.h"

#include "ui/plots/plot.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

namespace blockfit {

PlotStack::PlotStack(QString title) : m_title(std::move(title)), m_column(vbox({}, 0)) {
    auto* page = new QWidget;
    page->setLayout(m_column);
    setWidget(page);
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

void PlotStack::setContents(std::vector<PlotContent> contents) {
    constexpr int leastLines = 10;
    while (m_plots.size() < contents.size()) {
        m_column->addWidget(m_plots.emplace_back(new Plot(m_title)), 1);
        m_plots.back()->setMinimumHeight(leastLines * fontMetrics().height());
    }
    for (std::size_t i = 0; i < m_plots.size(); ++i) {
        const QString subject = i < contents.size() ? toQt(contents[i].y.title) : QString();
        named(m_plots[i], subject.isEmpty() ? m_title : m_title + " of " + subject)->setVisible(i < contents.size());
        m_plots[i]->setContent(i < contents.size() ? std::move(contents[i]) : PlotContent());
    }
}

}  // namespace blockfit
