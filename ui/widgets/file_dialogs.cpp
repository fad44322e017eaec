#include "ui/widgets/file_dialogs.h"

#include "ui/widgets/basics.h"

#include <QFileDialog>
#include <QSettings>

namespace blockfit {
namespace {

constexpr const char* lastFolderKey = "lastFolder";

QFileDialog* fileDialog(QWidget* parent, const QString& title, const QString& filter, const PathHandler& onChosen) {
    auto* dialog = new QFileDialog(parent->window(), title, QSettings().value(lastFolderKey).toString(),
                                   filter + ";;All files (*)");
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [onChosen](const QString& path) {
        QSettings().setValue(lastFolderKey, QFileInfo(path).absolutePath());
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

}  // namespace blockfit
