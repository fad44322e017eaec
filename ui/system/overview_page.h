#pragma once

#include "core/project/project.h"

#include <QWidget>

class QLabel;
class QTabWidget;
class QTableView;

namespace blockfit {

class EquationDelegate;
class ForecastPanel;
class GridModel;
class PlotStack;
class Session;
class TrajectoryPanel;

/// Several targets or a system as a whole: a row for each formula as it stands, the verdict, and the plots.
class OverviewPage : public QWidget {
    Q_OBJECT
public:
    /// `actions` get a button each beneath the formulas.
    OverviewPage(Session& session, const QList<QAction*>& actions);

signals:
    /// For the selected equation.
    void steeringAsked();
    void exported(const QString& message);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void refresh();
    void showFormulas(const Project& project);
    void fitRows();
    void showVerdict(const Project& project);
    void showPlots(const Project& project);

    Session& m_session;
    GridModel* m_grid;
    QTableView* m_formulas;
    EquationDelegate* m_delegate;
    QLabel* m_verdict;
    QLabel* m_grounds;
    QWidget* m_verdictSide;
    QTabWidget* m_tabs;
    TrajectoryPanel* m_trajectory;
    ForecastPanel* m_forecast;
    PlotStack* m_progress;
    std::shared_ptr<const Project> m_plotted;  ///< The system that the first two tabs show.
    int m_firstEquationRow = 0;                ///< Those before it only say what the velocities are.
    bool m_refreshing = false;
};

}  // namespace blockfit
