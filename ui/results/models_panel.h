#pragma once

#include "core/inference/compare.h"
#include "ui/results/panel.h"

class QComboBox;
class QLabel;
class QTableView;

namespace blockfit {

class GridModel;
class Plot;

/// Every model in one list, beside their curves and their error against size. A click uses one.
class ModelsPanel : public Panel {
public:
    explicit ModelsPanel(Inspection& inspection);

private:
    /// What takes a pass over the rows for each model.
    struct Measured {
        std::vector<Model> rounded;
        Standings standings;
    };

    void refresh() override;
    void takeModels();
    void offerInputs();
    void showOverlay();
    void fitRowsOnShow();
    void takeSelection();

    Plot* m_front;
    Plot* m_overlay;
    QComboBox* m_against;
    GridModel* m_grid;
    QTableView* m_table;
    QLabel* m_others;
    std::vector<Model> m_models;
    std::vector<std::size_t> m_order;    ///< Of the table: indices of the models.
    std::optional<Measured> m_measured;  ///< Of m_models, once it is known.
    bool m_refreshing = false;
    Job m_job;
};

}  // namespace blockfit
