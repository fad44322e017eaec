#include "ui/results/results_page.h"

#include "ui/results/curves_panel.h"
#include "ui/results/evidence_panel.h"
#include "ui/results/factors_panel.h"
#include "ui/results/fit_panels.h"
#include "ui/results/model_card.h"
#include "ui/results/models_panel.h"
#include "ui/results/notes_panel.h"
#include "ui/results/parameters_panel.h"
#include "ui/results/steering.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QShortcut>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>

#include <utility>

namespace blockfit {
namespace {

QWidget* diagnosticsPanel(Inspection& inspection, QAction* validate) {
    auto* plots = new QStackedWidget;
    plots->addWidget(new ResidualsPanel(inspection));
    plots->addWidget(new EvidencePanel(inspection));
    auto* choice = named(new QComboBox, "Diagnostic");
    choice->addItems({"Residuals", "Separability of the inputs"});
    QObject::connect(choice, &QComboBox::currentIndexChanged, plots, &QStackedWidget::setCurrentIndex);
    auto* right = new QWidget;
    right->setLayout(vbox({hbox({plainLabel("Show"), choice, spring}, 10, 0), {plots, 1}}, 0));
    right->layout()->itemAt(0)->layout()->setContentsMargins(12, 8, 0, 0);
    return splitter("diagnosticsSplitter", Qt::Horizontal, {{new NotesPanel(inspection, validate), 9}, {right, 11}});
}

/// New rows and new searches are met at the tree; or at the curve, if that shows all or has a tolerance's error plot.
void followSearches(QTabWidget* tabs, const Inspection& inspection, QWidget* factors, QWidget* curves) {
    const auto follow = [=, &inspection, origin = std::weak_ptr<const Problem>(), searching = false]() mutable {
        const Session& session = inspection.session();
        const std::shared_ptr<const Problem>& problem = session.equation().problem;
        const bool starts = !std::exchange(searching, session.searching()) && searching;
        if (std::exchange(origin, session.origin()).lock() != session.origin() || starts)
            tabs->setCurrentWidget(inspection.hasOneInput() || (problem && problem->knowledge.tolerance) ? curves
                                                                                                         : factors);
    };
    QObject::connect(&inspection, &Inspection::changed, tabs, follow);
}

}  // namespace

ResultsPage::ResultsPage(Inspection& inspection, Steering& steering, const QList<QAction*>& modelActions,
                         QAction* validate, QAction* figure) {
    auto* model = new ModelCard(inspection, steering.spellingActions());
    auto* tabs = named(new QTabWidget, "Inspector");
    const auto add = [tabs](QWidget* panel, const QString& title, const QString& tip) {
        tabs->setTabToolTip(tabs->addTab(panel, title), tip);
        return panel;
    };
    QWidget* factors =
        add(new FactorsPanel(inspection, steering), "Factors", "The blocks and factors, and how each has converged");
    QWidget* curves = add(new CurvesPanel(inspection, actionButton(figure)), "Curve",
                          "The rows with the model's curve, its band and the residuals");
    add(new ParametersPanel(inspection, steering), "Parameters", "The formula's numbers, with their units and errors");
    add(new ModelsPanel(inspection), "Models", "The other formulas, with their probabilities, errors and curves");
    QWidget* diagnostics = add(diagnosticsPanel(inspection, validate), "Diagnostics",
                               "The reasons for the verdict, the residuals, and the tests of separability");
    followSearches(tabs, inspection, factors, curves);
    connect(model, &ModelCard::reasonsAsked, tabs, [=] { tabs->setCurrentWidget(diagnostics); });

    auto* buttons = new QWidget;
    buttons->setLayout(hbox({}, 6));
    buttons->layout()->setContentsMargins(0, 3, 7, 3);
    for (QAction* action : modelActions) buttons->layout()->addWidget(actionButton(action));
    tabs->setCornerWidget(buttons);
    tabs->tabBar()->setAccessibleName("Inspector views");
    for (const int step : {1, tabs->count() - 1})
        new QShortcut(step == 1 ? QKeySequence::NextChild : QKeySequence::PreviousChild, tabs,
                      [tabs, step] { tabs->setCurrentIndex((tabs->currentIndex() + step) % tabs->count()); });
    setLayout(vbox({model, {card(vbox({tabs}, 0, 1)), 1}}, 6));
}

}  // namespace blockfit
