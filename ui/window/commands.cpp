#include "ui/window/commands.h"

#include "ui/widgets/basics.h"

#include <QAction>

namespace blockfit {

Commands::Commands(QObject* owner)
    : open(makeAction(owner, "&Open…", "CSV, text, Excel or a saved project. You can also drop a file here.",
                      QKeySequence::Open)),
      paste(makeAction(owner, "&Paste Table", "Copy cells in a spreadsheet, with their headings, and paste them.",
                       QKeySequence::Paste)),
      typeExpression(makeAction(owner, "&New Expression",
                                "Type a formula, and watch it being recovered from its values alone.",
                                QKeySequence::New)),
      save(makeAction(owner, "&Save Project", "Save the data, the last search's settings, the models and your edits",
                      QKeySequence::Save)),
      saveAs(makeAction(owner, "Save Project &As…", {}, Qt::CTRL | Qt::SHIFT | Qt::Key_S)),
      exportLatex(makeAction(owner, "Export &LaTeX…", "Save the formula as a snippet, or as a document that compiles",
                             Qt::CTRL | Qt::SHIFT | Qt::Key_L)),
      exportAny(makeAction(owner, "&Export Code or Report…",
                           "Python, C, Fortran, MATLAB, Excel, text, JSON, or a report", Qt::CTRL | Qt::Key_E)),
      exportFigure(makeAction(owner, "Export &Figure or Page…",
                              "A figure for a journal, alone or in a LaTeX page with the equation and its parameters",
                              Qt::CTRL | Qt::SHIFT | Qt::Key_E)),
      predict(makeAction(owner, "&Predict on a File…", "Evaluate the model on the rows of another table",
                         Qt::CTRL | Qt::Key_P)),
      quit(makeAction(owner, "&Quit", {}, Qt::CTRL | Qt::Key_Q)),
      undo(makeAction(owner, "&Undo", "Go back to the model before the last change", QKeySequence::Undo)),
      redo(makeAction(owner, "&Redo", "Make the last change again")),
      copyLatex(makeAction(owner, "Copy &LaTeX", "Copy the formula as a LaTeX equation", Qt::CTRL | Qt::Key_L)),
      copyText(makeAction(owner, "Copy as &Text", "Copy the formula as plain text", Qt::CTRL | Qt::SHIFT | Qt::Key_C)),
      discover(makeAction(owner, "&Discover", "Search for the formula")),
      continueSearch(
          makeAction(owner, "&Continue", "Continue the search from this model", Qt::CTRL | Qt::SHIFT | Qt::Key_R)),
      fitOwn(makeAction(owner, "&Fit Your Own Formula…",
                        "Fit a formula of your own or a named law, with or without a search", Qt::CTRL | Qt::Key_F)),
      validate(makeAction(owner, "&Validate…", "Cross-validate the search, and see how often it finds the same formula",
                          Qt::CTRL | Qt::Key_D)),
      stop(makeAction(owner, "S&top", "Stop now, and keep the best so far", Qt::Key_Escape)),
      settings(makeAction(owner, "&Settings…", {}, Qt::CTRL | Qt::Key_Comma)),
      resetSettings(makeAction(owner, "&Reset All Settings…", {})),
      manual(makeAction(owner, "&Manual", {}, Qt::Key_F1)),
      keys(makeAction(owner, "&Keyboard Shortcuts", {})), pages{
                                                              makeAction(owner, "&Start", {}, Qt::CTRL | Qt::Key_1),
                                                              makeAction(owner, "&Data", {}, Qt::CTRL | Qt::Key_2),
                                                              makeAction(owner, "&Model", {}, Qt::CTRL | Qt::Key_3),
                                                              makeAction(owner, "S&ystem", {}, Qt::CTRL | Qt::Key_4)} {
    const auto asTile = [](QAction* action, const QString& text, const QString& icon) {
        action->setIconText(text);
        action->setIcon(QIcon(":/icons/" + icon + ".svg"));
        action->setIconVisibleInMenu(false);
    };
    asTile(open, "Open a table", "table");
    asTile(paste, "Paste a table", "paste");
    asTile(typeExpression, "Type an expression", "formula");
    exportLatex->setIconText("Export LaTeX…");
    exportAny->setIconText("Code or Report…");
    exportFigure->setIconText("Figure or Page…");
    fitOwn->setIconText("Fit Your Own…");
    validate->setIconText("Validate…");
    predict->setIconText("Predict…");
    settings->setIconText("Settings…");
    undo->setIconText("Undo");
    redo->setIconText("Redo");
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    discover->setShortcuts({Qt::CTRL | Qt::Key_R, Qt::Key_F5});
    quit->setMenuRole(QAction::QuitRole);
}

}  // namespace blockfit
