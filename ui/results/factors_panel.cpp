#include "ui/results/factors_panel.h"

#include "core/view/bare_names.h"
#include "ui/results/factor_board.h"
#include "ui/results/fit_panels.h"
#include "ui/results/part_panel.h"
#include "ui/results/steering.h"
#include "ui/results/tree_model.h"
#include "ui/results/tree_view.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QAction>
#include <QSplitter>
#include <QStackedWidget>

namespace blockfit {

FactorsPanel::FactorsPanel(Inspection& inspection, Steering& steering)
    : Panel(inspection), m_root(named(plainLabel({}, "notice"), "Sum")),
      m_convergence(named(paragraph(), "Convergence")),
      m_dimensionless(named(new WrappedLabel("muted"), "Dimensionless groups")), m_whole(new WholePanel(inspection)),
      m_part(new PartPanel(inspection, steering)) {
    auto* board = new FactorBoard(inspection);
    auto* list = new TreeView(inspection);
    auto* views = new QStackedWidget;
    for (QWidget* view : std::initializer_list<QWidget*>{board, list}) {
        view->setContextMenuPolicy(Qt::ActionsContextMenu);
        view->addActions(steering.partActions());
        views->addWidget(view);
    }
    connect(board, &FactorBoard::activated, steering.actions().edit, &QAction::trigger);
    connect(list, &QTreeView::doubleClicked, steering.actions().edit, &QAction::trigger);

    auto* key = new ElidedLabel("muted");
    key->setFont(scaledFont(0.92));
    key->setText("Dots: the rows, with the rest of the formula taken out.   Steps and %: the factor's misfit, which "
                 "falls as its shape is found.");
    QPushButton* asList =
        named(pushButton("List"), "List", "Show the blocks and factors as a list, with their formulas.");
    asList->setCheckable(true);
    connect(asList, &QPushButton::toggled, views, [views, key](bool on) {
        views->setCurrentIndex(on ? 1 : 0);
        key->setHidden(on);
    });
    m_convergence->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    m_convergence->setFixedHeight(2 * fontMetrics().lineSpacing());
    m_convergence->setAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    m_root->setContentsMargins(8, 2, 8, 2);
    m_root->setToolTip(plainTip("The formula is a sum of blocks and a constant. Each block is a product of factors."));
    QBoxLayout* heading = hbox({m_root, {m_convergence, 1}, asList}, 10);
    heading->setContentsMargins(6, 2, 8, 0);
    key->setContentsMargins(8, 0, 8, 0);
    auto* tree = new QWidget;
    tree->setLayout(vbox({heading, {views, 1}, m_dimensionless, key}, 0));

    auto* aside = new QWidget;
    aside->setLayout(vbox({m_whole, m_part}, 0));
    m_part->hide();
    setLayout(vbox({splitter("factorsSplitter", Qt::Horizontal, {{tree, 18}, {aside, 7}})}, 0, 4));
}

void FactorsPanel::refresh() {
    const std::size_t blocks = inspection().outline().childrenOf(-1).size();
    setOptionalText(m_root, blocks == 0
                                ? QString()
                                : fontMetrics().elidedText(toQt(bareNames(*equation().problem).back()), Qt::ElideRight,
                                                           12 * fontMetrics().height()) +
                                      (blocks == 1 ? " = one block" : QString(" = sum of %1 blocks").arg(blocks)));
    m_convergence->setText(inspection().convergenceText());
    QStringList groups;
    if (const Analysis* analysis = inspection().analysis())
        for (const std::string& group : analysis->dimensionless)
            groups << dimensionlessSymbol(static_cast<int>(groups.size())) + " = " + toQt(group);
    m_dimensionless->say(groups.isEmpty() ? QString() : "Dimensionless: " + groups.join(",  "));
    (inspection().current() < 0 ? m_part : m_whole)->hide();
    (inspection().current() < 0 ? m_whole : m_part)->show();
}

}  // namespace blockfit
