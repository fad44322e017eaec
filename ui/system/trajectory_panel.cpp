#include "ui/system/trajectory_panel.h"

#include "core/view/system_plots.h"
#include "ui/plots/plot.h"
#include "ui/system/plot_stack.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>

namespace blockfit {

TrajectoryPanel::TrajectoryPanel()
    : m_states(new PlotStack("Trajectory")), m_phase(new Plot("Phase plot")),
      m_up(named(narrowComboBox(), "Phase plot upwards")), m_across(named(narrowComboBox(), "Phase plot across")),
      m_phaseSide(new QWidget) {
    m_phaseSide->setLayout(
        vbox({{m_phase, 1}, hbox({spring, m_up, plainLabel("against", "muted"), m_across, spring})}, 2));
    setLayout(hbox({{m_states, 8}, {m_phaseSide, 5}}, 8, 4));
    for (QComboBox* axis : {m_up, m_across}) connect(axis, &QComboBox::activated, this, &TrajectoryPanel::showPhase);
}

void TrajectoryPanel::setSystem(std::shared_ptr<const Project> project) {
    m_project = std::move(project);
    m_runs = nullptr;
    m_job.abandon();
    m_states->showMessage({});
    m_phase->showMessage();
    if (!m_project) return;
    QStringList names;
    for (const Variable& variable : systemVariables(*m_project)) names << toQt(variable.name).simplified();
    m_phaseSide->setVisible(names.size() > 1);
    for (int usual = 0; QComboBox * axis : {m_across, m_up}) {
        const auto kept = static_cast<int>(names.indexOf(axis->currentText()));
        axis->clear();
        axis->addItems(names);
        axis->setCurrentIndex(kept >= 0 ? kept : usual);
        ++usual;
    }
    m_job.start(
        [this, system = m_project](const Job::Context&) -> Job::Reply {
            constexpr std::size_t times = 2000;
            const auto runs = std::make_shared<const std::vector<SimulatedRun>>(simulatedRuns(*system, times));
            std::vector<PlotContent> contents;
            contents.reserve(system->equations.size());
            for (std::size_t state = 0; state < system->equations.size(); ++state)
                contents.push_back(trajectoryContent(*system, *runs, state));
            return [this, runs, contents] {
                m_runs = runs;
                m_states->setContents(contents);
                showPhase();
            };
        },
        [this](const Failure& failure) { m_states->showMessage(failure.message); });
}

void TrajectoryPanel::showPhase() {
    if (!m_runs || m_up->count() < 2) return;
    m_phase->compute([project = m_project, runs = m_runs, across = m_across->currentIndex(),
                      up = m_up->currentIndex()] { return phaseContent(*project, *runs, across, up); });
}

}  // namespace blockfit
