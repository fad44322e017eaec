#include "ui/dialogs/settings_dialog.h"

#include "core/workbench/option_table.h"
#include "ui/data/weight_chooser.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QDialogButtonBox>
#include <QFormLayout>

namespace blockfit {

SettingsDialog::SettingsDialog(QWidget* parent, const SearchOptions& options, const Input& input)
    : QDialog(parent), m_options(options), m_fault(paragraph({}, "error")) {
    setWindowTitle("Search Settings");
    m_fault->setObjectName("Settings fault");
    QDialogButtonBox* buttons = dialogButtons(this, "OK");
    QPushButton* defaults = pushButton("Restore Defaults");
    buttons->addButton(defaults, QDialogButtonBox::ResetRole);
    auto* form = new QFormLayout;
    QBoxLayout* lists = vbox({});
    for (const Option& option : searchSection().options) m_editors.push_back(addOptionEditor(option, form, lists));
    m_weights = addField(form, new WeightChooser, "Row weights", WeightChooser::explanation);
    QLayout* search =
        vbox({plainLabel("Search", "title"), form, spring,
              paragraph("These settings are remembered for other tables, except for the row weights.", "muted")});
    setLayout(vbox({{hbox({{search, 1}, {lists, 1}}, 28), 1}, m_fault, buttons}, 12, 18));
    m_fault->hide();
    m_weights->setInput(input);
    showOptions(options);
    connect(defaults, &QPushButton::clicked, this, [this] { showOptions({}); });
    connect(buttons, &QDialogButtonBox::accepted, this, &SettingsDialog::accept);
}

void SettingsDialog::showOptions(const SearchOptions& options) {
    for (const OptionEditor& editor : m_editors) editor.show(editor.option->field.values(options));
}

SearchOptions SettingsDialog::readOptions() const {
    CallSettings asked;
    for (const OptionEditor& editor : m_editors) editor.applyTo(asked);
    if (const std::optional<std::string> problem = asked.search.firstProblem()) throw InputError(*problem);
    return asked.search;
}

Selection SettingsDialog::selection() const {
    return m_weights->selection();
}

void SettingsDialog::accept() {
    try {
        m_options = readOptions();
        QDialog::accept();
    } catch (const InputError& error) {
        setOptionalText(m_fault, toQt(error.what()));
    }
}

}  // namespace blockfit
