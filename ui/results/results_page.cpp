#include "ui/results/results_page.h"

#include "ui/results/constants_panel.h"
#include "ui/results/diagram.h"
#include "ui/results/evidence_panel.h"
#include "ui/results/fit_panels.h"
#include "ui/results/front_panel.h"
#include "ui/results/model_card.h"
#include "ui/results/notes_panel.h"
#include "ui/results/part_panel.h"
#include "ui/results/steering.h"
#include "ui/results/tree_view.h"
#include "ui/widgets/basics.h"

#include <QAction>
#include <QShortcut>
#include <QSplitter>
#include <QTabBar>
#include <QTabWidget>

namespace blockfit {
namespace {

QWidget* structureCard(Inspection& inspection, Steering& steering) {
    auto* diagram = new Diagram(inspection);
    auto* tree = new TreeView(inspection);
    QBoxLayout* tools = hbox({}, 6, 6);
    for (QAction* action : steering.partActions()) tools->addWidget(actionButton(action));
    auto* hint = new ElidedLabel("muted");
    hint->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    tools->addWidget(hint, 1);
    for (const auto signal : {&Inspection::changed, &Inspection::selectionChanged})
        QObject::connect(&inspection, signal, hint, [&inspection, hint] {
            const bool idle =
                inspection.selection().empty() && inspection.outline().size() > 0 && !inspection.session().searching();
            hint->setText(idle ? "Select a factor to steer it" : "");
        });
    for (QWidget* view : std::initializer_list<QWidget*>{diagram, tree}) {
        view->setContextMenuPolicy(Qt::ActionsContextMenu);
        view->addActions(steering.partActions());
    }
    QObject::connect(diagram, &Diagram::doubleClicked, steering.actions().edit, &QAction::trigger);
    QObject::connect(tree, &QTreeView::doubleClicked, steering.actions().edit, &QAction::trigger);
    QSplitter* views = splitter("structureSplitter", Qt::Vertical, {{diagram, 7}, {tree, 13}});
    views->setCollapsible(0, true);
    return card(vbox({{views, 1}, tools}, 0, 4));
}

QWidget* inspectorCard(Inspection& inspection, Steering& steering, QAction* validate) {
    auto* tabs = named(new QTabWidget, "Inspector");
    const auto add = [tabs](QWidget* panel, const QString& title, const QString& tip) {
        tabs->setTabToolTip(tabs->addTab(panel, title), tip);
    };
    add(new OverviewPanel(inspection), "Overview", "How each factor converged, and how well the model predicts");
    add(new PartPanel(inspection, steering), "Factor", "The selected factor or block on its own");
    add(new FrontPanel(inspection), "Models", "Every model from short to accurate, your own, and the rivals");
    add(new ResidualsPanel(inspection), "Residuals", "What the model misses, against each input");
    add(new ConstantsPanel(inspection, steering), "Constants", "The formula's numbers, with their standard errors");
    add(new EvidencePanel(inspection), "Evidence", "Why the model has this shape");
    add(new NotesPanel(inspection, validate), "Notes",
        "The error, the verdict, outliers, rivals and the validation, in words");
    tabs->tabBar()->setAccessibleName("Inspector views");
    for (const int step : {1, tabs->count() - 1})
        new QShortcut(step == 1 ? QKeySequence::NextChild : QKeySequence::PreviousChild, tabs,
                      [tabs, step] { tabs->setCurrentIndex((tabs->currentIndex() + step) % tabs->count()); });
    return card(vbox({tabs}, 0, 1));
}

}  // namespace

ResultsPage::ResultsPage(Inspection& inspection, Steering& steering, const QList<QAction*>& modelActions,
                         QAction* validate) {
    auto* model = new ModelCard(inspection, modelActions);
    QWidget* structure = structureCard(inspection, steering);
    QSplitter* below = splitter("workbenchSplitter", Qt::Horizontal,
                                {{structure, 18}, {inspectorCard(inspection, steering, validate), 22}});
    setLayout(vbox({splitter("modelSplitter", Qt::Vertical, {{model, 11}, {below, 29}})}));
}

}  // namespace blockfit
