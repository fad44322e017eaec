#include "ui/dialogs/validation_dialog.h"

#include "core/export/validation_outline.h"
#include "core/view/bare_names.h"
#include "core/view/wording.h"
#include "core/workbench/workbench.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/formula_delegate.h"
#include "ui/widgets/grid_model.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QProgressBar>
#include <QSpinBox>
#include <QTableView>

#include <algorithm>
#include <limits>

namespace blockfit {
namespace {

Grid foldGrid(const Equation& equation, const Validation& validation) {
    const TextTable table = validationTable(equation, validation);
    const int formulaColumn = static_cast<int>(table.front().size()) - 1;
    const auto textCell = [table, formulaColumn](int row, int column) {
        const QString text = toQt(table[row][column]);
        return column > 0 && column < formulaColumn - 1 ? numberCell(text) : GridCell{text, text};
    };
    Grid grid{.rows = static_cast<int>(validation.folds.size())};
    for (int column = 0; column <= formulaColumn; ++column) grid.headings.push_back(textCell(0, column));
    const auto names = std::make_shared<const std::vector<std::string>>(bareInputNames(*equation.problem));
    grid.cell = [textCell, formulaColumn, names, folds = validation.folds](int row, int column) {
        constexpr int rmseColumn = 2;
        if (column == rmseColumn) return numberCell(folds[row].errors.rmse, textCell(row + 1, column).text);
        return column == formulaColumn ? GridCell{.formula = {folds[row].formula, names, 0}}
                                       : textCell(row + 1, column);
    };
    return grid;
}

}  // namespace

ValidationDialog::ValidationDialog(QWidget* parent, Equation equation, int threads)
    : QDialog(parent), m_equation(std::move(equation)), m_threads(threads), m_scheme(named(new QComboBox, "Leave out")),
      m_column(named(narrowComboBox(14), "Group column")),
      m_folds(named(new QSpinBox, "Folds",
                    "Automatic is 5 folds of rows, one for each of up to 20 groups, or 10 of more.")),
      m_last(named(new QSpinBox, "Last rows")), m_seconds(named(new QDoubleSpinBox, "Time for each")),
      m_grid(new GridModel), m_view(gridView(m_grid, "Fold results")),
      m_progress(named(new QProgressBar, "Folds ended")), m_outcome(paragraph()) {
    setWindowTitle("Cross-Validate the Search");
    m_outcome->setObjectName("Validation outcome");
    m_view->verticalHeader()->setDefaultSectionSize(FormulaDelegate::tallRow(fontMetrics()));
    m_view->horizontalHeader()->setStretchLastSection(true);
    QWidget* choices = makeChoices();
    QDialogButtonBox* buttons = dialogButtons(this, "Start");
    auto* start = buttons->findChild<QPushButton*>("Start");
    auto* leave = buttons->findChild<QPushButton*>("Cancel");
    setLayout(vbox({choices, {card(vbox({m_view}, 0, 4)), 1}, m_progress, m_outcome, buttons}, 10, 14));
    resize(1000, 580);

    const auto showRunning = [this, choices, start, leave] {
        choices->setEnabled(!m_job.running());
        start->setEnabled(!m_job.running());
        leave->setText(m_job.running() ? "Stop" : "Close");
        leave->setObjectName(leave->text());
        m_progress->setVisible(m_job.running());
    };
    showRunning();
    connect(&m_job, &Job::runningChanged, this, showRunning);
    connect(buttons, &QDialogButtonBox::accepted, this, &ValidationDialog::start);
    showValidation(m_equation.validation ? *m_equation.validation : Validation(), false);
    if (!m_equation.validation)
        showMessage("Start repeats the whole search for each fold, and tests its formula on the rows left out.",
                    "muted");
}

QWidget* ValidationDialog::makeChoices() {
    const Problem& problem = *m_equation.problem;
    const auto rows = static_cast<int>(std::min<std::size_t>(problem.samples.rows(), std::numeric_limits<int>::max()));
    m_scheme->addItems({"Rows at random", "The groups of a column", "The last rows"});  // as in ValidationScheme
    m_column->addItems(toQt(groupingColumns(problem)));
    m_scheme->setEnabled(m_column->count() > 0);
    m_folds->setRange(1, std::max(rows, 2));
    m_folds->setSpecialValueText("Automatic folds");
    m_folds->setSuffix(" folds");
    m_last->setRange(1, rows);
    m_last->setValue(rows / 5);
    m_last->setSuffix(" rows");
    m_seconds->setRange(0.1, 1e6);
    m_seconds->setDecimals(1);
    m_seconds->setSuffix(" s");
    m_seconds->setValue(m_equation.options.seconds);
    auto* choices = new QWidget;
    choices->setLayout(hbox({plainLabel("Leave out"), m_scheme, m_column, m_folds, m_last, spring,
                             plainLabel("Time limit per fold"), m_seconds}));
    connect(m_scheme, &QComboBox::currentIndexChanged, this, &ValidationDialog::showScheme);
    showScheme();
    return choices;
}

void ValidationDialog::showScheme() {
    const auto scheme = static_cast<ValidationScheme>(m_scheme->currentIndex());
    m_column->setVisible(scheme == ValidationScheme::Groups);
    m_folds->setVisible(scheme != ValidationScheme::LastRows);
    m_last->setVisible(scheme == ValidationScheme::LastRows);
}

ValidationRequest ValidationDialog::request() const {
    const auto scheme = static_cast<ValidationScheme>(m_scheme->currentIndex());
    if (scheme == ValidationScheme::LastRows) return {.last = m_last->value()};
    ValidationRequest request;
    if (m_folds->value() > m_folds->minimum()) request.folds = m_folds->value();
    if (scheme == ValidationScheme::Groups)
        request.column = groupingColumns(*m_equation.problem)[m_column->currentIndex()];
    return request;
}

void ValidationDialog::start() {
    SearchOptions options = m_equation.options;
    options.seconds = m_seconds->value();
    options.threads = m_threads;
    m_progress->setRange(0, 0);
    m_job.start(
        [this, equation = m_equation, request = request(), options](const Job::Context& context) -> Job::Reply {
            Validation latest;
            const Equation result = validated(equation, request, options, context.stop, [&](const Validation& now) {
                latest = now;
                context.post([this, now] { showValidation(now, true); });
            });
            return [this, result, latest] {
                m_equation = result;
                showValidation(latest, false);
                emit ended(m_equation);
            };
        },
        [this](const Failure& failure) { showMessage(failure.message, "error"); });
}

void ValidationDialog::reject() {
    m_job.running() ? m_job.requestStop() : QDialog::reject();
}

void ValidationDialog::showValidation(const Validation& validation, bool running) {
    const auto count = static_cast<int>(validation.folds.size());
    const auto planned = static_cast<int>(validation.planned);
    m_grid->setGrid(foldGrid(m_equation, validation));
    fitColumns(m_view);
    m_progress->setRange(0, count == 0 ? 0 : planned);
    m_progress->setValue(count);
    showMessage(running ? QString("Searching fold %1 of %2…").arg(std::min(count + 1, planned)).arg(planned)
                        : toQt(validationSentences(m_equation, validation)).join(' '),
                running ? "muted" : "");
}

void ValidationDialog::showMessage(const QString& message, const char* role) {
    setRole(m_outcome, role);
    m_outcome->setText(message);
}

}  // namespace blockfit
