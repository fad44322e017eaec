#include "ui/data/table_page.h"

#include "core/table/exclusions.h"
#include "core/table/recipe_steps.h"
#include "core/view/wording.h"
#include "ui/control/data_source.h"
#include "ui/control/input_goals.h"
#include "ui/data/columns_panel.h"
#include "ui/data/knowledge_line.h"
#include "ui/data/plot_grid.h"
#include "ui/data/preview_grid.h"
#include "ui/data/reading_panel.h"
#include "ui/data/step_dialogs.h"
#include "ui/data/steps_panel.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QHeaderView>
#include <QScrollArea>
#include <QSplitter>
#include <QTableView>

namespace blockfit {
namespace {

QString summaryOf(const Input& input) {
    if (!input.table) return "This could not be read";
    const std::size_t rows = input.table->rows();
    if (!input.problem()) return toQt(countText(rows, "row"));
    const std::size_t usable = (input.isLog() ? input.project->dynamics->series : input.problem())->samples.rows();
    QString summary = toQt(countText(usable, "row"));
    if (input.plan.goal == Goal::Targets) summary += ", " + toQt(countText(input.subjects().size(), "target"));
    summary += " and " + toQt(countText(input.selection.inputs.size(), input.isLog() ? "state" : "input"));
    if (const std::optional<int> group = input.problem()->groupInput())
        summary += " in " + toQt(rangeText(input.problem()->inputs[*group]));
    if (usable < rows) summary += ", with " + toQt(countText(rows - usable, "row")) + " left out";
    if (rows > previewRows) summary += " (the first " + toQt(countText(previewRows, "row")) + " are shown)";
    return summary;
}

bool isListedAsStep(const Note& note, const Input& input) {
    return note.kind == NoteKind::ElapsedTime && std::ranges::any_of(input.steps, [&](const RecipeStep& step) {
               return step.kind == StepKind::Time && step.column == note.column &&
                      step.time == input.table->columns[input.table->findColumn(note.column)].time;
           });
}

}  // namespace

TablePage::TablePage(DataSource& source)
    : m_source(source), m_columns(new ColumnsPanel), m_summary(new ElidedLabel("title")),
      m_fault(paragraph({}, "error")), m_grid(new GridModel), m_preview(gridView(m_grid, "Table preview")),
      m_notes(paragraph()), m_notesArea(scrolling(vbox({m_notes, spring}, 0, 8))),
      m_twoWay(layoutButton("Read as Two Inputs and a Value", &ReadOptions::twoWay)),
      m_transpose(layoutButton("Read Variables Along Rows", &ReadOptions::transposed)),
      m_stack(layoutButton("Stack as Replicates", &ReadOptions::replicates)), m_reading(new ReadingPanel),
      m_exclude(named(pushButton({}), "Exclude rows", "Select rows first, or click a point in a plot.")),
      m_tools(buildTools()), m_question(named(paragraph(), "Date question")), m_questionArea(new QFrame) {
    m_summary->setObjectName("Table summary");
    m_fault->setObjectName("Table fault");
    m_notes->setObjectName("Table notes");
    m_notes->setTextInteractionFlags(Qt::TextSelectableByMouse);
    setRole(m_notesArea, "notice");
    m_preview->verticalHeader()->show();
    m_preview->setSelectionMode(QAbstractItemView::ExtendedSelection);
    // A header that can select columns asks after every row of each, whenever it is painted.
    m_preview->horizontalHeader()->setSelectionModel(new QItemSelectionModel(m_grid, m_preview));
    QBoxLayout* answers = hbox({});
    for (QPushButton*& answer : m_answers) {
        answers->addWidget(answer = pushButton({}));
        connect(answer, &QPushButton::clicked, this, [this, answer] {
            ReadOptions options = m_source.input().options;
            options.dateOrder = static_cast<DateOrder>(answer->property("order").toInt());
            m_source.readAgain(options);
        });
    }
    answers->addStretch();
    m_questionArea->setLayout(vbox({m_question, answers}, 6, 8));
    setRole(m_questionArea, "notice");
    auto* steps = new StepsPanel(source);
    // The notes take their room from the rows, so that the plots stay put when a click excludes a point.
    auto* rows = new QWidget;
    rows->setLayout(
        hbox({{vbox({{m_preview, 1}, m_notesArea, hbox({m_twoWay, m_transpose, m_stack, spring})}, 6), 1}, steps}));
    m_preview->setMinimumHeight(6 * fontMetrics().lineSpacing());
    QLayout* body = vbox({m_fault,
                          m_questionArea,
                          {splitter("dataSplitter", Qt::Vertical, {{new PlotGrid(source), 13}, {rows, 7}}), 1},
                          new KnowledgeLine(source)},
                         6);
    QLayout* top = hbox({{m_summary, 1}, m_tools, steps->reloadButton(), m_reading->button()}, 4);
    setLayout(hbox({m_columns, {card(vbox({top, {hbox({{body, 1}, m_reading}, 12), 1}}, 6, 13)), 1}}));

    connect(m_preview->selectionModel(), &QItemSelectionModel::selectionChanged, this, &TablePage::showChoice);
    connect(m_preview->horizontalHeader(), &QHeaderView::sectionClicked, this,
            [this](int column) { askAboutColumn(window(), m_source, column); });
    connect(&source, &DataSource::replaced, m_preview, &QTableView::clearSelection);
    connect(&source, &DataSource::failed, this,
            [this](const QString& message) { setOptionalText(m_fault, "Nothing was changed. " + message); });
    connect(&source, &DataSource::changed, this, &TablePage::refresh);
    connect(&source, &DataSource::replaced, m_preview, &QTableView::scrollToTop);
    connect(m_columns, &ColumnsPanel::edited, this,
            [this](const Selection& selection, const Plan& plan) { m_source.select(selection, plan); });
    connect(m_columns, &ColumnsPanel::goalChosen, this, [this](Goal goal) {
        m_source.edit("choose what to find", [goal](Input input) { return withGoal(std::move(input), goal); });
    });
    connect(m_reading, &ReadingPanel::edited, &source, &DataSource::readAgain);
}

QPushButton* TablePage::layoutButton(const QString& text, std::optional<bool> ReadOptions::*layout) {
    QPushButton* button = pushButton(text);
    connect(button, &QPushButton::clicked, this, [this, layout] {
        ReadOptions options = m_source.input().options;
        options.*layout = true;
        m_source.readAgain(options);
    });
    return button;
}

QWidget* TablePage::buildTools() {
    QPushButton* derive = named(pushButton("Add Column…"), "Derive a column",
                                "Derive a new column from the others. The file is never changed.");
    QPushButton* filter =
        named(pushButton("Filter Rows…"), "Filter the rows", "Keep only the rows that meet a condition.");
    QPushButton* column = named(pushButton("Edit Column…"), "Edit the column",
                                "Set the name, unit or role of the current column. Clicking a heading does the same.");
    connect(column, &QPushButton::clicked, this,
            [this] { askAboutColumn(window(), m_source, std::max(m_preview->currentIndex().column(), 0)); });
    connect(derive, &QPushButton::clicked, this, [this] { askToDerive(window(), m_source); });
    connect(filter, &QPushButton::clicked, this, [this] { askToFilter(window(), m_source); });
    connect(m_exclude, &QPushButton::clicked, this, [this] {
        const bool excluded = !wouldRestore();
        m_source.edit(excluded ? "exclude rows" : "restore rows", [excluded, rows = chosenRows()](Input input) {
            return withRowsExcluded(std::move(input), rows, excluded);
        });
    });
    auto* tools = new QWidget;
    tools->setLayout(hbox({derive, column, filter, m_exclude}, 4));
    return tools;
}

std::vector<std::uint32_t> TablePage::chosenRows() const {
    std::vector<std::uint32_t> rows;
    for (const QItemSelectionRange& range : m_preview->selectionModel()->selection())
        for (int row = range.top(); row <= range.bottom(); ++row) rows.push_back(row);
    return rows;
}

bool TablePage::wouldRestore() const {
    const QItemSelection chosen = m_preview->selectionModel()->selection();
    const Table* table = m_source.input().table.get();
    return table != nullptr && !chosen.isEmpty() && std::cmp_less(chosen.first().top(), table->rows()) &&
           isExcluded(*table, chosen.first().top());
}

void TablePage::showChoice() {
    m_exclude->setEnabled(!m_preview->selectionModel()->selection().isEmpty());
    m_exclude->setText(wouldRestore() ? "Restore" : "Exclude");
}

void TablePage::showDateQuestion() {
    const std::optional<DateOrderNeeded>& asked = m_source.input().dateQuestion;
    m_questionArea->setVisible(asked.has_value());
    if (!asked) return;
    m_question->setText(toQt(asked->question()) + " Which is it?");
    for (std::size_t i = 0; i < m_answers.size(); ++i) {
        m_answers[i]->setVisible(i < asked->readings().size());
        if (i >= asked->readings().size()) continue;
        m_answers[i]->setText(toQt(asked->readings()[i].example));
        m_answers[i]->setObjectName(m_answers[i]->text());
        m_answers[i]->setProperty("order", static_cast<int>(asked->readings()[i].order));
    }
}

void TablePage::refresh() {
    constexpr int mostNoteLines = 4;
    const Input& input = m_source.input();
    m_columns->setInput(input);
    m_reading->setInput(input);
    m_twoWay->setVisible(input.table && input.table->mayBeTwoWay);
    m_transpose->setVisible(input.table && input.table->mayBeTransposed);
    m_stack->setVisible(input.table && input.table->mayHoldReplicates);
    m_summary->setText(summaryOf(input));
    setOptionalText(m_fault, input.fault);
    m_grid->setGrid(previewGrid(input));
    fitColumns(m_preview);
    m_tools->setVisible(input.table != nullptr);
    showChoice();
    showDateQuestion();
    Notes notes = input.notes;
    std::erase_if(notes, [&](const Note& note) { return isListedAsStep(note, input); });
    m_notes->setText(toQt(notes).join('\n'));
    m_notesArea->setVisible(!notes.empty());
    const int lines = std::min(static_cast<int>(notes.size()) + 1, mostNoteLines);
    m_notesArea->setFixedHeight(lines * fontMetrics().lineSpacing() + 20);
}

}  // namespace blockfit
