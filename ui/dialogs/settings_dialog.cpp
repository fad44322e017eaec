#include "ui/dialogs/settings_dialog.h"

#include "ui/data/weight_chooser.h"
#include "ui/dialogs/template_lines.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QSpinBox>

namespace blockfit {
namespace {

std::uint64_t wholeNumber(const QLineEdit* field) {
    bool valid = true;
    const QString text = field->text().trimmed();
    const std::uint64_t value = text.isEmpty() ? 0 : text.toULongLong(&valid);
    if (!valid) throw InputError(field->accessibleName().toStdString() + " must be a whole number, 0 or more.");
    return value;
}

}  // namespace

SettingsDialog::SettingsDialog(QWidget* parent, const SearchOptions& options, const Input& input)
    : QDialog(parent), m_options(options), m_fault(paragraph({}, "error")) {
    setWindowTitle("Search Settings");
    m_fault->setObjectName("Settings fault");
    QDialogButtonBox* buttons = dialogButtons(this, "OK");
    QPushButton* defaults = pushButton("Restore Defaults");
    buttons->addButton(defaults, QDialogButtonBox::ResetRole);
    QLayout* search = searchForm();
    setLayout(vbox({{hbox({{search, 1}, {shapesColumn(), 1}}, 28), 1}, m_fault, buttons}, 12, 18));
    m_fault->hide();
    m_weights->setInput(input);
    showOptions(options);
    connect(defaults, &QPushButton::clicked, this, [this] { showOptions({}); });
    connect(buttons, &QDialogButtonBox::accepted, this, &SettingsDialog::accept);
}

QLayout* SettingsDialog::searchForm() {
    constexpr double aWeek = 7 * 24 * 3600;
    auto* form = new QFormLayout;
    m_seconds =
        addField(form, new QDoubleSpinBox, "Time limit", "The search ends sooner if it finds an exact formula.");
    m_seconds->setRange(0.1, aWeek);
    m_seconds->setDecimals(1);
    m_seconds->setSuffix(" s");
    m_threads = addField(form, new QSpinBox, "Threads", "How many processor cores to use.");
    m_threads->setRange(0, 1024);
    m_threads->setSpecialValueText("Every core");
    m_heldOut = addField(
        form, new QDoubleSpinBox, "Held-out rows",
        "These are kept from the search, to measure the error to expect. If they are fewer than 50, the search sees "
        "every row and repeats itself in folds instead. On a complete grid, the tests of structure read them too. "
        "The final constants are fitted to all rows.");
    m_heldOut->setRange(0, 50);
    m_heldOut->setDecimals(1);
    m_heldOut->setSuffix("%");
    m_seed = addField(form, new QLineEdit, "Seed", "Another seed holds out other rows and takes other random paths.");
    m_evaluations = addField(form, new QLineEdit, "Evaluation limit",
                             "If it ends the search, a seed gives the same model each time on this machine.");
    m_evaluations->setPlaceholderText("None");
    m_engine =
        addField(form, new QComboBox, "Engine", "What models the factors. Automatic tries the cheap ones first.");
    m_engine->addItems({"Automatic", "Closed form", "Simplex evolution", "Genetic programming",
                        "Parse-matrix evolution", "Bee colony programming"});
    m_decompose = named(new QCheckBox("Split into blocks and factors"), "Decompose",
                        "Without this, a tree engine searches the whole function at once, which is far slower.");
    form->addRow(QString(), m_decompose);
    m_weights = addField(form, new WeightChooser, "Row weights", WeightChooser::explanation);
    return vbox({plainLabel("Search", "title"), form, spring});
}

QLayout* SettingsDialog::shapesColumn() {
    constexpr int columns = 4;
    auto* grid = new QGridLayout;
    for (int place = 0; const Op op : allFunctions()) {
        const QString name = toQt(functionName(op));
        m_functions[op] = named(new QCheckBox(name), "Allow " + name);
        grid->addWidget(m_functions[op], place / columns, place % columns);
        ++place;
    }
    m_templates = named(new QPlainTextEdit, "Templates");
    m_templates->setPlaceholderText("x / (k + x)");
    m_templates->setTabChangesFocus(true);
    m_templates->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    m_templates->setMinimumHeight(4 * fontMetrics().height());
    return vbox({plainLabel("Allowed functions", "title"),
                 grid,
                 plainLabel("Your templates", "title"),
                 paragraph("Shapes to try for a factor, one a line. x and y stand for any inputs, and other names for "
                           "constants.",
                           "muted"),
                 {m_templates, 1}});
}

void SettingsDialog::showOptions(const SearchOptions& options) {
    m_seconds->setValue(options.seconds);
    m_threads->setValue(options.threads);
    m_heldOut->setValue(100 * options.heldOutShare);
    m_seed->setText(QString::number(options.seed));
    m_evaluations->setText(options.maxEvaluations == 0 ? QString() : QString::number(options.maxEvaluations));
    m_engine->setCurrentIndex(static_cast<int>(options.engine));
    m_decompose->setChecked(options.decompose);
    for (const auto& [op, box] : m_functions) box->setChecked(options.functions.allows(op));
    m_templates->setPlainText(templatesText(options.templates));
}

SearchOptions SettingsDialog::readOptions() const {
    SearchOptions options = m_options;
    options.seconds = m_seconds->value();
    options.threads = m_threads->value();
    options.heldOutShare = m_heldOut->value() / 100;
    options.seed = wholeNumber(m_seed);
    options.maxEvaluations = wholeNumber(m_evaluations);
    options.engine = static_cast<EngineChoice>(m_engine->currentIndex());
    options.decompose = m_decompose->isChecked();
    for (const auto& [op, box] : m_functions) options.functions.setAllowed(op, box->isChecked());
    options.templates = readTemplates(m_templates->toPlainText());
    if (const std::optional<std::string> problem = options.firstProblem()) throw InputError(*problem);
    return options;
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
