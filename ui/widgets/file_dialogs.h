#pragma once

#include <QStringList>

#include <functional>

class QWidget;

// These return at once, and call back only if a file is chosen. They start in the folder last used.

namespace blockfit {

using PathHandler = std::function<void(const QString& path)>;

inline constexpr const char* tablePatterns = "*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods";

void chooseFileToOpen(QWidget* parent, const QString& title, const QString& filter, const PathHandler& onChosen);
/// A name typed without an extension gets that of `suggestedName`.
void chooseFileToSave(QWidget* parent, const QString& title, const QString& suggestedName, const PathHandler& onChosen);
/// The same for anything but a project. It refuses a file that markInputFiles() has named for `parent` or a widget
/// above it.
void chooseOutputFile(QWidget* parent, const QString& title, const QString& suggestedName, const PathHandler& onChosen);

/// Makes a file's folder the one last used.
void rememberFolderOf(const QString& path);

/// The files that the widget's contents were read from.
void markInputFiles(QWidget* widget, const QStringList& paths);

void showFailedWrite(QWidget* parent, const QString& title, const QString& message);

}  // namespace blockfit
