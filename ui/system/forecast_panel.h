#pragma once

#include "core/inference/trajectories.h"
#include "ui/control/job.h"

#include <QWidget>

class QFormLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QSpinBox;

namespace blockfit {

class PlotStack;

/// The system integrated from any start, to see and to save.
class ForecastPanel : public QWidget {
    Q_OBJECT
public:
    ForecastPanel();

    /// Null while there is none to show.
    void setSystem(std::shared_ptr<const Project> project);

signals:
    /// With a sentence that says what was done.
    void exported(const QString& message);

private:
    QLineEdit* addLine(const QString& label, const QString& name);
    /// What was typed stays for as long as the variables do.
    void showFields();
    /// Throws InputError for a field that holds no number.
    [[nodiscard]] ForecastRequest request() const;
    void compute();
    void save(const QString& path);
    void showNotes(const QString& notes, bool fault);

    std::shared_ptr<const Project> m_project;
    std::shared_ptr<const Trajectory> m_trajectory;
    QFormLayout* m_form;
    QLineEdit* m_from;
    QLineEdit* m_until;
    QSpinBox* m_rows;
    std::vector<std::string> m_names;  ///< Of the states, the velocities and the driving inputs.
    std::vector<QLineEdit*> m_values;
    QLabel* m_notes;
    QPushButton* m_save;
    PlotStack* m_plots;
    Job m_job;
    Job m_saveJob;
};

}  // namespace blockfit
