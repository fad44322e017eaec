#pragma once

#include "ui/results/panel.h"

class QTableView;

namespace blockfit {

class GridModel;
class Plot;

/// Every model from short to accurate, and the user's own, as a plot and a table. A click chooses one.
class FrontPanel : public Panel {
public:
    explicit FrontPanel(Inspection& inspection);

private:
    void refresh() override;
    void choose(int index);

    Plot* m_plot;
    GridModel* m_grid;
    QTableView* m_table;
    std::shared_ptr<const std::vector<Model>> m_models;
    bool m_refreshing = false;
};

}  // namespace blockfit
