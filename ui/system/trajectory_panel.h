#pragma once

#include "core/inference/trajectories.h"
#include "ui/control/job.h"

#include <QWidget>

class QComboBox;

namespace blockfit {

class Plot;
class PlotStack;

/// The integrated system over its log, and a phase plot.
class TrajectoryPanel : public QWidget {
public:
    TrajectoryPanel();

    /// Null while there is none to show.
    void setSystem(std::shared_ptr<const Project> project);

private:
    void showPhase();

    std::shared_ptr<const Project> m_project;
    std::shared_ptr<const std::vector<SimulatedRun>> m_runs;
    PlotStack* m_states;
    Plot* m_phase;
    QComboBox* m_up;
    QComboBox* m_across;
    QWidget* m_phaseSide;
    Job m_job;
};

}  // namespace blockfit
