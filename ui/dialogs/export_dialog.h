#pragma once

#include "core/export/export.h"
#include "ui/control/job.h"

#include <QDialog>

class QCheckBox;
class QLabel;
class QListWidget;
class QPlainTextEdit;
class QSpinBox;

namespace blockfit {

/// Shows the model, or the whole system, in any format as it will be written, to copy or to save.
class ExportDialog : public QDialog {
    Q_OBJECT
public:
    /// With no `format`, it starts at the last one used other than LaTeX. Each format starts with the choices last made
    /// for it. `stem` is the file name to suggest, without an extension.
    ExportDialog(QWidget* parent, Project project, std::size_t selected, std::optional<ExportFormat> format,
                 QString stem);

signals:
    /// With a sentence that says what was done.
    void exported(const QString& message);

private:
    [[nodiscard]] ExportOptions options() const;
    /// The selected equation, or all of them.
    [[nodiscard]] Project subject() const;
    void preview();
    void save(const QString& path);
    void showNotes(const QString& notes, bool fault);

    Project m_project;
    std::size_t m_selected;
    QString m_stem;
    QListWidget* m_formats;
    QSpinBox* m_digits;
    QCheckBox* m_document;
    QCheckBox* m_byBlocks;
    QCheckBox* m_symbolic;
    QCheckBox* m_allTargets;
    QPlainTextEdit* m_preview;
    QLabel* m_notes;
    QPushButton* m_copy;
    QString m_text;
    Job m_previewJob{this};
    Job m_saveJob{this};
};

}  // namespace blockfit
