#pragma once

#include "ui/results/panel.h"

class QComboBox;

namespace blockfit {

class Plot;

/// The whole model: its error over the search, and predicted against actual.
class WholePanel : public Panel {
public:
    explicit WholePanel(Inspection& inspection);

private:
    void refresh() override;

    Plot* m_convergence;
    Plot* m_fit;
    Study m_plottedStudy;
    Expression m_plotted;
};

class ResidualsPanel : public Panel {
public:
    explicit ResidualsPanel(Inspection& inspection);

private:
    void refresh() override;

    QComboBox* m_against;
    Plot* m_plot;
};

}  // namespace blockfit
