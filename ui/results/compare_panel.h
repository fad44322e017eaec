#pragma once

#include "core/inference/compare.h"
#include "ui/results/panel.h"

class QComboBox;
class QTableView;

namespace blockfit {

class GridModel;
class Plot;

/// The models side by side, by evidence, AICc and validated error, with the chosen ones overlaid on the rows.
class ComparePanel : public Panel {
public:
    explicit ComparePanel(Inspection& inspection);

private:
    void refresh() override;
    void showTable(const Standings& standings);
    void chooseFirstPair();
    void showOverlay();

    Plot* m_plot;
    QComboBox* m_against;
    GridModel* m_grid;
    QTableView* m_table;
    Study m_study;
    std::vector<Model> m_models;
    std::vector<std::size_t> m_order;  ///< Of the table: indices of the models, best first.
    Job m_job;
};

}  // namespace blockfit
