#pragma once

#include "ui/results/panel.h"

class QLabel;
class QPushButton;
class QTableView;

namespace blockfit {

class FormulaView;
class GridModel;
class Plot;
class Steering;

/// The selected factor or block: its curve over the rows, its convergence, what found it, and its runners-up.
class PartPanel : public Panel {
public:
    PartPanel(Inspection& inspection, Steering& steering);

private:
    void refresh() override;
    [[nodiscard]] QString description(int item) const;
    void showRunnersUp(int item);
    void enableUse();

    QLabel* m_description;
    FormulaView* m_formula;
    QWidget* m_details;
    QLabel* m_invitation;
    Plot* m_curve;
    Plot* m_convergence;
    GridModel* m_runnersUp;
    QTableView* m_table;
    QLabel* m_noRunnersUp;
    QPushButton* m_use;
    std::vector<Expression> m_formulas;
};

}  // namespace blockfit
