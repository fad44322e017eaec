#include "ui/dialogs/split_dialog.h"

#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QListWidget>

namespace blockfit {

SplitDialog::SplitDialog(QWidget* parent, std::vector<int> variables, const QStringList& names)
    : QDialog(parent), m_variables(std::move(variables)), m_list(named(new QListWidget, "First group")),
      m_kind(named(new QComboBox, "Kind of split")) {
    setWindowTitle("Split a Factor");
    for (const int variable : m_variables)
        (new QListWidgetItem(names[variable], m_list))
            ->setCheckState(variable == m_variables[0] ? Qt::Checked : Qt::Unchecked);
    m_kind->addItems({"Into a product", "Into a sum"});
    QLabel* outcome = paragraph({}, "muted");
    QDialogButtonBox* buttons = dialogButtons(this, "Split");
    setLayout(vbox({plainLabel("Tick the inputs of the first part. The rest form the second."),
                    {m_list, 1},
                    m_kind,
                    outcome,
                    buttons},
                   10, 16));

    const auto describe = [this, names, outcome, confirm = buttons->findChild<QPushButton*>("Split")] {
        const std::vector<int> first = firstGroup();
        std::vector<int> second;
        std::ranges::set_difference(m_variables, first, std::back_inserter(second));
        confirm->setEnabled(!first.empty() && !second.empty());
        outcome->setText(!confirm->isEnabled() ? "Each part needs an input."
                                               : "It becomes f(" + nameList(first, names) +
                                                     (kind() == SplitKind::Sum ? ") + g(" : ") × g(") +
                                                     nameList(second, names) + "), and both are searched for.");
    };
    describe();
    connect(m_list, &QListWidget::itemChanged, this, describe);
    connect(m_kind, &QComboBox::currentIndexChanged, this, describe);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
}

std::vector<int> SplitDialog::firstGroup() const {
    std::vector<int> group;
    for (int row = 0; row < m_list->count(); ++row)
        if (m_list->item(row)->checkState() == Qt::Checked) group.push_back(m_variables[row]);
    return group;
}

SplitKind SplitDialog::kind() const {
    return m_kind->currentIndex() == 0 ? SplitKind::Product : SplitKind::Sum;
}

}  // namespace blockfit
