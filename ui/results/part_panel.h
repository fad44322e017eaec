#pragma once

#include "core/steering/steer.h"
#include "ui/results/panel.h"

class QLabel;
class QPushButton;
class QTableView;

namespace blockfit {

class GridModel;
class Plot;
class Steering;

/// The selected factor or block: its curve over the rows, its runners-up with theirs, and what can be done to it.
class PartPanel : public Panel {
public:
    PartPanel(Inspection& inspection, Steering& steering);

protected:
    void changeEvent(QEvent* event) override;

private:
    struct Subject {
        Study study;
        Draft draft;
        Part part;
        QString title;
        std::vector<Expression> runnersUp;

        bool operator==(const Subject&) const = default;
    };

    void refresh() override;
    [[nodiscard]] QString description(int item) const;
    void showTrials(Subject subject, std::vector<FactorTrial> trials);
    void showCurves();
    void enableUse();

    QLabel* m_title;
    QLabel* m_description;
    Plot* m_curve;
    GridModel* m_runnersUp;
    QTableView* m_table;
    QPushButton* m_use;
    Subject m_asked;
    Subject m_shown;
    std::vector<FactorTrial> m_trials;  ///< Of m_shown.
    Job m_job;
};

}  // namespace blockfit
