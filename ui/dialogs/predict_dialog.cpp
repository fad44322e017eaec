#include "ui/dialogs/predict_dialog.h"

#include "ui/data/preview_grid.h"
#include "ui/data/reading_panel.h"
#include "ui/theme/text.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QDialogButtonBox>
#include <QFileInfo>
#include <QHeaderView>
#include <QProgressBar>
#include <QTableView>

namespace blockfit {

PredictDialog::PredictDialog(QWidget* parent, Project project, QString path)
    : QDialog(parent), m_project(std::move(project)), m_path(std::move(path)), m_grid(new GridModel),
      m_view(gridView(m_grid, "Predictions")), m_reading(new ReadingPanel), m_notes(paragraph()),
      m_progress(named(new QProgressBar, "Predicting")) {
    setWindowTitle("Predictions for " + QFileInfo(m_path).fileName());
    markInputFiles(this, {m_path});
    m_view->verticalHeader()->show();
    m_notes->setObjectName("Prediction notes");
    m_progress->setRange(0, 0);
    QDialogButtonBox* buttons = dialogButtons(this, "Save CSV…");
    m_save = buttons->findChild<QPushButton*>("Save CSV");
    setLayout(vbox({{hbox({{card(vbox({m_view}, 0, 4)), 1}, m_reading}), 1}, m_progress, m_notes, buttons}, 10, 14));
    resize(980, 560);

    connect(&m_job, &Job::runningChanged, this, [this] {
        m_progress->setVisible(m_job.running());
        m_save->setEnabled(!m_job.running() && m_prediction);
    });
    connect(m_reading, &ReadingPanel::edited, this, &PredictDialog::predictWith);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        chooseOutputFile(this, "Save Predictions", QFileInfo(m_path).completeBaseName() + "-predicted.csv",
                         [this](const QString& chosen) { save(chosen); });
    });
    predictWith({});
}

void PredictDialog::predictWith(const ReadOptions& options) {
    m_prediction = nullptr;
    m_grid->setGrid({});
    m_job.start(
        [this, project = m_project, path = m_path, options](const Job::Context& context) -> Job::Reply {
            auto table = std::make_shared<const Table>(readTableFile(toPath(path), options, {.stop = context.stop}));
            context.post(
                [this, input = Input{.path = path, .options = options, .sheets = table->sheets, .table = table}] {
                    m_table = input.table;
                    m_reading->setInput(input);
                    m_grid->setGrid(tableGrid(m_table));
                    fitColumns(m_view);
                });
            return [this, prediction = std::make_shared<const Prediction>(predict(project, *table))] {
                m_prediction = prediction;
                showPrediction();
            };
        },
        [this](const Failure& failure) { showFault(failure.message); });
}

void PredictDialog::showPrediction() {
    Grid grid = tableGrid(m_table);
    grid.headings.insert(grid.headings.begin(), {numberCell(toQt(m_prediction->name)), {"Status"}});
    grid.cell = [tableCell = grid.cell, prediction = m_prediction](int row, int column) -> GridCell {
        if (column > 1) return tableCell(row, column - 2);
        if (column == 0)
            return {.text = figureText(prediction->values[row], 7), .alignment = Qt::AlignRight, .bold = true};
        const bool inside = prediction->statuses[row] == RowStatus::Inside;
        return {.text = toQt(statusName(prediction->statuses[row])), .ink = inside ? theme().muted : theme().warning};
    };
    m_grid->setGrid(std::move(grid));
    fitColumns(m_view);
    m_view->setColumnWidth(1, fontMetrics().horizontalAdvance(toQt(statusName(RowStatus::Outside))) + 24);
    setRole(m_notes, "");
    setOptionalText(m_notes, (toQt(m_table->warnings) + toQt(m_prediction->notes)).join('\n'));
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
