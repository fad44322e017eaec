#include "ui/dialogs/predict_dialog.h"

#include "core/base/atomic_file.h"
#include "ui/data/preview_grid.h"
#include "ui/data/reading_panel.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/remembered_fields.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFileInfo>
#include <QHeaderView>
#include <QProgressBar>
#include <QTableView>

namespace blockfit {

PredictDialog::PredictDialog(QWidget* parent, Equation equation, QString path)
    : QDialog(parent), m_equation(std::move(equation)), m_path(std::move(path)), m_grid(new GridModel),
      m_view(gridView(m_grid, "Predictions")), m_reading(new ReadingPanel),
      m_interval(
          named(new QComboBox, "Interval",
                "A prediction interval is for a new measurement, and a confidence interval for the formula's value.")),
      m_level(named(new QDoubleSpinBox, "Level", "The interval's coverage.")), m_notes(paragraph()),
      m_progress(named(new QProgressBar, "Predicting")) {
    setWindowTitle("Predictions for " + QFileInfo(m_path).fileName());
    markInputFiles(this, {m_path});
    m_view->verticalHeader()->show();
    m_notes->setObjectName("Prediction notes");
    m_progress->setRange(0, 0);
    m_interval->addItems({"None", "For a new measurement", "For the formula's value"});
    m_level->setRange(1, 99.9);
    m_level->setDecimals(1);
    m_level->setSuffix("%");
    m_level->setValue(100 * IntervalRequest().level);
    m_level->setKeyboardTracking(false);
    const QList<QWidget*> fields{m_interval, m_level};
    recallFields("predict", fields);
    connect(this, &QDialog::accepted, this, [fields] { rememberFields("predict", fields); });
    m_level->setEnabled(interval().has_value());
    QLayout* rows = vbox({hbox({plainLabel("Interval"), m_interval, m_level, spring, m_reading->button()}),
                          {card(vbox({m_view}, 0, 4)), 1}});
    QDialogButtonBox* buttons = dialogButtons(this, "Save CSV…");
    m_save = buttons->findChild<QPushButton*>("Save CSV");
    setLayout(vbox({{hbox({{rows, 1}, m_reading}), 1}, m_progress, m_notes, buttons}, 10, 14));
    resize(980, 560);

    connect(&m_job, &Job::runningChanged, this, [this] {
        m_progress->setVisible(m_job.running());
        m_save->setEnabled(!m_job.running() && m_prediction);
    });
    const auto predictAgain = [this] {
        m_level->setEnabled(interval().has_value());
        predictWith(m_options);
    };
    connect(m_interval, &QComboBox::currentIndexChanged, this, predictAgain);
    connect(m_level, &QDoubleSpinBox::valueChanged, this, predictAgain);
    connect(m_reading, &ReadingPanel::edited, this, &PredictDialog::predictWith);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        chooseOutputFile(this, "Save Predictions", QFileInfo(m_path).completeBaseName() + "-predicted.csv",
                         [this](const QString& chosen) { save(chosen); });
    });
    m_reading->setInput({.path = m_path, .table = std::make_shared<const Table>()});
    predictWith({});
}

std::optional<IntervalRequest> PredictDialog::interval() const {
    if (m_interval->currentIndex() == 0) return std::nullopt;
    return IntervalRequest{m_level->value() / 100,
                           m_interval->currentIndex() == 1 ? IntervalKind::Prediction : IntervalKind::Confidence};
}

void PredictDialog::predictWith(const ReadOptions& options) {
    m_options = options;
    m_prediction = nullptr;
    m_grid->setGrid({});
    m_job.start(
        [this, equation = m_equation, path = m_path, options,
         interval = interval()](const Job::Context& context) -> Job::Reply {
            auto table = std::make_shared<const Table>(readTableFile(toPath(path), options, {.stop = context.stop}));
            context.post(
                [this, input = Input{.path = path, .options = options, .sheets = table->sheets, .table = table}] {
                    m_table = input.table;
                    m_reading->setInput(input);
                    m_grid->setGrid(tableGrid(m_table));
                    fitColumns(m_view);
                });
            return [this, prediction = std::make_shared<const Prediction>(predict(equation, *table, interval))] {
                m_prediction = prediction;
                showPrediction();
            };
        },
        [this](const Failure& failure) {
            showFault(failure.message);
            m_reading->open();
        });
}

void PredictDialog::showPrediction() {
    Grid grid = tableGrid(m_table);
    std::vector<GridCell> added{numberCell(toQt(m_prediction->name)), {"Status", {}, Qt::AlignHCenter}};
    if (m_prediction->bounds) added.insert(added.begin() + 1, {numberCell("lower"), numberCell("upper")});
    grid.headings.insert(grid.headings.begin(), added.begin(), added.end());
    const int status = static_cast<int>(added.size()) - 1;
    grid.cell = [tableCell = grid.cell, prediction = m_prediction, status](int row, int column) -> GridCell {
        constexpr int digits = 7;
        if (column > status) return tableCell(row, column - status - 1);
        if (column == 0)
            return {.text = figureText(prediction->values[row], digits),
                    .alignment = Qt::AlignRight,
                    .bold = true,
                    .copied = prediction->values[row]};
        if (const auto& bounds = prediction->bounds; bounds && column < status) {
            const double bound = (column == 1 ? bounds->lower : bounds->upper)[row];
            return numberCell(bound, figureText(bound, digits));
        }
        const bool inside = prediction->statuses[row] == RowStatus::Inside;
        return {.text = toQt(statusName(prediction->statuses[row])),
                .alignment = Qt::AlignHCenter,
                .ink = inside ? theme().muted : theme().warning};
    };
    m_grid->setGrid(std::move(grid));
    fitColumns(m_view);
    m_view->setColumnWidth(status, fontMetrics().horizontalAdvance(toQt(statusName(RowStatus::Outside))) + 24);
    setRole(m_notes, "");
    QStringList notes = toQt(m_table->warnings);
    for (const LeftOutLines& lines : m_table->leftOut) notes << toQt(lines.sentence());
    setOptionalText(m_notes, (notes + toQt(m_prediction->notes)).join('\n'));
}

void PredictDialog::showFault(const QString& message) {
    setRole(m_notes, "error");
    setOptionalText(m_notes, message);
}

void PredictDialog::save(const QString& path) {
    m_job.start(
        [this, table = m_table, prediction = m_prediction, path](const Job::Context&) -> Job::Reply {
            writeFileAtomically(toPath(path),
                                [&](std::ostream& out) { writePrediction(out, *table, *prediction, true); });
            return [this, path] {
                emit exported("Saved " + QFileInfo(path).fileName());
                accept();
            };
        },
        [this](const Failure& failure) { showFault(failure.message); });
}

}  // namespace blockfit
