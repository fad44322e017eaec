#pragma once

#include "ui/results/panel.h"

class QLineEdit;
class QPushButton;
class QSpinBox;
class QTableView;

namespace blockfit {

class GridModel;
class RangeEdit;
class Steering;

/// The formula's numbers with their units, errors and correlations, and the means to change one.
class ParametersPanel : public Panel {
public:
    ParametersPanel(Inspection& inspection, Steering& steering);

private:
    void refresh() override;
    void connectControls(Steering& steering);
    void showCorrelations();
    void showControls();
    [[nodiscard]] const Estimate* selected() const;

    GridModel* m_grid;
    QTableView* m_table;
    GridModel* m_correlationGrid;
    QTableView* m_correlations;
    QLineEdit* m_name;
    QLineEdit* m_value;
    RangeEdit* m_range;
    QSpinBox* m_digits;
    QPushButton* m_rename;
    QPushButton* m_bound;
    QPushButton* m_fix;
    QPushButton* m_round;
    QPushButton* m_free;
    QPushButton* m_share;
    std::shared_ptr<const Estimates> m_estimates = std::make_shared<const Estimates>();
    bool m_refreshing = false;
};

}  // namespace blockfit
