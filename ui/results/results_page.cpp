#include "ui/results/results_page.h"

#include "ui/results/compare_panel.h"
#include "ui/results/curves_panel.h"
#include "ui/results/diagram.h"
#include "ui/results/evidence_panel.h"
#include "ui/results/fit_panels.h"
#include "ui/results/front_panel.h"
#include "ui/results/model_card.h"
#include "ui/results/notes_panel.h"
#include "ui/results/parameters_panel.h"
#include "ui/results/part_panel.h"
#include "ui/results/steering.h"
#include "ui/results/tree_model.h"
#include "ui/results/tree_view.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QAction>
#include <QMenu>
#include <QShortcut>
#include <QSplitter>
#include <QTabBar>
#include <QTabWidget>
#include <utility>

namespace blockfit {
namespace {

/// What the tree's symbols for dimensionless groups stand for.
QWidget* dimensionlessKey(Inspection& inspection) {
    auto* key = new WrappedLabel("muted");
    key->setObjectName("Dimensionless groups");
    const auto follow = [key, &inspection] {
        QStringList groups;
        if (const Analysis* analysis = inspection.analysis())
            for (const std::string& group : analysis->dimensionless)
                groups << dimensionlessSymbol(static_cast<int>(groups.size())) + " = " + toQt(group);
        key->say(groups.isEmpty() ? QString() : "Dimensionless: " + groups.join(",  "));
    };
    for (const auto signal : {&Inspection::changed, &Inspection::analysed})
        QObject::connect(&inspection, signal, key, follow);
    return key;
}

QPushButton* rewriteButton(const QList<QAction*>& spellings) {
    QPushButton* button =
        named(pushButton("Rewrite"), "Rewrite", "Show the same formula simplified, expanded or factorised.");
    auto* menu = new QMenu(button);
    menu->addActions(spellings);
    button->setMenu(menu);
    button->setProperty("hasMenu", true);
    const auto follow = [button, first = spellings.front()] { button->setEnabled(first->isEnabled()); };
    follow();
    QObject::connect(spellings.front(), &QAction::changed, button, follow);
    return button;
}

QWidget* structureCard(Inspection& inspection, Steering& steering) {
    auto* diagram = new Diagram(inspection);
    auto* tree = new TreeView(inspection);
    QBoxLayout* tools = hbox({}, 6, 6);
    for (QAction* action : steering.partActions()) tools->addWidget(actionButton(action));
    // The diagram has only its root at the top, so its corner is free.
    diagram->setLayout(vbox({}, 0, 6));
    diagram->layout()->addWidget(rewriteButton(steering.spellingActions()));
    diagram->layout()->setAlignment(Qt::AlignTop | Qt::AlignRight);
    auto* hint = new ElidedLabel("muted");
    hint->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    tools->addWidget(hint, 1);
    for (const auto signal : {&Inspection::changed, &Inspection::selectionChanged})
        QObject::connect(&inspection, signal, hint, [&inspection, hint] {
            const bool idle =
                inspection.selection().empty() && inspection.outline().size() > 0 && !inspection.session().searching();
            hint->setText(idle ? "Select a factor" : "");
        });
    for (QWidget* view : std::initializer_list<QWidget*>{diagram, tree}) {
        view->setContextMenuPolicy(Qt::ActionsContextMenu);
        view->addActions(steering.partActions());
    }
    QObject::connect(diagram, &Diagram::doubleClicked, steering.actions().edit, &QAction::trigger);
    QObject::connect(tree, &QTreeView::doubleClicked, steering.actions().edit, &QAction::trigger);
    QSplitter* views = splitter("structureSplitter", Qt::Vertical, {{diagram, 7}, {tree, 13}});
    views->setCollapsible(0, true);
    return card(vbox({{views, 1}, dimensionlessKey(inspection), tools}, 0, 4));
}

/// A search is watched under Overview, and its outcome is met under Curve, unless the user has turned elsewhere.
void followSearches(QTabWidget* tabs, const Session& session, QWidget* curves, QWidget* overview) {
    QObject::connect(&session, &Session::changed, tabs, [=, &session, searching = false]() mutable {
        if (std::exchange(searching, session.searching()) == session.searching()) return;
        if (tabs->currentWidget() == (searching ? curves : overview))
            tabs->setCurrentWidget(searching ? overview : curves);
    });
}

/// Hides the structure, for as long as it is on and the curves are on show.
QPushButton* widenButton(QTabWidget* tabs, QWidget* structure) {
    QPushButton* widen = named(pushButton("Widen"), "Widen", "Give the panels the whole width of the window.");
    widen->setCheckable(true);
    const auto follow = [=] { structure->setHidden(widen->isChecked() && tabs->currentIndex() == 0); };
    QObject::connect(widen, &QPushButton::toggled, structure, follow);
    QObject::connect(tabs, &QTabWidget::currentChanged, widen, follow);
    return widen;
}

QWidget* inspectorCard(Inspection& inspection, Steering& steering, QWidget* structure, QAction* validate,
                       QAction* figure) {
    auto* tabs = named(new QTabWidget, "Inspector");
    const auto add = [tabs](QWidget* panel, const QString& title, const QString& tip) {
        tabs->setTabToolTip(tabs->addTab(panel, title), tip);
    };
    auto* curves = new CurvesPanel(inspection, {widenButton(tabs, structure), actionButton(figure)});
    auto* overview = new OverviewPanel(inspection);
    add(curves, "Curve", "The rows with the model's curve, its band and the residuals");
    add(new ParametersPanel(inspection, steering), "Parameters", "The formula's numbers, with their units and errors");
    add(new FrontPanel(inspection), "Models",
        "Every model from short to accurate, your own, and the likely shapes with their probabilities");
    add(new ComparePanel(inspection), "Compare", "Models overlaid, with their evidence, AICc and validated error");
    add(overview, "Overview", "How each factor converged, and how well the model predicts");
    add(new PartPanel(inspection, steering), "Factor", "The selected factor or block on its own");
    add(new ResidualsPanel(inspection), "Residuals", "What the model misses, against each input");
    add(new EvidencePanel(inspection), "Evidence", "Why the model has this shape");
    add(new NotesPanel(inspection, validate), "Notes",
        "The error, the verdict, outliers, rivals and the validation, in words");
    followSearches(tabs, inspection.session(), curves, overview);
    tabs->tabBar()->setAccessibleName("Inspector views");
    for (const int step : {1, tabs->count() - 1})
        new QShortcut(step == 1 ? QKeySequence::NextChild : QKeySequence::PreviousChild, tabs,
                      [tabs, step] { tabs->setCurrentIndex((tabs->currentIndex() + step) % tabs->count()); });
    return card(vbox({tabs}, 0, 1));
}

}  // namespace

ResultsPage::ResultsPage(Inspection& inspection, Steering& steering, const QList<QAction*>& modelActions,
                         QAction* validate, QAction* figure) {
    auto* model = new ModelCard(inspection, modelActions, steering.spellingActions());
    QWidget* structure = structureCard(inspection, steering);
    QSplitter* below =
        splitter("workbenchSplitter", Qt::Horizontal,
                 {{structure, 17}, {inspectorCard(inspection, steering, structure, validate, figure), 23}});
    setLayout(vbox({splitter("modelSplitter", Qt::Vertical, {{model, 11}, {below, 29}})}));
}

}  // namespace blockfit
