#pragma once

#include "core/export/export.h"
#include "ui/control/job.h"

#include <QDialog>

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace blockfit {

class CurveChoices;

/// Sets up a figure for a journal, and saves it alone or in a LaTeX page with the equation and its parameters.
class FigureDialog : public QDialog {
    Q_OBJECT
public:
    /// `stem` is the file name to suggest, without an extension.
    FigureDialog(QWidget* parent, Equation equation, CurveRequest request, QString stem);

signals:
    /// With a sentence that says what was done.
    void exported(const QString& message);

private:
    [[nodiscard]] QLayout* makeForm();
    [[nodiscard]] FigureOptions options() const;
    void preview();
    void save(const QString& path);
    void showNotes(const QString& notes, bool fault);

    Equation m_equation;
    CurveRequest m_request;
    QString m_stem;
    CurveChoices* m_choices;
    QComboBox* m_format = nullptr;
    QSpinBox* m_width = nullptr;
    QSpinBox* m_height = nullptr;
    QSpinBox* m_resolution = nullptr;
    QCheckBox* m_residuals = nullptr;
    QLineEdit* m_targetLabel = nullptr;
    std::map<int, QLineEdit*> m_inputLabels;
    QLabel* m_picture;
    QLabel* m_notes;
    std::shared_ptr<const ModelCurves> m_curves;
    Job m_previewJob{this};
    Job m_saveJob{this};
};

}  // namespace blockfit
