#pragma once

#include "core/project/project.h"
#include "ui/control/job.h"

#include <QDialog>

class QComboBox;
class QDoubleSpinBox;
class QLabel;
class QProgressBar;
class QSpinBox;
class QTableView;

namespace blockfit {

class GridModel;

/// Repeats a project's search in folds, and shows each as it ends. It opens on the project's last validation.
class ValidationDialog : public QDialog {
    Q_OBJECT
public:
    ValidationDialog(QWidget* parent, Project project, int threads);

    /// While it runs, this only stops it, so that the folds that have ended are not lost.
    void reject() override;

signals:
    /// With the project and its newest validation.
    void ended(const Project& validated);

private:
    [[nodiscard]] QWidget* makeChoices();
    [[nodiscard]] ValidationRequest request() const;
    void showScheme();
    void start();
    void showValidation(const Validation& validation, bool running);
    void showMessage(const QString& message, const char* role);

    Project m_project;
    int m_threads;
    QComboBox* m_scheme;
    QComboBox* m_column;
    QSpinBox* m_folds;
    QSpinBox* m_last;
    QDoubleSpinBox* m_seconds;
    GridModel* m_grid;
    QTableView* m_view;
    QProgressBar* m_progress;
    QLabel* m_outcome;
    Job m_job;
};

}  // namespace blockfit
