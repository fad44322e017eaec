#pragma once

#include <QList>

class QAction;
class QObject;

namespace blockfit {

/// The window's own actions, with their words and keys. MainWindow says what they do.
struct Commands {
    explicit Commands(QObject* owner);

    QAction* open;
    QAction* paste;
    QAction* typeExpression;
    QAction* save;
    QAction* saveAs;
    QAction* exportLatex;
    QAction* exportAny;
    QAction* exportFigure;
    QAction* predict;
    QAction* quit;
    QAction* undo;
    QAction* redo;
    QAction* copyLatex;
    QAction* copyText;
    QAction* discover;
    QAction* continueSearch;
    QAction* fitOwn;
    QAction* validate;
    QAction* stop;
    QAction* settings;
    QAction* resetSettings;
    QAction* manual;
    QAction* keys;
    QList<QAction*> pages;  ///< Start, Data, Model, and that of a system or of several targets.
};

}  // namespace blockfit
