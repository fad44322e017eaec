#include "ui/control/session.h"

#include "core/formula/parameters.h"
#include "core/workbench/after_steering.h"
#include "core/workbench/search_again.h"
#include "ui/theme/text.h"

#include "core/workbench/inspect.h"
#include "core/workbench/parameter_edits.h"
#include "core/workbench/wording.h"
#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr int redrawMilliseconds = 100;

QString phaseName(Phase phase) {
    switch (phase) {
    case Phase::Detecting: return "Finding blocks and factors";
    case Phase::Modelling: return "Modelling the factors";
    case Phase::Assembling: break;
    case Phase::Checking: return "Testing on rows left out";
    }
    return "Assembling the model";
}

QString ratioPhrase(double ratio) {
    constexpr double noticeable = 0.005;
    if (std::abs(ratio - 1) < noticeable) return "no change to speak of";
    const QString direction = ratio < 1 ? " lower" : " higher";
    const double times = std::max(ratio, 1 / ratio);
    if (times < 2) return shareText(std::abs(ratio - 1)) + direction;
    return times < 1e6 ? figureText(times, 2) + " times" + direction : "far" + direction;
}

/// "Edit a factor: RMS error on all rows 0.12 → 0.034, 3.5 times lower."
QString changeSentence(const Step& step) {
    if (!step.whyUnchanged.empty())
        return capitalised(toQt(step.action)) + ": nothing changed. " + toQt(step.whyUnchanged);
    return QString("%1: RMS error on all rows %2 → %3, %4.")
        .arg(capitalised(toQt(step.action)), figureText(step.before.rmse, 3),
             figureText(step.draft.model.overall().rmse, 3), ratioPhrase(step.errorRatio()));
}

QString ownFitSentence(const OwnFit& own, const Problem& original, const Project& before) {
    constexpr std::size_t mostListed = 6;
    const Problem& problem = *own.project.problem;
    QStringList values;
    const std::vector<ConstantInfo> parameters = parametersAmong(constantsOf(problem, own.fit.solution));
    // A law's parameters have a line of their own.
    if (parameters.size() <= mostListed && !lawOf(problem, own.fit.expression))
        for (const ConstantInfo& parameter : parameters)
            values << toQt(parameter.name) + (parameter.byGroup.empty()
                                                  ? " = " + toQt(estimateText(parameter.value, parameter.standardError))
                                                  : " by group");
    QString text = own.fit.converged ? "Your formula" : "Your formula, whose fit had not settled";
    text += values.isEmpty() ? QString(".") : ": " + values.join(",  ") + '.';
    if (const std::size_t lost = original.samples.rows() - problem.samples.rows(); lost > 0)
        text += QString(" %1 is undefined on %2, which are left out.")
                    .arg(toQt(problem.target.name), toQt(countText(lost, "row")));
    if (before.hasModel() && before.problem->target.name != problem.target.name)
        text += " Undo brings back the models of " + toQt(before.problem->target.name) + '.';
    if (!own.project.summary.front.empty())
        text += own.project.modelIsRecommended() ? " It is now the recommended model."
                                                 : " It does not rank clearly above the recommended model.";
    return text;
}

/// Whether two trees differ in no more than their fitted numbers.
bool looksTheSame(const Part& a, const Part& b) {
    if (a.variables != b.variables || a.expression.empty() != b.expression.empty()) return false;
    if (!a.expression.empty()) return sameShape(a.expression, b.expression);
    return std::ranges::equal(a.children, b.children, looksTheSame);
}

/// How long a tree stays on show before another may take its place, so that it can be read. Early ones matter less.
double secondsToHold(double elapsed) {
    return std::clamp(elapsed / 2, 0.3, 3.0);
}

}  // namespace

/// Undoing and redoing are the same: they exchange the session's work for the other one.
class Session::Change : public QUndoCommand {
public:
    Change(Session& session, Work work, const QString& name, bool merges)
        : QUndoCommand(name), m_session(session), m_other(std::move(work)), m_merges(merges) {}

