#pragma once

#include "ui/results/panel.h"

class QLabel;
class QTableView;

namespace blockfit {

class GridModel;
class Plot;

/// Every model from short to accurate, the user's own and the rivals, as a plot and a table. A click chooses one.
class FrontPanel : public Panel {
public:
    explicit FrontPanel(Inspection& inspection);

private:
    void refresh() override;
    /// Has the models rounded and measured again, which takes a pass over the rows for each.
    void takeModels();
    void fitRowsOnShow();
    void choose(int index);

    Plot* m_plot;
    GridModel* m_grid;
    QTableView* m_table;
    QLabel* m_others;
    std::vector<Model> m_models;
    std::shared_ptr<const std::vector<Model>> m_rounded;  ///< Of m_models, once they are known.
    bool m_refreshing = false;
    Job m_job;
};

}  // namespace blockfit
