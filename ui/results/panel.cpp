#include "ui/results/panel.h"

#include "ui/plots/plot.h"

#include <utility>

namespace blockfit {

Panel::Panel(Inspection& inspection) : m_inspection(inspection) {
    for (const auto signal : {&Inspection::changed, &Inspection::analysed, &Inspection::selectionChanged})
        connect(&inspection, signal, this, [this] {
            if (isVisible() || std::exchange(m_cleared, false)) refresh();
        });
    connect(&inspection, &Inspection::cleared, this, [this] {
        for (Plot* plot : findChildren<Plot*>()) plot->showMessage();
        m_cleared = true;
    });
}

void Panel::showEvent(QShowEvent* /*event*/) {
    refresh();
}

}  // namespace blockfit
