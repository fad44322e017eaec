#pragma once

#include "core/inference/predict.h"
#include "ui/control/job.h"

#include <QDialog>

class QComboBox;
class QDoubleSpinBox;
class QLabel;
class QProgressBar;
class QTableView;

namespace blockfit {

class GridModel;
class ReadingPanel;

/// The model's predictions for the rows of another file, to look over and to save.
class PredictDialog : public QDialog {
    Q_OBJECT
public:
    PredictDialog(QWidget* parent, Equation equation, QString path);

signals:
    void exported(const QString& message);

private:
    [[nodiscard]] std::optional<IntervalRequest> interval() const;
    void predictWith(const ReadOptions& options);
    void showPrediction();
    void showFault(const QString& message);
    void save(const QString& path);

    Equation m_equation;
    QString m_path;
    ReadOptions m_options;
    std::shared_ptr<const Table> m_table;
    std::shared_ptr<const Prediction> m_prediction;
    GridModel* m_grid;
    QTableView* m_view;
    ReadingPanel* m_reading;
    QComboBox* m_interval;
    QDoubleSpinBox* m_level;
    QLabel* m_notes;
    QProgressBar* m_progress;
    QPushButton* m_save;
    Job m_job{this};
};

}  // namespace blockfit
