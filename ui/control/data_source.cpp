#include "ui/control/data_source.h"

#include "ui/theme/text.h"

#include <QFileInfo>

#include <utility>

namespace blockfit {

DataSource::DataSource(Gate gate) : m_gate(std::move(gate)) {
    connect(&m_job, &Job::runningChanged, this, &DataSource::loadingChanged);
}

void DataSource::openFile(const QString& path) {
    const QFileInfo file(path);
    read({.name = file.fileName(), .path = file.absoluteFilePath()}, true);
}

void DataSource::openText(const QString& name, std::string bytes) {
    read({.name = name, .bytes = std::make_shared<const std::string>(std::move(bytes))}, true);
}

void DataSource::openExample(const Example& example) {
    if (example.formula.empty()) {
        openText(toQt(example.title), example.csv);
        return;
    }
    const Input input{.name = toQt(example.title), .formula = example.formula, .ranges = example.ranges};
    draw(input, true, refusal(input));
}

void DataSource::openFormula(const std::string& formula, const std::vector<VariableRange>& ranges,
                             const FailureHandler& onFailure) {
    if (!loading() && m_input.problem && !formula.empty() && formula == m_input.formula && ranges == m_input.ranges)
        return;
    draw({.name = "Typed expression", .formula = formula, .ranges = ranges}, m_formulaIsNew || m_input.formula.empty(),
         onFailure);
}

void DataSource::readAgain(const ReadOptions& options) {
    Input input = m_input;
    input.options = options;
    read(input, m_isNew);
}

void DataSource::select(const Selection& selection) {
    Input input = m_input;
    input.selection = selection;
    m_next = {};
    m_job.start(
        [this, input, isNew = m_isNew](const Job::Context&) -> Job::Reply {
            return [this, isNew, made = withProblemMade(input)] { receive(made, isNew); };
        },
        refusal(input));
}

void DataSource::show(Input input, bool isNew) {
    m_job.abandon();
    m_next = {};
    if (!isNew) m_displaced.reset();
    if (isNew && m_input.problem) m_displaced = m_input;
    m_formulaIsNew = false;
    m_input = std::move(input);
    m_isNew = isNew;
    emit changed();
}

void DataSource::cancel() {
    if (loading()) show(m_input, m_isNew);  // so that the controls go back to what is in force
}

void DataSource::whenReady(std::function<void()> next) {
    if (loading())
        m_next = std::move(next);
    else if (m_input.problem)
        next();
}

void DataSource::read(const Input& input, bool isNew) {
    const bool firstReading = isNew && input.options == ReadOptions() && !input.table;
    m_next = {};
    m_job.start(
        [this, input, isNew, firstReading](const Job::Context& context) -> Job::Reply {
            const auto onProgress = [&](double share) { context.post([this, share] { emit progressed(share); }); };
            Input result = withTableRead(input, {.stop = context.stop, .onProgress = onProgress});
            if (firstReading && !result.table) return [this, result] { emit refused(result); };
            return [this, result, isNew] { receive(result, isNew); };
        },
        refusal(input));
}

void DataSource::draw(const Input& input, bool isNew, const FailureHandler& onFailure) {
    m_next = {};
    m_job.start(
        [this, input, isNew](const Job::Context&) -> Job::Reply {
            TypedProblem typed = makeTypedProblem(input.formula, input.ranges);
            Input result = input;
            result.problem = std::make_shared<const Problem>(std::move(typed.problem));
            result.notes = std::move(typed.notes);
            return [this, result, isNew] { receive(result, isNew); };
        },
        onFailure);
}

void DataSource::receive(const Input& input, bool isNew) {
    const std::function<void()> next = std::exchange(m_next, {});
    if (!input.problem) {
        show(input, isNew);
        return;
    }
    const auto adopt = [this, input, isNew, next] {
        m_input = input;
        m_isNew = m_formulaIsNew = false;
        m_displaced.reset();
        if (isNew) emit replaced();
        emit changed();
        if (next) next();
    };
    if (isNew)
        m_gate(adopt);
    else
        adopt();
}

FailureHandler DataSource::refusal(const Input& input) {
    return
        [this, name = input.name](const Failure& failure) { emit refused({.name = name, .fault = failure.message}); };
}

}  // namespace blockfit
