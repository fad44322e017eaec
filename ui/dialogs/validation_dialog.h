#pragma once

#include "core/inference/validation.h"
#include "core/project/equation.h"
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

/// Repeats an equation's search in folds, and shows each as it ends. It opens on the equation's last validation.
class ValidationDialog : public QDialog {
    Q_OBJECT
public:
    ValidationDialog(QWidget* parent, Equation equation, int threads);

    /// While it runs, this only stops it, so that the folds that have ended are not lost.
    void reject() override;

signals:
    /// With the equation and its newest validation.
    void ended(const Equation& validated);

private:
    [[nodiscard]] QWidget* makeChoices();
    [[nodiscard]] ValidationRequest request() const;
    void showScheme();
    void start();
    void showValidation(const Validation& validation, bool running);
    void showMessage(const QString& message, const char* role);

    Equation m_equation;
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
    Job m_job{this};
};

}  // namespace blockfit
