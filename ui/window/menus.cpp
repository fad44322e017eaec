#include "ui/window/menus.h"

#include "ui/results/steering.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/window/commands.h"
#include "ui/window/documents.h"

#include <QActionGroup>
#include <QDir>
#include <QMainWindow>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>

namespace blockfit {
namespace {

constexpr const char* appearanceKey = "appearance";

/// With a line between the groups.
void addGroups(QMenu* menu, std::initializer_list<QList<QAction*>> groups) {
    for (const QList<QAction*>& group : groups) {
        if (!menu->isEmpty()) menu->addSeparator();
        menu->addActions(group);
    }
}

QAction* recentMenu(QWidget* parent, const Openers& openers) {
    auto* menu = new QMenu("Open &Recent", parent);
    QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, openers] {
        menu->clear();
        for (const QString& path : Documents::recentFiles())
            menu->addAction(withoutShortcut(QDir::toNativeSeparators(path)), menu,
                            [openers, path] { openers.file(path); });
        if (menu->isEmpty()) menu->addAction("Nothing yet")->setEnabled(false);
    });
    return menu->menuAction();
}

QAction* examplesMenu(QWidget* parent, const Openers& openers) {
    auto* menu = new QMenu("Open E&xample", parent);
    for (const Example& example : examples())
        menu->addAction(withoutShortcut(toQt(example.title)), menu, [openers, &example] { openers.example(example); });
    return menu->menuAction();
}

QList<QAction*> appearanceActions(QMenu* menu) {
    auto* group = new QActionGroup(menu);
    for (const char* text : {"&Follow the Desktop", "&Light", "Dar&k"}) {
        const auto choice = static_cast<int>(group->actions().size());
        QAction* action = group->addAction(makeAction(group, text, {}));
        action->setCheckable(true);
        QObject::connect(menu, &QMenu::aboutToShow, action,
                         [action, choice] { action->setChecked(QSettings().value(appearanceKey).toInt() == choice); });
        QObject::connect(action, &QAction::triggered, [choice] {
            QSettings().setValue(appearanceKey, choice);
            applySavedAppearance();
        });
    }
    return group->actions();
}

QAction* aboutAction(QWidget* window) {
    QAction* action = makeAction(window, "&About BlockFit", {});
    QObject::connect(action, &QAction::triggered, window, [window] {
        auto* box = new QMessageBox(QMessageBox::NoIcon, "About BlockFit",
                                    "<h3>BlockFit " BLOCKFIT_VERSION "</h3><p>Finds the formula behind a table.</p>"
                                    "<p>Built with Qt " QT_VERSION_STR ".</p>",
                                    QMessageBox::Close, window);
        box->setIconPixmap(QIcon(":/icons/blockfit.svg").pixmap(56));
        present(box);
    });
    return action;
}

}  // namespace

void addMenus(QMainWindow* window, const Commands& commands, const Steering& steering, const Openers& openers) {
    QMenuBar* bar = window->menuBar();
    addGroups(bar->addMenu("&File"),
              {{commands.typeExpression, commands.open, recentMenu(bar, openers), examplesMenu(bar, openers)},
               {commands.save, commands.saveAs},
               {commands.exportFigure, commands.exportLatex, commands.exportAny, commands.predict},
               {commands.quit}});
    addGroups(bar->addMenu("&Edit"), {{commands.undo, commands.redo},
                                      {commands.copyLatex, commands.copyText, commands.paste},
                                      {commands.resetSettings}});
    addGroups(bar->addMenu("&Search"),
              {{commands.discover, commands.continueSearch, commands.stop}, {commands.validate}, {commands.settings}});
    addGroups(bar->addMenu("&Model"), {steering.partActions(), steering.spellingActions(), {commands.fitOwn}});
    QMenu* view = bar->addMenu("&View");
    addGroups(view, {commands.pages, appearanceActions(view)});
    addGroups(bar->addMenu("&Help"), {{commands.manual, commands.keys}, {aboutAction(window)}});
}

void applySavedAppearance() {
    applyAppearance(static_cast<Appearance>(std::clamp(QSettings().value(appearanceKey).toInt(), 0, 2)));
}

}  // namespace blockfit
