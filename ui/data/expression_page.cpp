#include "ui/data/expression_page.h"
#include "ui/data/knowledge_line.h"

#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_edit.h"

#include <QHeaderView>
#include <QTableWidget>

namespace blockfit {
namespace {

enum RangeColumn { NameColumn, FromColumn, ToColumn };

}  // namespace

ExpressionPage::ExpressionPage(DataSource& source)
    : m_source(source), m_edit(new FormulaEdit("1.2 + 10 sin(2 x1 - x3) - 3 x2^2",
                                               [this](const std::string& text) { return read(text); })),
      m_ranges(named(new QTableWidget(0, 3), "Ranges")), m_notes(paragraph({}, "muted")),
      m_fault(named(paragraph({}, "error"), "Expression fault")) {
    m_fault->hide();
    m_ranges->setHorizontalHeaderLabels({"Variable", "From", "To"});
    m_ranges->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    m_ranges->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
    m_ranges->horizontalHeader()->setHighlightSections(false);
    m_ranges->verticalHeader()->hide();
    m_ranges->setEditTriggers(QAbstractItemView::AllEditTriggers);
    m_ranges->setSelectionMode(QAbstractItemView::SingleSelection);
    QLabel* title = plainLabel("Type an expression");
    title->setFont(scaledFont(1.35, QFont::DemiBold));
    QWidget* sheet =
        card(vbox({title,
                   paragraph("BlockFit treats it as a black box: the search may ask for its value anywhere "
                             "it needs to, but never sees its text.",
                             "muted"),
                   m_edit,
                   plainLabel("Ranges", "title"),
                   {m_ranges, 1},
                   new KnowledgeLine(source, [this] { return submit(); }),
                   m_fault,
                   m_notes},
                  10, 22));
    sheet->setMaximumWidth(860);
    setLayout(hbox({spring, {sheet, 100}, spring}));
    setFocusProxy(m_edit);
    connect(m_edit, &FormulaEdit::submitted, this, &ExpressionPage::discoverAsked);
    connect(&source, &DataSource::changed, this, &ExpressionPage::showInput);
}

bool ExpressionPage::submit() {
    const auto showFailure = [this](const Failure& failure) {
        emit faulted();
        m_edit->showFailure(failure);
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
    m_source.openFormula(m_edit->text(), ranges, showFailure);
    return true;
}

void ExpressionPage::showInput() {
    const Input& input = m_source.input();
    setOptionalText(m_fault, input.formula.empty() ? QString() : input.fault);
    m_notes->setText(input.formula.empty() ? QString() : toQt(input.notes).join('\n'));
    if (input.formula.empty() || (input.formula == m_edit->text() && input.ranges == m_submitted)) return;
    m_edit->setText(toQt(input.formula));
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
