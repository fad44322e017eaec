#include "ui/widgets/file_dialogs.h"

#include "core/base/atomic_file.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>
#include <QTimer>

namespace blockfit {
namespace {

constexpr const char* lastFolderKey = "lastFolder";
constexpr const char* inputFilesProperty = "inputFiles";

QFileDialog* fileDialog(QWidget* parent, const QString& title, const QString& filter, const PathHandler& onChosen) {
    auto* dialog = new QFileDialog(parent->window(), title, QSettings().value(lastFolderKey).toString(),
                                   filter + ";;All files (*)");
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [onChosen](const QString& path) {
        rememberFolderOf(path);
        onChosen(path);
    });
    return dialog;
}

}  // namespace

void chooseFileToOpen(QWidget* parent, const QString& title, const QString& filter, const PathHandler& onChosen) {
    QFileDialog* dialog = fileDialog(parent, title, filter, onChosen);
    dialog->setFileMode(QFileDialog::ExistingFile);
    present(dialog);
}

void chooseFileToSave(QWidget* parent, const QString& title, const QString& suggestedName,
                      const PathHandler& onChosen) {
    const QString suffix = QFileInfo(suggestedName).suffix();
    QFileDialog* dialog = fileDialog(parent, title, QString("%1 files (*.%1)").arg(suffix), onChosen);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(suffix);
    dialog->selectFile(suggestedName);
    present(dialog);
}

void chooseOutputFile(QWidget* parent, const QString& title, const QString& suggestedName,
                      const PathHandler& onChosen) {
    chooseFileToSave(parent, title, suggestedName, [parent, title, onChosen](const QString& path) {
        std::vector<std::filesystem::path> inputs;
        for (const QWidget* widget = parent; widget != nullptr; widget = widget->parentWidget())
            for (const QString& input : widget->property(inputFilesProperty).toStringList())
                inputs.push_back(toPath(input));
        try {
            checkDestination(toPath(path), inputs);
        } catch (const WriteError& error) {
            // Queued, so that the file dialog has gone.
            QTimer::singleShot(0, parent,
                               [=, message = toQt(error.what())] { showFailedWrite(parent, title, message); });
            return;
        }
        onChosen(path);
    });
}

void rememberFolderOf(const QString& path) {
    QSettings().setValue(lastFolderKey, QFileInfo(path).absolutePath());
}

void markInputFiles(QWidget* widget, const QStringList& paths) {
    widget->setProperty(inputFilesProperty, paths);
}

void showFailedWrite(QWidget* parent, const QString& title, const QString& message) {
    auto* box = new QMessageBox(QMessageBox::Warning, title, message, QMessageBox::Ok, parent->window());
    box->setTextFormat(Qt::PlainText);
    present(box);
}

}  // namespace blockfit
