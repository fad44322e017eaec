#include "ui/data/expression_page.h"
#include "ui/data/knowledge_line.h"

#include "ui/data/command_form.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_edit.h"

#include <QHeaderView>
#include <QStackedWidget>
#include <QTabBar>
#include <QTableWidget>

namespace blockfit {
namespace {

enum RangeColumn { NameColumn, FromColumn, ToColumn };

}  // namespace

ExpressionPage::ExpressionPage(DataSource& source)
    : m_source(source), m_kinds(named(new QTabBar, "Kind of black box")), m_title(plainLabel()),
      m_about(paragraph({}, "muted")), m_editors(new QStackedWidget),
      m_edit(
          new FormulaEdit("1.2 + 10 sin(2 x1 - x3) - 3 x2^2", [this](const std::string& text) { return read(text); })),
      m_command(new CommandForm), m_ranges(named(new QTableWidget(0, 3), "Ranges")), m_notes(paragraph({}, "muted")),
      m_fault(named(paragraph({}, "error"), "Expression fault")) {
    m_fault->hide();
    m_ranges->setHorizontalHeaderLabels({"Variable", "From", "To"});
    m_ranges->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    m_ranges->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
    m_ranges->horizontalHeader()->setHighlightSections(false);
    m_ranges->verticalHeader()->hide();
    m_ranges->setEditTriggers(QAbstractItemView::AllEditTriggers);
    m_ranges->setSelectionMode(QAbstractItemView::SingleSelection);
    m_kinds->addTab("Expression");
    m_kinds->addTab("Command");
    m_editors->addWidget(m_edit);
    m_editors->addWidget(m_command);
    m_title->setFont(scaledFont(1.35, QFont::DemiBold));
    QWidget* sheet = card(vbox({hbox({m_title, spring, m_kinds}),
                                m_about,
                                m_editors,
                                plainLabel("Ranges", "title"),
                                {m_ranges, 1},
                                new KnowledgeLine(source, [this] { return submit(); }),
                                m_fault,
                                m_notes},
                               10, 22));
    sheet->setMaximumWidth(860);
    setLayout(hbox({spring, {sheet, 100}, spring}));
    showKind();
    connect(m_kinds, &QTabBar::currentChanged, this, &ExpressionPage::showKind);
    connect(m_command, &CommandForm::submitted, this, &ExpressionPage::discoverAsked);
    connect(m_command, &CommandForm::variablesChanged, this, [this](const std::vector<std::string>& names) {
        if (showsCommand()) listVariables(names);
    });
    connect(m_edit, &FormulaEdit::submitted, this, &ExpressionPage::discoverAsked);
    connect(&source, &DataSource::changed, this, &ExpressionPage::showInput);
}

bool ExpressionPage::showsCommand() const {
    return m_kinds->currentIndex() == 1;
}

void ExpressionPage::showKind() {
    m_title->setText(showsCommand() ? "Run a simulator" : "Type an expression");
    m_about->setText(showsCommand() ? "BlockFit runs the program once for each point that it chooses, with no shell, "
                                      "and reads the last line that it prints. Write {name} where a variable goes."
                                    : "BlockFit treats it as a black box: the search may ask for its value anywhere "
                                      "it needs to, but never sees its text.");
    m_editors->setCurrentIndex(m_kinds->currentIndex());
    setFocusProxy(m_editors->currentWidget());
    listVariables(m_variables[m_kinds->currentIndex()]);
}

bool ExpressionPage::submit() {
    const auto showFailure = [this](const Failure& failure) {
        emit faulted();
        showsCommand() ? m_command->showFailure(failure.message) : m_edit->showFailure(failure);
    };
    m_ranges->setCurrentCell(-1, -1);  // takes in a bound that is still being typed
    std::vector<VariableRange> ranges;
    for (int row = 0; row < m_ranges->rowCount(); ++row) {
        const auto text = [&](int column) { return m_ranges->item(row, column)->text().toStdString(); };
        try {
            ranges.push_back({text(NameColumn), parseBound(text(FromColumn)), parseBound(text(ToColumn))});
        } catch (const InputError& error) {
            showFailure({toQt("In the range of " + text(NameColumn) + ": " + error.what())});
            return false;
        }
    }
    m_submitted = ranges;
    if (showsCommand())
        m_source.openCommand(m_command->command(), ranges, m_command->mayRun(), showFailure);
    else
        m_source.openFormula(m_edit->text(), ranges, showFailure);
    return true;
}

void ExpressionPage::showInput() {
    const Input& input = m_source.input();
    setOptionalText(m_fault, input.formula.empty() ? QString() : input.fault);
    m_notes->setText(input.formula.empty() ? QString() : toQt(input.notes).join('\n'));
    if (input.formula.empty()) return;
    m_kinds->setCurrentIndex(input.runs ? 1 : 0);
    const bool isOnShow = input.formula == (input.runs ? m_command->command().line : m_edit->text());
    if (input.runs) m_command->setCommand({input.formula, *input.runs}, input.mayRun);
    if (isOnShow && input.ranges == m_submitted) return;
    if (!input.runs) m_edit->setText(toQt(input.formula));
    m_ranges->setRowCount(0);
    std::vector<std::string> names;
    for (const VariableRange& range : input.ranges) {
        names.push_back(range.name);
        m_bounds[toQt(range.name)] = {exactText(range.min), exactText(range.max)};
    }
    listVariables(names);
}

ShownFormula ExpressionPage::read(const std::string& text) {
    listVariables(typedVariables(text));
    return readWithParameters(text, {}, {});
}

void ExpressionPage::listVariables(const std::vector<std::string>& names) {
    m_variables[m_kinds->currentIndex()] = names;
    rememberRanges();
    m_ranges->setRowCount(static_cast<int>(names.size()));
    for (int row = 0; row < m_ranges->rowCount(); ++row) {
        const QString name = toQt(names[row]);
        const auto& [from, to] = m_bounds.try_emplace(name, "-3", "3").first->second;
        m_ranges->setItem(row, NameColumn, new QTableWidgetItem(name));
        m_ranges->setItem(row, FromColumn, new QTableWidgetItem(from));
        m_ranges->setItem(row, ToColumn, new QTableWidgetItem(to));
        m_ranges->item(row, NameColumn)->setFlags(Qt::ItemIsEnabled);
    }
}

void ExpressionPage::rememberRanges() {
    for (int row = 0; row < m_ranges->rowCount(); ++row)
        m_bounds[m_ranges->item(row, NameColumn)->text()] = {m_ranges->item(row, FromColumn)->text(),
                                                             m_ranges->item(row, ToColumn)->text()};
}

}  // namespace blockfit
