#include "ui/control/data_source.h"

#include "core/workbench/simulation.h"
#include "ui/control/input_goals.h"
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

void DataSource::openText(const QString& name, std::string bytes, Goal goal) {
    read({.name = name, .bytes = std::make_shared<const std::string>(std::move(bytes))}, true, {}, goal);
}

void DataSource::openExample(const Example& example) {
    if (example.formula.empty()) {
        openText(toQt(example.title), example.csv, example.clock.empty() ? Goal::Formula : Goal::System);
        return;
    }
    const Input input{.name = toQt(example.title), .formula = example.formula, .ranges = example.ranges};
    draw(input, true, refusal(input));
}

void DataSource::openFormula(const std::string& formula, const std::vector<VariableRange>& ranges,
                             const FailureHandler& onFailure) {
    if (!loading() && m_input.plain && !m_input.runs && !formula.empty() && formula == m_input.formula &&
        ranges == m_input.ranges)
        return;
    const bool isNew = m_formulaIsNew || m_input.formula.empty();
    draw({.name = "Typed expression",
          .formula = formula,
          .ranges = ranges,
          .knowledge = isNew ? Knowledge() : m_input.knowledge},
         isNew, onFailure);
}

void DataSource::openCommand(const Command& command, const std::vector<VariableRange>& ranges, bool mayRun,
                             const FailureHandler& onFailure) {
    if (!loading() && m_input.plain && m_input.runs && command.line == m_input.formula && ranges == m_input.ranges) {
        m_input.runs = command.settings;
        m_input.mayRun = mayRun;
        return;
    }
    const bool isNew = m_formulaIsNew || m_input.formula.empty();
    draw({.name = toQt(commandSource(command.line)),
          .formula = command.line,
          .ranges = ranges,
          .runs = command.settings,
          .mayRun = mayRun,
          .knowledge = isNew ? Knowledge() : m_input.knowledge},
         isNew, onFailure);
}

void DataSource::readAgain(const ReadOptions& options) {
    Input input = m_input;
    input.options = options;
    read(input, m_isNew, m_input);
}

void DataSource::readInstead(const QString& path) {
    const QFileInfo file(path);
    read({.name = file.fileName(),
          .path = file.absoluteFilePath(),
          .options = m_input.options,
          .steps = m_input.table->recipe.steps,
          .knowledge = m_input.knowledge},
         m_isNew, m_input);
}

void DataSource::edit(const QString& name, const Change& change, const Ending& ending) {
    const auto keep = [this, name](const Input& next) {
        if (next.steps == m_input.steps && next.selection == m_input.selection && next.knowledge == m_input.knowledge &&
            next.plan == m_input.plan)
            return;
        m_past.push_back(version(name));
        m_future.clear();
    };
    whenIdle([=, this] { apply(change, keep, ending); });
}

void DataSource::select(const Selection& selection, const std::optional<Plan>& plan) {
    edit("choose columns", [selection, plan](Input input) {
        if (plan) input.plan = *plan;
        input.selection = selection;
        return withProblemMade(std::move(input));
    });
}

void DataSource::travel(std::vector<Version>& from, std::vector<Version>& to) {
    whenIdle([this, &from, &to] {
        if (from.empty()) return;
        const auto restore = [wanted = from.back()](Input input) {
            input.knowledge = wanted.knowledge;
            if (!input.read) return withKnowledgeApplied(std::move(input));
            input.table = input.read;
            input.steps = wanted.steps;
            input.selection = wanted.selection;
            input.plan = wanted.plan;
            return withProblemMade(std::move(input));
        };
        const auto keep = [this, &from, &to](const Input&) {
            to.push_back(version(from.back().name));
            from.pop_back();
        };
        apply(restore, keep, {});
    });
}

void DataSource::whenIdle(const std::function<void()>& act) {
    m_waiting.push_back(act);
    if (!m_editing) startWaiting();
}

void DataSource::startWaiting() {
    while (!m_editing && !m_waiting.empty()) {
        const std::function<void()> act = std::move(m_waiting.front());
        m_waiting.pop_front();
        act();
    }
}

void DataSource::apply(const Change& change, const std::function<void(const Input&)>& keep, const Ending& ending) {
    m_editing = true;
    m_job.start(
        [=, this, input = m_input](const Job::Context&) -> Job::Reply {
            return [=, this, made = change(input)] {
                // What waits for the problem has to wait for the other edits too, and receive() may drop those.
                auto waiting = std::exchange(m_waiting, {});
                const std::function<void()> next = waiting.empty() ? nullptr : std::exchange(m_next, {});
                m_editing = false;
                keep(made);
                receive(made, m_isNew);
                if (ending) ending({});
                if (next) m_next = next;
                m_waiting.insert(m_waiting.begin(), waiting.begin(), waiting.end());
                startWaiting();
            };
        },
        [this, ending](const Failure& failure) {
            m_editing = false;
            m_next = {};
            m_waiting.clear();
            ending ? ending(failure) : emit failed(failure.message);
        });
}

void DataSource::take(Input input) {
    if (input.read != m_input.read || (!input.read && input.plain != m_input.plain)) {
        m_past.clear();
        m_future.clear();
    }
    m_input = std::move(input);
}

void DataSource::dropPending() {
    m_next = {};
    m_waiting.clear();
    m_editing = false;
}

void DataSource::show(Input input, bool isNew) {
    m_job.abandon();
    dropPending();
    if (!isNew) m_displaced.reset();
    if (isNew && m_input.problem()) m_displaced = m_input;
    m_formulaIsNew = false;
    take(std::move(input));
    m_isNew = isNew;
    emit changed();
}

void DataSource::cancel() {
    if (loading()) show(m_input, m_isNew);  // so that the controls go back to what is in force
}

void DataSource::whenReady(std::function<void()> next) {
    if (loading())
        m_next = std::move(next);
    else if (m_input.problem())
        next();
}

void DataSource::read(const Input& input, bool isNew, const Input& earlier, Goal goal) {
    const bool firstReading = !input.table && (earlier.table || (isNew && input.options == ReadOptions()));
    dropPending();
    m_job.start(
        [this, input, earlier, isNew, firstReading, goal](const Job::Context& context) -> Job::Reply {
            const auto onProgress = [&](double share) { context.post([this, share] { emit progressed(share); }); };
            Input result = withTableRead(input, earlier, {.stop = context.stop, .onProgress = onProgress});
            if (firstReading && !result.table) return [this, result] { emit refused(result); };
            if (goal != Goal::Formula) result = withGoal(std::move(result), goal);
            return [this, result, isNew] { receive(result, isNew); };
        },
        refusal(input));
}

void DataSource::draw(const Input& input, bool isNew, const FailureHandler& onFailure) {
    dropPending();
    m_job.start(
        [this, input, isNew](const Job::Context&) -> Job::Reply {
            TypedProblem typed = input.runs ? TypedProblem{*startOnCommand(input.formula, input.ranges, {}).problem}
                                            : makeTypedProblem(input.formula, input.ranges);
            Input result = input;
            result.plain = plainProjectOf(std::move(typed.problem));
            result.notes = std::move(typed.notes);
            return [this, isNew, known = withKnowledgeApplied(result)] { receive(known, isNew); };
        },
        onFailure);
}

void DataSource::receive(const Input& input, bool isNew) {
    const std::function<void()> next = std::exchange(m_next, {});
    if (!input.problem()) {
        show(input, isNew);
        return;
    }
    const auto adopt = [this, input, isNew, next] {
        take(input);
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
