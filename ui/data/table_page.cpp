#include "ui/data/table_page.h"

#include "core/workbench/wording.h"
#include "ui/control/data_source.h"
#include "ui/data/columns_panel.h"
#include "ui/data/preview_grid.h"
#include "ui/data/reading_panel.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QHeaderView>
#include <QScrollArea>
#include <QTableView>

namespace blockfit {
namespace {

QString summaryOf(const Input& input) {
    if (!input.table) return "This could not be read";
    const std::size_t rows = input.table->rows();
    if (!input.problem) return toQt(countText(rows, "row"));
    const std::size_t usable = input.problem->samples.rows();
    QString summary = toQt(countText(usable, "row") + " and " + countText(input.problem->inputs.size(), "input"));
    if (usable < rows) summary += ", with " + toQt(countText(rows - usable, "row")) + " left out";
    if (rows > previewRows) summary += " (the first " + toQt(countText(previewRows, "row")) + " are shown)";
    return summary;
}

}  // namespace

TablePage::TablePage(DataSource& source)
    : m_source(source), m_columns(new ColumnsPanel), m_summary(new ElidedLabel("title")),
      m_fault(paragraph({}, "error")), m_grid(new GridModel), m_preview(gridView(m_grid, "Table preview")),
      m_notes(paragraph()), m_notesArea(scrolling(vbox({m_notes, spring}, 0, 8))),
      m_twoWay(pushButton("Read as Two Inputs and a Value")), m_reading(new ReadingPanel) {
    m_summary->setObjectName("Table summary");
    m_fault->setObjectName("Table fault");
    m_notes->setObjectName("Table notes");
    m_notes->setTextInteractionFlags(Qt::TextSelectableByMouse);
    setRole(m_notesArea, "notice");
    m_preview->verticalHeader()->show();
    QWidget* table = card(vbox({m_summary, m_fault, {m_preview, 1}, m_notesArea, hbox({m_twoWay, spring})}, 8, 13));
    setLayout(hbox({m_columns, {table, 1}, m_reading}));

    connect(&source, &DataSource::changed, this, &TablePage::refresh);
    connect(&source, &DataSource::replaced, m_preview, &QTableView::scrollToTop);
    connect(m_columns, &ColumnsPanel::edited, &source, &DataSource::select);
    connect(m_reading, &ReadingPanel::edited, &source, &DataSource::readAgain);
    connect(m_twoWay, &QPushButton::clicked, this, [this] {
        ReadOptions options = m_source.input().options;
        options.twoWay = true;
        m_source.readAgain(options);
    });
}

void TablePage::refresh() {
    constexpr int mostNoteLines = 7;
    const Input& input = m_source.input();
    m_columns->setInput(input);
    m_reading->setInput(input);
    m_reading->setVisible(input.canBeReadAgain());
    m_twoWay->setVisible(input.table && input.table->mayBeTwoWay);
    m_summary->setText(summaryOf(input));
    setOptionalText(m_fault, input.fault);
    m_grid->setGrid(previewGrid(input));
    fitColumns(m_preview);
    m_notes->setText(toQt(input.notes).join('\n'));
    m_notesArea->setVisible(!input.notes.empty());
    const int lines = std::min(static_cast<int>(input.notes.size()) + 1, mostNoteLines);
    m_notesArea->setFixedHeight(lines * fontMetrics().lineSpacing() + 20);
}

}  // namespace blockfit