    void undo() override { redo(); }
    void redo() override {
        std::swap(m_session.m_work, m_other);
        emit m_session.changed();
    }
    [[nodiscard]] int id() const override { return m_merges ? 0 : -1; }
    bool mergeWith(const QUndoCommand* /*next*/) override { return true; }

private:
    Session& m_session;
    Work m_other;
    bool m_merges;
};

Session::Session() {
    m_ticker.setInterval(redrawMilliseconds);
    connect(&m_ticker, &QTimer::timeout, this, &Session::showProgress);
    connect(&m_job, &Job::runningChanged, this, [this] {
        busy() ? m_ticker.start() : m_ticker.stop();
        emit activityChanged();
    });
}

void Session::reset(Work work) {
    m_live.reset();
    m_work = std::move(work);
    m_work.origin = m_work.project.problem;
    m_job.abandon();
    m_history.clear();
    if (m_work.project.problem) m_options = m_work.project.options;
    emit changed();
}

Project Session::unsplitProject(const Input& input) const {
    return {input.problem, input.name.toStdString(), input.formula, m_options};
}

bool Session::hasModelOf(const Input& input) const {
    return m_work.project.hasModel() && (!input.problem || input.problem == m_work.origin);
}

void Session::discover(const Input& input) {
    const Project start = unsplitProject(input);
    const Project earlier = hasModelOf(input) ? m_work.project : start;
    search(
        {start, {}, input.problem}, "discover",
        [this, start, earlier](const Job::Context& context, const ProgressHandler& onProgress) {
            const Project project = startProject(start.problem, start.source, start.options, start.formula);
            context.post([this, split = project.split] {
                if (m_live) m_live->project.split = split;
            });
            return Work{withEarlierFormulas(searched(project, context.stop, onProgress), earlier), {}, start.problem};
        });
}

void Session::continueSearch() {
    if (!canSteer()) return;
    Work start = m_work;
    start.project.draft.reset();
    start.change.clear();
    const auto run = [work = m_work, options = freshOptions()](const Job::Context& context,
                                                               const ProgressHandler& onProgress) {
        Continued next = continued(work.project, options, context.stop, onProgress);
        return Work{std::move(next.project), changeSentence(next.step)};
    };
    search(std::move(start), "continue the search", run);
}

void Session::search(Work start, const QString& name, const Search& run) {
    m_live = std::move(start);
    m_liveTree = {};
    m_heldUntil = 0;
    m_unshown.reset();
    begin(phaseName(Phase::Detecting));
    m_job.start(
        [this, name, run](const Job::Context& context) -> Job::Reply {
            const auto onProgress = [&](const Progress& progress) {
                context.post([this, progress] { m_unshown = progress; });
            };
            return [this, name, work = run(context, onProgress)] { finishSearch(work, name); };
        },
        [this](const Failure& failure) {
            m_live.reset();
            emit changed();
            emit failed(failure.message);
        });
    emit changed();
}

void Session::finishSearch(Work work, const QString& name) {
    work.project = withPickKept(std::move(work.project), this->work().project);
    m_live.reset();
    commit(std::move(work), name);
    emit searchFinished();
}

void Session::showProgress() {
    if (m_live && m_unshown && !m_stopping) m_activity = phaseName(m_unshown->phase);
    const bool reshapes = m_live && m_unshown && !looksTheSame(m_unshown->tree, m_liveTree);
    if (m_live && m_unshown && (!reshapes || elapsedSeconds() >= m_heldUntil)) {
        if (reshapes && !m_unshown->tree.children.empty())
            m_heldUntil = elapsedSeconds() + secondsToHold(elapsedSeconds());
        m_liveTree = std::move(m_unshown->tree);
        m_live->project = withProgress(std::move(m_live->project), std::move(*m_unshown));
        m_unshown.reset();
        emit changed();
    }
    emit activityChanged();
}

void Session::steer(const QString& activity, const Action& action, const std::vector<int>& variables,
                    const Ending& ending) {
    if (!canSteer()) return;
    const auto run = [work = m_work, options = freshOptions(), action, variables](const std::stop_token& stop) {
        const Step step = action(work.project.study(), work.project.draftInHand(), options, stop);
        Work next{afterStep(work.project, step, variables), changeSentence(step)};
        if (step.whyUnchanged.empty() && !next.project.modelIsRecommended()) {
            next.project = withBetterRecommended(std::move(next.project));
            if (next.project.modelIsRecommended()) next.change += " It is now the recommended model.";
        }
        return std::pair(std::move(next), toQt(step.action));
    };
    act(activity, run, ending);
}

