#include "ui/window/outputs.h"

#include "core/export/export.h"
#include "ui/control/inspection.h"
#include "ui/dialogs/export_dialog.h"
#include "ui/dialogs/figure_dialog.h"
#include "ui/dialogs/predict_dialog.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/window/documents.h"

#include <QApplication>
#include <QClipboard>

namespace blockfit {

Outputs::Outputs(Inspection& inspection, const Documents& documents, QWidget* window)
    : m_inspection(inspection), m_session(inspection.session()), m_documents(documents), m_window(window) {}

void Outputs::copyAs(ExportFormat format, const QString& news) {
    m_copyJob.start(
        [this, project = m_session.project().dynamics ? m_session.project() : Project{{m_session.equation()}}, format,
         news](const Job::Context&) -> Job::Reply {
            return [this, news, text = toQt(exportProject(project, {.format = format}).text)] {
                QApplication::clipboard()->setText(text);
                emit done(news);
            };
        },
        [this](const Failure& failure) { emit failed(failure.message); });
}

void Outputs::exportAs(std::optional<ExportFormat> format) {
    auto* dialog = new ExportDialog(m_window, m_session.project(), m_session.selected(), format, m_documents.stem());
    connect(dialog, &ExportDialog::exported, this, &Outputs::done);
    present(dialog);
}

void Outputs::exportFigure() {
    auto* dialog = new FigureDialog(m_window, m_session.equation(), m_inspection.curveRequest(), m_documents.stem());
    connect(dialog, &FigureDialog::exported, this, &Outputs::done);
    present(dialog);
}

void Outputs::predict() {
    chooseFileToOpen(m_window, "Predict on a File", QString("Tables (%1)").arg(tablePatterns),
                     [this, equation = m_session.equation()](const QString& path) {
                         auto* dialog = new PredictDialog(m_window, equation, path);
                         connect(dialog, &PredictDialog::exported, this, &Outputs::done);
                         present(dialog);
                     });
}

}  // namespace blockfit
