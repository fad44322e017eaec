#include "ui/system/forecast_panel.h"

#include "core/base/atomic_file.h"
#include "core/problem/typed_expression.h"
#include "core/table/dates.h"
#include "core/view/system_plots.h"
#include "ui/system/plot_stack.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QFileInfo>
#include <QLineEdit>
#include <QScrollArea>
#include <QSpinBox>
#include <utility>

namespace blockfit {
namespace {

/// Nothing if the field is empty. With an axis, it takes a date and only that.
std::optional<double> typedValue(const QLineEdit* field, const std::optional<TimeAxis>& axis = {}) {
    const std::string text = field->text().trimmed().toStdString();
    if (text.empty()) return std::nullopt;
    try {
        if (!axis) return parseBound(text);
        if (const std::optional<double> elapsed = elapsedTimeAt(text, *axis)) return elapsed;
        throw InputError("Give a date, such as 2024-03-01.");
    } catch (const InputError& error) {
        throw InputError(field->objectName().toStdString() + ": " + error.what());
    }
}

/// The log is shown only before a forecast that goes on from it.
std::vector<PlotContent> forecastPlots(const Project& project, const ForecastRequest& request,
                                       const Trajectory& ahead) {
    const bool goesOn = !request.from && request.values.empty();
    const std::vector<SimulatedRun> runs = goesOn ? simulatedRuns(project, 2) : std::vector<SimulatedRun>();
    std::vector<PlotContent> contents;
    contents.reserve(ahead.values.size());
    for (std::size_t variable = 0; variable < ahead.values.size(); ++variable)
        contents.push_back(forecastContent(project, ahead, goesOn ? &runs.back().measured : nullptr, variable));
    return contents;
}

}  // namespace

ForecastPanel::ForecastPanel()
    : m_form(new QFormLayout), m_from(addLine("From", "From")), m_until(addLine("Until", "Until")),
      m_rows(addField(m_form, new QSpinBox, "Rows", "Evenly spaced times, to plot and to save.")),
      m_notes(named(paragraph(), "Forecast notes")), m_save(named(pushButton("Save as CSV…"), "Save the forecast")),
      m_plots(new PlotStack("Forecast")) {
    constexpr int usualRows = 501;
    constexpr int mostRows = 20'000;  // they are all drawn
    m_from->setPlaceholderText("the end of the log");
    m_until->setPlaceholderText("as long again");
    m_rows->setRange(2, mostRows);
    m_rows->setValue(usualRows);
    QScrollArea* fields = scrolling(vbox({m_form, m_notes, spring}, 8, 4));
    fields->setFixedWidth(44 * fontMetrics().averageCharWidth());
    setLayout(hbox({vbox({{fields, 1}, m_save}), {m_plots, 1}}, 8, 8));
    connect(m_rows, &QSpinBox::valueChanged, this, &ForecastPanel::compute);
    connect(m_save, &QPushButton::clicked, this, [this] {
        chooseOutputFile(this, "Save the Forecast", "forecast.csv", [this](const QString& path) { save(path); });
    });
}

QLineEdit* ForecastPanel::addLine(const QString& label, const QString& name) {
    QLineEdit* line = named(new QLineEdit, name);
    m_form->addRow(plainLabel(fontMetrics().elidedText(label, Qt::ElideMiddle, 20 * fontMetrics().averageCharWidth())),
                   line);
    connect(line, &QLineEdit::textEdited, this, &ForecastPanel::compute);
    return line;
}

void ForecastPanel::setSystem(std::shared_ptr<const Project> project) {
    m_project = std::move(project);
    m_plots->showMessage({});
    if (m_project) showFields();
    compute();
}

void ForecastPanel::showFields() {
    std::vector<std::string> names;
    for (const Variable& input : m_project->equations.front().problem->inputs) names.push_back(input.name);
    if (m_project->dynamics->roles.usesClock) names.pop_back();
    if (names == m_names) return;
    m_names = std::move(names);
    for (QLineEdit* field : std::exchange(m_values, {})) m_form->removeRow(field);
    m_from->clear();
    m_until->clear();
    for (const std::string& each : m_names) {
        const bool starts = m_values.size() < systemVariables(*m_project).size();
        const QString name = (starts ? "Initial " : "Constant ") + toQt(each).simplified();
        m_values.push_back(addLine(name, name));
        m_values.back()->setPlaceholderText("as in the log");
    }
}

ForecastRequest ForecastPanel::request() const {
    const std::optional<TimeAxis>& dates = m_project->dynamics->series->target.time;
    ForecastRequest asked{.from = typedValue(m_from, dates),
                          .until = typedValue(m_until, dates),
                          .rows = static_cast<std::size_t>(m_rows->value())};
    for (std::size_t i = 0; i < m_values.size(); ++i)
        if (const std::optional<double> value = typedValue(m_values[i])) asked.values.emplace_back(m_names[i], *value);
    return asked;
}

void ForecastPanel::compute() {
    m_job.abandon();
    m_trajectory = nullptr;
    m_save->setEnabled(false);
    if (!m_project) return showNotes({}, false);
    const auto fail = [this](const Failure& failure) {
        m_plots->showMessage({});
        showNotes(failure.message, true);
    };
    try {
        m_job.start(
            [this, project = m_project, asked = request()](const Job::Context&) -> Job::Reply {
                const Forecast made = forecast(*project, asked);
                return [this, made, contents = forecastPlots(*project, asked, made.trajectory)] {
                    m_trajectory = std::make_shared<const Trajectory>(made.trajectory);
                    m_save->setEnabled(true);
                    m_plots->setContents(contents);
                    showNotes(toQt(made.notes).join('\n'), false);
                };
            },
            fail);
    } catch (const InputError& error) {
        fail({toQt(error.what())});
    }
}

void ForecastPanel::save(const QString& path) {
    if (!m_trajectory) return showNotes("Nothing was saved, since the forecast has changed.", true);
    m_saveJob.follow(
        [this, path, project = m_project, trajectory = m_trajectory](const Job::Context&) -> Job::Reply {
            writeFileAtomically(toPath(path), [&](std::ostream& out) { writeTrajectory(out, *project, *trajectory); });
            return [this, path] { emit exported("Saved " + QFileInfo(path).fileName()); };
        },
        [this](const Failure& failure) { showNotes(failure.message, true); });
}

void ForecastPanel::showNotes(const QString& notes, bool fault) {
    setRole(m_notes, fault ? "error" : "");
    setOptionalText(m_notes, notes);
}

}  // namespace blockfit