void Session::fitOwn(const Input& input, const OwnEquation& equation, const Ending& ending) {
    const Work work = hasModelOf(input) ? m_work : Work{unsplitProject(input), {}, input.problem};
    if (!work.origin) return;
    const auto run = [work, equation](const std::stop_token& stop) {
        const Project& had = work.project;
        OwnFit own = withOwnEquation(had.split ? had : startProject(had.problem, had.source, had.options, had.formula),
                                     work.origin, equation, stop);
        const QString change = ownFitSentence(own, *work.origin, had);
        return std::pair(Work{std::move(own.project), change, work.origin}, QString("fit your formula"));
    };
    act("Fitting your formula", run, ending);
}

void Session::renameParameter(int node, const std::string& name) {
    if (!canSteer()) return;
    const auto run = [project = m_work.project, node, name](const std::stop_token&) {
        return std::pair(Work{withParameterRenamed(project, node, name)}, QString("rename a parameter"));
    };
    act("Renaming", run, {});
}

void Session::boundParameter(int node, const ValueRange& range) {
    if (!canSteer()) return;
    const auto run = [project = m_work.project, node, range](const std::stop_token& stop) {
        Continued next = withParameterBounded(project, node, range, stop);
        return std::pair(Work{std::move(next.project), changeSentence(next.step)}, toQt(next.step.action));
    };
    act("Refitting", run, {});
}

void Session::act(const QString& activity, const std::function<std::pair<Work, QString>(const std::stop_token&)>& run,
                  const Ending& ending) {
    if (busy()) return;
    begin(activity);
    m_job.start(
        [this, run, ending](const Job::Context& context) -> Job::Reply {
            return [this, ending, result = run(context.stop)] {
                commit(result.first, result.second);
                if (ending) ending({});
            };
        },
        [this, ending](const Failure& failure) { ending ? ending(failure) : emit failed(failure.message); });
}

void Session::setLocked(std::span<const Part> parts, bool locked) {
    if (!canSteer()) return;
    commit({withLocks(m_work.project, parts, locked)}, locked ? "lock" : "unlock");
}

void Session::choose(const Model& model) {
    if (work().project.hasModel() && work().project.model() == model) return;
    if (m_live) {
        m_live->project = withChoice(std::move(m_live->project), model);
        emit changed();
    } else if (!busy()) {
        commit({withChoice(m_work.project, model)}, "choose a model", true);
    }
}

void Session::keepValidation(const Project& validated) {
    if (!canSteer() || validated.summary != m_work.project.summary || validated.validation == m_work.project.validation)
        return;
    Work work = m_work;
    work.project.validation = validated.validation;
    commit(std::move(work), "validate");
}

std::function<Project()> Session::projectToSave(bool midSearch) const {
    if (!midSearch) return [project = m_work.project] { return project; };
    return [running = work().project, before = m_work.project] { return interrupted(running, before); };
}

void Session::stop() {
    if (!busy()) return;
    m_job.requestStop();
    m_stopping = true;
    m_activity = "Stopping";
    emit activityChanged();
}

void Session::abandonAction() {
    if (!searching()) m_job.abandon();
}

void Session::begin(const QString& activity) {
    m_activity = activity;
    m_stopping = false;
    m_secondsAllowed = m_options.seconds;
    m_clock.start();
}

void Session::commit(Work work, const QString& name, bool merges) {
    if (!work.origin) work.origin = m_work.origin;
    if (m_work.project.hasModel()) {
        m_history.push(new Change(*this, std::move(work), name, merges));
        return;
    }
    m_work = std::move(work);  // there is nothing to go back to
    m_history.resetClean();
    emit changed();
}

SearchOptions Session::freshOptions() {
    SearchOptions options = m_options;
    options.seed += ++m_actions;
    return options;
}

}  // namespace blockfit
