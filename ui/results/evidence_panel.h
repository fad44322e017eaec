#pragma once

#include "ui/results/panel.h"

class QLabel;
class QTableView;

namespace blockfit {

class GridModel;
class Plot;

/// Why the model has its shape: how each pair of inputs interacts, and the test's points for a chosen pair.
class EvidencePanel : public Panel {
public:
    explicit EvidencePanel(Inspection& inspection);

private:
    void refresh() override;
    void testOnRows();
    void showMatrix();
    void showPair();

    QLabel* m_sources;
    QWidget* m_details;
    GridModel* m_grid;
    QTableView* m_matrix;
    Plot* m_plot;
    PairTests m_evidence;
    std::vector<int> m_inputs;              ///< Of the grid's rows and columns.
    std::weak_ptr<const Problem> m_tested;  ///< What m_testsOnRows are of, or will be.
    PairTests m_testsOnRows;                ///< For a search that ran no tests of its own.
    Job m_job;
};

}  // namespace blockfit
