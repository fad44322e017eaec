#pragma once

#include "core/export/export.h"
#include "ui/control/job.h"

#include <QObject>

class QWidget;

namespace blockfit {

class Documents;
class Inspection;
class Session;

/// The ways in which the model in hand leaves the window: the clipboard, exports, figures and predictions.
class Outputs : public QObject {
    Q_OBJECT
public:
    Outputs(Inspection& inspection, const Documents& documents, QWidget* window);

    /// `news` is what done() then says.
    void copyAs(ExportFormat format, const QString& news);
    // Each opens a dialog:
    void exportAs(std::optional<ExportFormat> format = {});
    void exportFigure();
    void predict();

signals:
    void done(const QString& news);
    void failed(const QString& message);

private:
    const Inspection& m_inspection;
    const Session& m_session;
    const Documents& m_documents;
    QWidget* m_window;
    Job m_copyJob;
};

}  // namespace blockfit
