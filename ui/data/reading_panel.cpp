#include "ui/data/reading_panel.h"

#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QComboBox>
#include <QLineEdit>
#include <QScrollArea>
#include <QSpinBox>

#include <utility>

namespace blockfit {
namespace {

using Choices = std::vector<std::pair<QString, QVariant>>;

Choices sameAsNamed(const QStringList& names) {
    Choices choices;
    for (const QString& name : names) choices.emplace_back(name, name);
    return choices;
}

QVariant variantOf(const std::string& text) {
    return text.empty() ? QVariant() : toQt(text);
}
template <typename T>
QVariant variantOf(const std::optional<T>& option) {
    return option ? QVariant(static_cast<int>(*option)) : QVariant();
}
template <typename T>
std::optional<T> chosenIn(const QComboBox* box) {
    return box->currentData().isValid() ? std::optional(static_cast<T>(box->currentData().toInt())) : std::nullopt;
}

/// The first entry leaves it to the reader, and says what the reader guessed.
void offer(QComboBox* box, const Choices& choices, const QVariant& asked, const QVariant& used) {
    box->clear();
    box->addItem("Auto");
    for (const auto& [text, value] : choices) box->addItem(text, value);
    if (asked.isValid()) {
        box->setCurrentIndex(box->findData(asked));
    } else if (used.isValid()) {
        const int known = box->findData(used);
        box->setItemText(0, "Auto: " + (known > 0 ? box->itemText(known) : used.toString()));
    }
}

/// Whether the reader failed, was unsure of a guess, or had several tables to choose from.
bool leavesADecision(const Input& input) {
    const Table* table = input.table.get();
    return table == nullptr || !table->warnings.empty() || table->tables.size() > 1 || input.sheets.size() > 1;
}

}  // namespace

ReadingPanel::ReadingPanel()
    : m_button(named(pushButton("How It Was Read", "quiet"), "How It Was Read",
                     "Show or hide the separator, the header row, the missing values and more.")),
      m_form(new QFormLayout) {
    const auto addChoice = [this](const QString& name, const QString& tip) {
        QComboBox* box = addField(m_form, narrowComboBox(), name, tip);
        connect(box, &QComboBox::activated, this, &ReadingPanel::announce);
        return box;
    };
    m_sheet = addChoice("Sheet", "The workbook's sheet to read.");
    m_table = addChoice("Table", "Which of the tables in the file to read.");
    m_encoding = addChoice("Encoding", "Change this if letters in the names look wrong.");
    m_delimiter = addChoice("Separator", "The character between the cells of a line.");
    m_decimalMark = addChoice("Decimal mark", "Point or comma. The other is read as a thousands separator.");
    m_dates = addChoice("Dates", "Whether 01/02/2024 starts with the day or the month. This is never guessed.");
    m_zone = addField(m_form, new QLineEdit, "Time zone",
                      "For times written without a zone, to correct for daylight saving.");
    m_zone->setPlaceholderText("such as Europe/Berlin");
    connect(m_zone, &QLineEdit::editingFinished, this, &ReadingPanel::announce);
    m_skip = addField(m_form, new QSpinBox, "Lines to skip", "Titles and the like, before the names or the data.");
    m_skip->setRange(-1, 1'000'000);
    m_skip->setKeyboardTracking(false);
    m_header = addChoice("Header row", "Whether the first row holds the columns' names.");
    m_units = addChoice("Units row", "Whether the row after the names holds units.");
    m_totals = addChoice("Totals row", "Whether the last row holds totals, and is to be left out.");
    m_twoWay = addChoice("Two-way table", "Whether the names are the values of a second input, and each cell is the "
                                          "value at its row and column.");
    m_transposed = addChoice("Transposed", "Whether each variable runs along a row, with its name in the first cell.");
    m_replicates = addChoice("Replicates", "Whether to stack columns such as Rate 1 and Rate 2 into one.");
    m_missing = addField(m_form, new QLineEdit, "Missing values",
                         "Other codes for a missing value, separated by spaces. Blanks and NA are always missing.");
    m_missing->setPlaceholderText("such as -999");
    connect(m_skip, &QSpinBox::valueChanged, this, &ReadingPanel::announce);
    connect(m_missing, &QLineEdit::editingFinished, this, &ReadingPanel::announce);

    setRole(this, "card");
    setLayout(vbox({scrolling(vbox({plainLabel("How it was read", "title"), m_form, spring}, 10, 12))}, 0, 1));
    setFixedWidth(fontMetrics().horizontalAdvance("Missing values Auto: windows-1252") + 84);
    m_button->setCheckable(true);
    connect(m_button, &QPushButton::toggled, this, &QWidget::setVisible);
    hide();
}

void ReadingPanel::open() {
    m_button->setChecked(true);
}

// It never closes while its table stays, nor opens again for a doubt that the user has seen.
void ReadingPanel::showIfNeeded(const Input& input) {
    const bool isNew = std::exchange(m_source, input.name + input.path) != input.name + input.path;
    const bool inDoubt = input.canBeReadAgain() && (leavesADecision(input) || (isNew && !input.fault.isEmpty()));
    if (isNew || (inDoubt && !m_inDoubt) || !input.canBeReadAgain()) m_button->setChecked(inDoubt);
    m_inDoubt = inDoubt;
    m_button->setVisible(input.canBeReadAgain());
}

void ReadingPanel::setInput(const Input& input) {
    const QSignalBlocker quiet(this);
    const ReadOptions& asked = input.options;
    const ReadOptions used = input.table ? input.table->used : ReadOptions();
    const Choices yesOrNo{{"yes", 1}, {"no", 0}};
    const QStringList encodings{"utf-8",        "utf-16le",     "utf-16be",     "windows-1252", "windows-1250",
                                "windows-1251", "windows-1253", "windows-1254", "windows-1255", "windows-1256",
                                "windows-1257", "iso-8859-15",  "koi8-r",       "macintosh",    "ibm850",
                                "shift_jis",    "gb18030",      "big5",         "euc-kr"};
    offer(m_sheet, sameAsNamed(toQt(input.sheets)), variantOf(asked.sheet), variantOf(used.sheet));
    // A table that was asked for and is not there stays on show, so that the choice can be taken back.
    QStringList tables = input.table ? toQt(input.table->tables) : QStringList();
    if (!asked.table.empty() && !tables.contains(toQt(asked.table))) tables << toQt(asked.table);
    offer(m_table, sameAsNamed(tables), variantOf(asked.table), variantOf(used.table));
    offer(m_encoding, sameAsNamed(encodings), variantOf(asked.encoding), variantOf(used.encoding));
    offer(m_delimiter, {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"spaces", ' '}, {"bar", '|'}},
          variantOf(asked.delimiter), variantOf(used.delimiter));
    offer(m_decimalMark, {{"point", '.'}, {"comma", ','}}, variantOf(asked.decimalMark), variantOf(used.decimalMark));
    offer(m_header, yesOrNo, variantOf(asked.header), variantOf(used.header));
    offer(m_units, yesOrNo, variantOf(asked.unitsRow), variantOf(used.unitsRow));
    offer(m_totals, yesOrNo, variantOf(asked.totalsRow), variantOf(used.totalsRow));
    offer(m_twoWay, yesOrNo, variantOf(asked.twoWay), 0);
    offer(m_transposed, yesOrNo, variantOf(asked.transposed), variantOf(std::optional(used.transposed == true)));
    offer(m_replicates, yesOrNo, variantOf(asked.replicates), variantOf(std::optional(used.replicates == true)));
    m_skip->setSpecialValueText(used.skipLines && !asked.skipLines ? QString("Auto: %1").arg(*used.skipLines) : "Auto");
    m_skip->setValue(asked.skipLines ? static_cast<int>(*asked.skipLines) : -1);
    m_missing->setText(toQt(asked.missing).join(' '));
    offer(m_dates,
          {{"day first", static_cast<int>(DateOrder::DayFirst)},
           {"month first", static_cast<int>(DateOrder::MonthFirst)},
           {"year first", static_cast<int>(DateOrder::YearFirst)}},
          asked.dateOrder == DateOrder::Unknown ? QVariant() : static_cast<int>(asked.dateOrder), {});
    m_zone->setText(toQt(asked.timeZone));
    const bool dated = input.table && std::ranges::count(input.table->columns, ColumnKind::Date, &Column::kind) > 0;
    m_form->setRowVisible(m_dates, dated);
    m_form->setRowVisible(m_zone, dated);
    m_form->setRowVisible(m_sheet, !input.sheets.empty());
    m_form->setRowVisible(m_table, !tables.empty());
    for (QComboBox* ofText : {m_encoding, m_delimiter}) m_form->setRowVisible(ofText, input.sheets.empty());
    m_shown = asked;
    showIfNeeded(input);
}

void ReadingPanel::announce() {
    ReadOptions options{.encoding = m_encoding->currentData().toString().toStdString(),
                        .sheet = m_sheet->currentData().toString().toStdString(),
                        .delimiter = chosenIn<char>(m_delimiter),
                        .decimalMark = chosenIn<char>(m_decimalMark),
                        .header = chosenIn<bool>(m_header),
                        .unitsRow = chosenIn<bool>(m_units),
                        .totalsRow = chosenIn<bool>(m_totals),
                        .twoWay = chosenIn<bool>(m_twoWay),
                        .dateOrder = chosenIn<DateOrder>(m_dates).value_or(DateOrder::Unknown),
                        .timeZone = m_zone->text().trimmed().toStdString(),
                        .transposed = chosenIn<bool>(m_transposed),
                        .replicates = chosenIn<bool>(m_replicates)};
    if (options.sheet == m_shown.sheet) options.table = m_table->currentData().toString().toStdString();
    if (m_skip->value() >= 0) options.skipLines = m_skip->value();
    for (const QString& spelling : m_missing->text().split(' ', Qt::SkipEmptyParts))
        options.missing.push_back(spelling.toStdString());
    if (std::exchange(m_shown, options) != options) emit edited(options);
}

}  // namespace blockfit
