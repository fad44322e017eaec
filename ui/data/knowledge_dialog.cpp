#include "ui/data/knowledge_dialog.h"

#include "core/base/phrases.h"
#include "core/laws/law.h"
#include "core/project/project_file.h"
#include "core/workbench/workbench.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QHeaderView>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPointer>
#include <QPushButton>
#include <QRegularExpression>
#include <QSpinBox>
#include <QTabWidget>
#include <QTableWidget>

#include <array>
#include <set>

namespace blockfit {
namespace {

constexpr std::array trendLists = {&Knowledge::increasing, &Knowledge::decreasing, &Knowledge::required};

std::vector<std::string> piecesOf(const QString& text, const char* marks) {
    std::vector<std::string> pieces;
    for (const QString& piece : text.split(QRegularExpression(marks)))
        if (!piece.trimmed().isEmpty()) pieces.push_back(piece.trimmed().toStdString());
    return pieces;
}

/// The inputs that some names mean. One that is no longer an input is dropped.
std::set<int> inputsCalled(const Problem& problem, std::span<const std::string> names) {
    std::set<int> inputs;
    for (const std::string& name : names) {
        try {
            inputs.insert(problem.inputCalled(name));
        } catch (const InputError&) {
            continue;
        }
    }
    return inputs;
}

}  // namespace

KnowledgeDialog::KnowledgeDialog(QWidget* parent, DataSource& source, std::size_t equation)
    : QDialog(parent), m_source(source), m_equation(equation), m_problem(source.input().plainProblem(equation)),
      m_ownLaws(source.input().knowledgeOf(equation).ownLaws), m_tabs(new QTabWidget) {
    const Knowledge known = source.input().knowledgeOf(equation);
    setWindowTitle(!source.input().plain->isSingle()
                       ? "What You Know About " + toQt(m_problem->target.name).simplified()
                       : "What You Know");
    startTab("Constraints");
    addTrends(known);
    addLimits(known);
    // The search of a system takes only constraints.
    if (!source.input().isLog()) {
        startTab("Formulas");
        addFormulas(known);
        addOwnLaws();
        startTab("Parameters and errors");
        addParameters(known);
        startTab("Tolerance and limits");
        addTolerance(known);
    }
    QDialogButtonBox* buttons = dialogButtons(this, "OK");
    setLayout(vbox(
        {paragraph("All of this is optional. The next search respects it, or says what it could not meet.", "muted"),
         {m_tabs, 1},
         buttons},
        8, 16));
    resize(600, 470);
    connect(buttons, &QDialogButtonBox::accepted, this, &KnowledgeDialog::submit);
}

void KnowledgeDialog::startTab(const QString& title) {
    auto* page = new QWidget;
    page->setLayout(m_form = new QFormLayout);
    m_form->setContentsMargins(0, 12, 0, 0);
    m_form->setSpacing(10);
    m_tabs->addTab(page, title);
}

void KnowledgeDialog::add(const QString& label, QWidget* widget, const std::function<void(Knowledge&)>& read,
                          QLayout* around) {
    QLabel* message = named(paragraph({}, "error"), "Knowledge message");
    message->hide();
    QLayout* cell = vbox({around != nullptr ? LayoutItem(around) : LayoutItem(widget), message}, 4);
    label.isEmpty() ? m_form->addRow(cell) : m_form->addRow(label, cell);
    m_fields.push_back({widget, message, m_tabs->count() - 1, read});
}

void KnowledgeDialog::addLine(const QString& name, const QString& text, const QString& hint,
                              const std::function<void(Knowledge&, const std::string&)>& read) {
    QLineEdit* line = named(new QLineEdit(text), name);
    line->setPlaceholderText(hint);
    add(name, line, [line, read](Knowledge& known) {
        if (!line->text().trimmed().isEmpty()) read(known, line->text().trimmed().toStdString());
    });
}

void KnowledgeDialog::addTrends(const Knowledge& known) {
    // The groups' input is the last, and has no trend.
    const int inputs = m_problem->groupInput().value_or(static_cast<int>(m_problem->inputs.size()));
    QTableWidget* table = named(new QTableWidget(inputs, 4), "Trends");
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
    table->horizontalHeader()->setHighlightSections(false);
    table->verticalHeader()->hide();
    table->setShowGrid(false);
    table->setTabKeyNavigation(false);
    table->setSelectionMode(QAbstractItemView::NoSelection);
    table->setHorizontalHeaderLabels({"Input", "Increasing", "Decreasing", "Required"});
    for (int row = 0; row < inputs; ++row) {
        table->setItem(row, 0, new QTableWidgetItem(toQt(m_problem->inputs[row].name).simplified()));
        table->item(row, 0)->setFlags(Qt::ItemIsEnabled);
    }
    for (int column = 1; const auto list : trendLists) {
        const std::set<int> ticked = inputsCalled(*m_problem, known.*list);
        for (int row = 0; row < inputs; ++row) {
            table->setItem(row, column, new QTableWidgetItem);
            table->item(row, column)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
            table->item(row, column)->setCheckState(ticked.contains(row) ? Qt::Checked : Qt::Unchecked);
        }
        ++column;
    }
    connect(table, &QTableWidget::itemChanged, this, [table](const QTableWidgetItem* item) {
        if (item->column() < 3 && item->checkState() == Qt::Checked)
            table->item(item->row(), 3 - item->column())->setCheckState(Qt::Unchecked);
    });
    add({}, table, [this, table](Knowledge& next) {
        for (int row = 0; row < table->rowCount(); ++row)
            for (int column = 1; const auto list : trendLists)
                if (table->item(row, column++)->checkState() == Qt::Checked)
                    (next.*list).push_back(m_problem->inputs[row].name);
    });
}

void KnowledgeDialog::addLimits(const Knowledge& known) {
    addLine("Range of values", known.target == ValueRange() ? QString() : toQt(valueRangeText(known.target)),
            "such as 0:1, or 0: for never negative",
            [](Knowledge& next, const std::string& text) { next.target = parseValueRange(text); });
    QSpinBox* size = named(new QSpinBox, "Maximum size", "The most inputs, functions and constants in the formula.");
    size->setRange(0, std::max(known.largestSize, 999));
    size->setSpecialValueText("No limit");
    size->setValue(known.largestSize);
    add("Maximum size", size, [size](Knowledge& next) { next.largestSize = size->value(); });
    const auto addSwitch = [&](const QString& name, const QString& meaning, bool Knowledge::*flag) {
        QCheckBox* box = named(new QCheckBox(meaning), name);
        box->setChecked(known.*flag);
        add(name, box, [box, flag](Knowledge& next) { next.*flag = box->isChecked(); });
    };
    addSwitch("No poles", "The formula is finite over the inputs' ranges", &Knowledge::noPoles);
    addSwitch("Consistent units", "No constant has a dimension", &Knowledge::consistentUnits);
}

void KnowledgeDialog::addFormulas(const Knowledge& known) {
    constexpr std::size_t mostListed = 12;
    m_form->addRow(paragraph(toQt("The inputs are " + shortListText(m_problem->symbols(), mostListed) + "."), "muted"));
    addLine("Partial formula", toQt(known.partial), "with unknown functions, as in m*g*h + f(v)",
            [](Knowledge& next, const std::string& text) { next.partial = text; });
    QPlainTextEdit* guesses = named(new QPlainTextEdit(toQt(known.guesses).join('\n')), "Guesses");
    guesses->setPlaceholderText("One on each line");
    guesses->setTabChangesFocus(true);
    QPushButton* fromFile = pushButton("Add from a Project…");
    connect(fromFile, &QPushButton::clicked, this,
            [this, guesses, field = m_fields.size()] { startFromProject(guesses, field); });
    add(
        "Starting formulas", guesses,
        [guesses](Knowledge& next) { next.guesses = piecesOf(guesses->toPlainText(), "\n"); },
        vbox({guesses, hbox({fromFile, spring})}, 6));
}

void KnowledgeDialog::startFromProject(QPlainTextEdit* guesses, std::size_t field) {
    chooseFileToOpen(this, "Start from a Project", "Projects (*.blockfit)", [=, this](const QString& path) {
        m_job.start(
            [this, guesses, field, path, problem = m_problem](const Job::Context&) -> Job::Reply {
                return [this, guesses, field, found = guessesFrom(openEquation(toPath(path)), *problem)] {
                    showMistake(field, found.empty() ? "That project has no formula that uses an input." : "");
                    for (const std::string& guess : found) guesses->appendPlainText(toQt(guess));
                };
            },
            [this, field](const Failure& failure) { showMistake(field, failure.message); });
    });
}

void KnowledgeDialog::addOwnLaws() {
    QLabel* state = named(new ElidedLabel, "Own laws");
    QPushButton* choose = pushButton("Choose a File…");
    QPushButton* forget = pushButton("Remove", "quiet");
    const auto keep = [=, this](const std::string& laws, const QString& name) {
        m_ownLaws = laws;
        state->setText(laws.empty() ? "Only the built-in catalogue" : name);
        forget->setVisible(!laws.empty());
    };
    const std::size_t field = m_fields.size();
    add(
        "Your own laws", choose, [this](Knowledge& next) { next.ownLaws = m_ownLaws; },
        hbox({choose, {state, 1}, forget}));
    keep(m_ownLaws, "Those chosen earlier");
    connect(forget, &QPushButton::clicked, this, [keep] { keep({}, {}); });
    const auto load = [=, this](const QString& path) {
        m_job.start(
            [=, this](const Job::Context&) -> Job::Reply {
                return [=, this, laws = readLaws(toPath(path))] {
                    showMistake(field, {});
                    keep(laws, QFileInfo(path).fileName());
                };
            },
            [this, field](const Failure& failure) { showMistake(field, failure.message); });
    };
    connect(choose, &QPushButton::clicked, this,
            [this, load] { chooseFileToOpen(this, "Your Own Laws", "Text (*.txt)", load); });
}

void KnowledgeDialog::addParameters(const Knowledge& known) {
    QStringList ranges;
    for (const ParameterRange& bound : known.parameters) ranges << toQt(bound.name + "=" + valueRangeText(bound.range));
    addLine("Parameter ranges", ranges.join(", "),
            "such as k=0:10, K=0:", [](Knowledge& next, const std::string& text) {
                for (const std::string& range : piecesOf(toQt(text), "[,;]"))
                    next.parameters.push_back(parseParameterRange(range));
            });
    const auto addNames = [&](const QString& name, const QString& hint, std::vector<std::string> Knowledge::*list) {
        const bool grouped = m_problem->groupInput().has_value();
        addLine(name, grouped ? toQt(known.*list).join(", ") : QString(),
                grouped ? hint : "only if a column names groups",
                [list](Knowledge& next, const std::string& text) { next.*list = piecesOf(toQt(text), "[,;]"); });
        m_fields.back().widget->setEnabled(grouped);
    };
    addNames("Shared by groups", "parameters' names, such as K, n", &Knowledge::shared);
    addNames("Separate by group", "parameters' names, such as Vmax", &Knowledge::byGroup);
    addNames("Random effects", "parameters drawn from a population, such as ka", &Knowledge::random);
    QComboBox* errors = named(new QComboBox, "Errors", "How the measurements scatter about the truth.");
    for (const std::string_view title : errorKindTitles()) errors->addItem(toQt(title));
    errors->setCurrentIndex(static_cast<int>(known.errors));
    add("Error model", errors,
        [errors](Knowledge& next) { next.errors = static_cast<ErrorKind>(errors->currentIndex()); });
    addLine("Saturation limit", known.ceiling ? toQt(ceilingText(*known.ceiling)) : QString(),
            "the highest possible reading, or none; detected if empty", [](Knowledge& next, const std::string& text) {
                if (!toQt(text).trimmed().isEmpty()) next.ceiling = parseCeiling(text);
            });
}

void KnowledgeDialog::addTolerance(const Knowledge& known) {
    m_form->addRow(
        paragraph("With a tolerance, the rows count as exact, and the search seeks the shortest formula whose "
                  "largest error is within it.",
                  "muted"));
    addLine("Tolerance", known.tolerance ? toQt(toleranceText(*known.tolerance)) : QString(),
            "such as 0.5% (relative) or 0.01 (absolute)",
            [](Knowledge& next, const std::string& text) { next.tolerance = parseTolerance(text); });
    const auto addPlaces = [&](const QString& name, const QString& hint, std::vector<std::string> Knowledge::*list) {
        addLine(name, toQt(known.*list).join("; "), hint.arg(toQt(m_problem->inputs.front().symbol)),
                [list](Knowledge& next, const std::string& text) { next.*list = piecesOf(toQt(text), ";"); });
    };
    addPlaces("Known values", "such as %1=0: 1; %1=1: 0", &Knowledge::values);
    addPlaces("Limits", "such as %1=inf: 1; %1=0: 24/%1", &Knowledge::limits);
}

void KnowledgeDialog::submit() {
    if (m_source.loading()) return;
    std::vector<Knowledge> stages;  // with each field in turn
    try {
        for (const Field& field : m_fields) {
            Knowledge next = stages.empty() ? Knowledge() : stages.back();
            field.read(next);
            stages.push_back(std::move(next));
        }
    } catch (const InputError& error) {
        return showMistake(stages.size(), toQt(error.what()));
    }
    const auto culprit = std::make_shared<std::size_t>(0);
    const auto change = [stages, culprit, equation = m_equation](Input input) {
        if (input.problem() && input.knowledgeOf(equation) == stages.back()) return input;
        input.setKnowledgeOf(equation, stages.back());
        input = withKnowledgeApplied(std::move(input));
        // The first stage that is refused throws.
        for (; !input.problem() && *culprit < stages.size(); ++*culprit)
            (void)withKnowledge(*input.plainProblem(equation), stages[*culprit]);
        return input;
    };
    m_source.edit("say what you know", change, [self = QPointer(this), culprit](const std::optional<Failure>& failure) {
        if (self) failure ? self->showMistake(*culprit, failure->message) : self->accept();
    });
}

void KnowledgeDialog::showMistake(std::size_t field, const QString& message) {
    for (std::size_t i = 0; i < m_fields.size(); ++i)
        setOptionalText(m_fields[i].message, i == field ? message : QString());
    m_tabs->setCurrentIndex(m_fields[field].tab);
    m_fields[field].widget->setFocus();
}

}  // namespace blockfit
