#pragma once

#include "core/export/set_export.h"
#include "ui/control/job.h"
#include "ui/control/work.h"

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
    /// `stem` is the file name to suggest, without an extension.
    ExportDialog(QWidget* parent, Work work, ExportFormat format, QString stem);

signals:
    /// With a sentence that says what was done.
    void exported(const QString& message);

private:
    [[nodiscard]] ExportOptions options() const;
    /// The member in hand, or all of them.
    [[nodiscard]] ProjectSet subject() const;
    void preview();
    void save(const QString& path);
    void showNotes(const QString& notes, bool fault);

    Work m_work;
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
    Job m_previewJob;
    Job m_saveJob;
};

}  // namespace blockfit
