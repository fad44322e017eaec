#pragma once

#include "ui/results/panel.h"

class QLineEdit;
class QPushButton;
class QSpinBox;
class QTableView;

namespace blockfit {

class GridModel;
class Steering;

/// The formula's numbers with their standard errors, and the means to fix, round or free one.
class ConstantsPanel : public Panel {
public:
    ConstantsPanel(Inspection& inspection, Steering& steering);

private:
    void refresh() override;
    void showControls();
    [[nodiscard]] const ConstantInfo* selected() const;

    GridModel* m_grid;
    QTableView* m_table;
    QLineEdit* m_value;
    QSpinBox* m_digits;
    QPushButton* m_fix;
    QPushButton* m_round;
    QPushButton* m_free;
    std::vector<ConstantInfo> m_constants;
    bool m_refreshing = false;
};

}  // namespace blockfit
