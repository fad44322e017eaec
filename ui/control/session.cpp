#include "ui/control/session.h"

#include "core/formula/parameters.h"
#include "core/steering/adoption.h"
#include "core/steering/parameter_edits.h"
#include "core/steering/respell.h"
#include "core/steering/search_again.h"
#include "core/view/dynamics_wording.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/running_search.h"
#include "core/workbench/simulation.h"
#include "ui/control/change_wording.h"
#include "ui/theme/text.h"

#include <algorithm>

namespace blockfit {
namespace {

constexpr int redrawMilliseconds = 100;

QString phaseName(const Project& project, Phase phase) {
    if (project.dynamics) return "Searching for the equations";
    switch (phase) {
    case Phase::Detecting: return "Finding blocks and factors";
    case Phase::Modelling: return "Modelling the factors";
    case Phase::Assembling: break;
    case Phase::Checking: return "Testing on rows left out";
    }
    return "Assembling the model";
}

/// Returns a sentence on how it went. An edit that cannot be integrated is kept, since the next may mend it.
QString refitSystemAfter(const QString& action, Project& project) {
    const QString lead = capitalised(action) + ": ";
    try {
        project = refittedSystem(project);
        return lead + "the system was refitted by integrating. " + toQt(systemSentences(project).front());
    } catch (const InputError& error) {
        return lead + "the system could not be refitted. " + toQt(error.what());
    }
}

/// Whether two trees differ in no more than their fitted numbers.
bool looksTheSame(const Part& a, const Part& b) {
    if (a.variables != b.variables || a.expression.empty() != b.expression.empty()) return false;
    if (!a.expression.empty()) return sameShape(a.expression, b.expression);
    return std::ranges::equal(a.children, b.children, looksTheSame);
}

/// How long a tree stays on show before another may take its place, so that it can be read. Early ones matter less.
double secondsToHold(double elapsed) {
    return std::clamp(elapsed / 4, 0.3, 1.0);
}

}  // namespace

/// Undoing and redoing are the same: they exchange the session's state for the other one.
class Session::Change : public QUndoCommand {
public:
    Change(Session& session, State state, const QString& name, bool merges)
        : QUndoCommand(name), m_session(session), m_other(std::move(state)), m_merges(merges) {}

    void undo() override { redo(); }
    void redo() override {
        std::swap(m_session.m_state, m_other);
        emit m_session.changed();
    }
    [[nodiscard]] int id() const override { return m_merges ? 0 : -1; }
    bool mergeWith(const QUndoCommand* /*next*/) override { return true; }

private:
    Session& m_session;
    State m_other;
    bool m_merges;
};

Session::State Session::State::with(Equation equation, QString news) const {
    State next = *this;
    next.project.equations[selected] = std::move(equation);
    next.change = std::move(news);
    return next;
}

Session::Session() {
    m_ticker.setInterval(redrawMilliseconds);
    connect(&m_ticker, &QTimer::timeout, this, &Session::showProgress);
    connect(&m_job, &Job::runningChanged, this, [this] {
        busy() ? m_ticker.start() : m_ticker.stop();
        emit activityChanged();
    });
}

void Session::reset(Project project) {
    m_live.reset();
    m_state = {.project = std::move(project)};
    const std::vector<Equation>& equations = m_state.project.equations;
    // A project that was saved during its search may have equations with no model yet.
    if (const auto first = std::ranges::find_if(equations, &Equation::hasModel); first != equations.end())
        m_state.selected = first - equations.begin();
    m_state.origin = equations.front().problem;
    m_job.abandon();
    m_history.clear();
    if (equation().problem) m_options = equation().options;
    emit changed();
}

Session::State Session::startOf(const Input& input) const {
    State start{.project = *input.project, .origin = input.problem()};
    for (Equation& each : start.project.equations) {
        each.source = input.name.toStdString();
        (input.runs ? each.command.line : each.formula) = input.formula;
        each.command.settings = input.runs.value_or(RunSettings());
        each.options = m_options;
    }
    return start;
}

bool Session::hasModelOf(const Input& input) const {
    return m_state.equation().hasModel() && (!input.project || input.problem() == m_state.origin);
}

std::shared_ptr<const Problem> Session::problemToFit(const Input& input) const {
    if (!hasModelOf(input)) return input.problem();
    if (m_state.runs) return m_state.runs;
    return m_state.project.isSingle() ? m_state.origin : m_state.equation().problem;
}

void Session::discover(const Input& input) {
    State start = startOf(input);
    if (input.runs && input.mayRun) return discoverByCommand(std::move(start));
    if (input.runs) {
        emit failed("Nothing was run. This project's command is on the Data page: read it there, and agree to it "
                    "if you trust it. Continue searches the saved rows, and runs nothing.");
        return;
    }
    const bool again = hasModelOf(input);
    if (again) start.selected = m_state.selected;
    const auto run = [this, start, earlier = again ? m_state.project : start.project](
                         const Job::Context& context, const EquationProgressHandler& onProgress) {
        const Project split = withRowsSplit(start.project);
        context.post([this, split] {
            if (m_live) m_live->project = split;
        });
        State found = start;
        found.project = withEarlierFormulas(searched(split, context.stop, onProgress), earlier);
        return found;
    };
    search(start, "discover", run);
}

void Session::discoverByCommand(State start) {
    Equation& blank = start.project.equations.front();
    blank.problem = std::make_shared<const Problem>(withoutRows(*blank.problem));
    blank.split = nullptr;
    const auto run = [this, start](const Job::Context& context, const EquationProgressHandler& onProgress) {
        const auto showCount = [this](RunCount count) {
            m_runs = count;
            if (!m_stopping) m_activity = toQt(runsText(count));
        };
        const RunsObserver observer{
            .onNote = [&](const Note& note) { context.post([this, note] { emit noted(toQt(note.text)); }); },
            .onRun = [&](RunCount count) { context.post(std::bind_front(showCount, count)); },
            .onRows = [&](const RunRows& rows) { context.post([this, rows] { showRows(rows); }); },
            .onProgress = std::bind_front(onProgress, 0)};
        State found = start;
        found.project = searchedByCommand(start.equation(), context.stop, observer).project;
        found.runs = found.equation().problem;
        return found;
    };
    search(start, "discover", run);
}

void Session::showRows(const RunRows& rows) {
    if (!m_live) return;
    Equation& equation = m_live->project.equations.front();
    equation.problem = rows.problem;
    equation.split = rows.split;
    emit changed();
}

double Session::shareSpent() const {
    return m_runs ? static_cast<double>(m_runs->made) / static_cast<double>(m_runs->budget)
                  : elapsedSeconds() / m_secondsAllowed;
}

void Session::select(std::size_t index) {
    State& state = m_live ? *m_live : m_state;
    if (index == state.selected || index >= state.project.equations.size()) return;
    if (!m_live && !state.project.equations[index].hasModel()) return;
    state.selected = index;
    state.change.clear();
    emit changed();
}

void Session::continueSearch() {
    if (!canSteer() || equation().hasEstimatedRates) return;
    const auto run = [before = m_state, options = freshOptions()](const Job::Context& context,
                                                                  const EquationProgressHandler& onProgress) {
        const Steered next =
            continued(before.equation(), options, context.stop, std::bind_front(onProgress, before.selected));
        return before.with(next.equation, changeSentence(next));
    };
    Equation following = equation();
    following.draft.reset();
    search(m_state.with(std::move(following)), "continue the search", run);
}

void Session::search(State start, const QString& name, const Search& run) {
    m_live = std::move(start);
    m_feeds.assign(project().equations.size(), {});
    begin(phaseName(project(), Phase::Detecting));
    m_job.start(
        [this, name, run](const Job::Context& context) -> Job::Reply {
            const auto onProgress = [&](std::size_t index, const Progress& progress) {
                context.post([this, index, progress] { m_feeds[index].unshown = progress; });
            };
            return [this, name, found = run(context, onProgress)] { finishSearch(found, name); };
        },
        [this](const Failure& failure) {
            m_live.reset();
            emit changed();
            emit failed(failure.message);
        });
    emit changed();
}

void Session::finishSearch(State found, const QString& name) {
    found.project = withPicksKept(std::move(found.project), project());
    if (found.selected != selected()) found.change.clear();
    found.selected = selected();
    m_live.reset();
    commit(std::move(found), name);
    emit searchFinished();
}

void Session::showProgress() {
    bool news = false;
    for (std::size_t i = 0; m_live && i < m_feeds.size(); ++i) {
        const std::optional<Progress>& unshown = m_feeds[i].unshown;
        if (unshown && !m_stopping && !m_runs) m_activity = phaseName(project(), unshown->phase);
        news = takeProgress(m_feeds[i], m_live->project.equations[i]) || news;
    }
    if (news) emit changed();
    emit activityChanged();
}

bool Session::takeProgress(Feed& feed, Equation& equation) const {
    if (!feed.unshown) return false;
    const bool reshapes = !looksTheSame(feed.unshown->tree, feed.tree);
    if (reshapes && elapsedSeconds() < feed.heldUntil) return false;
    if (reshapes && !feed.unshown->tree.children.empty())
        feed.heldUntil = elapsedSeconds() + secondsToHold(elapsedSeconds());
    feed.tree = std::move(feed.unshown->tree);
    equation = withProgress(std::move(equation), std::move(*feed.unshown));
    feed.unshown.reset();
    return true;
}

void Session::steer(const QString& activity, const Action& action, const std::vector<int>& variables,
                    const Ending& ending) {
    if (!canSteer()) return;
    const auto run = [options = freshOptions(), action, variables](const Equation& before,
                                                                   const std::stop_token& stop) {
        return adopted(before, action(before.study(), before.draftInHand(), options, stop), variables);
    };
    takeStep(activity, run, ending);
}

void Session::fitOwn(const Input& input, const FitRequest& request, const Ending& ending) {
    const bool afresh = !hasModelOf(input);
    if (afresh && input.runs) return ending(Failure{"A command has no rows until Discover has run it."});
    if (afresh && !(input.project && input.project->isSingle())) return;
    const State before = afresh ? startOf(input) : m_state;
    const auto run = [request, afresh, original = problemToFit(input),
                      single = before.project.isSingle()](const Equation& had, const std::stop_token& stop) {
        OwnFit own = withRequestedFit(afresh ? startEquation(had.problem, had.source, had.options, had.formula) : had,
                                      original, request, stop);
        if (!single && own.equation.problem->target != original->target)
            throw InputError("Among several formulas, the left side stays as it is. Give only the right side.");
        const QString news = ownFitSentence(own, *original, had);
        return Edit{std::move(own.equation), "fit your formula", news};
    };
    act("Fitting your formula", before, run, ending);
}

void Session::respell(Spelling spelling) {
    takeStep("Rewriting", [spelling](const Equation& before, const std::stop_token&) {
        return withModelRespelled(before, spelling);
    });
}

void Session::renameParameter(int node, const std::string& name) {
    if (!canSteer()) return;
    act("Renaming", m_state, [node, name](const Equation& before, const std::stop_token&) {
        return Edit{withParameterRenamed(before, node, name), "rename a parameter"};
    });
}

void Session::boundParameter(int node, const ValueRange& range) {
    takeStep("Refitting", [node, range](const Equation& before, const std::stop_token& stop) {
        return withParameterBounded(before, node, range, stop);
    });
}

void Session::takeStep(const QString& activity,
                       const std::function<Steered(const Equation&, const std::stop_token&)>& run,
                       const Ending& ending) {
    if (!canSteer()) return;
    const auto edit = [run](const Equation& before, const std::stop_token& stop) {
        const Steered next = run(before, stop);
        return Edit{next.equation, toQt(next.step.action), changeSentence(next)};
    };
    act(activity, m_state, edit, ending);
}

void Session::act(const QString& activity, const State& before,
                  const std::function<Edit(const Equation&, const std::stop_token&)>& run, const Ending& ending) {
    if (busy()) return;
    begin(activity);
    m_job.start(
        [this, before, run, ending](const Job::Context& context) -> Job::Reply {
            Edit edit = run(before.equation(), context.stop);
            State after = before.with(std::move(edit.equation), edit.change);
            if (after.project.dynamics && after.project.report() == nullptr)
                after.change = refitSystemAfter(edit.name, after.project);
            return [this, ending, after, name = edit.name] {
                commit(after, name);
                if (ending) ending({});
            };
        },
        [this, ending](const Failure& failure) { ending ? ending(failure) : emit failed(failure.message); });
}

void Session::setLocked(std::span<const Part> parts, bool locked) {
    if (canSteer()) commit(m_state.with(withLocks(equation(), parts, locked)), locked ? "lock" : "unlock");
}

void Session::choose(const Model& model) {
    if (equation().hasModel() && equation().model() == model) return;
    if (m_live) {
        if (!project().dynamics) m_live = m_live->with(withChoice(equation(), model));
        emit changed();
    } else if (project().dynamics) {
        act("Refitting", m_state, [model](const Equation& before, const std::stop_token&) {
            return Edit{withChoice(before, model), "choose a model"};
        });
    } else if (!busy()) {
        commit(m_state.with(withChoice(equation(), model)), "choose a model", true);
    }
}

void Session::keepValidation(const Equation& validated) {
    if (!canSteer() || validated.summary != equation().summary || validated.validation == equation().validation) return;
    Equation kept = equation();
    kept.validation = validated.validation;
    commit(m_state.with(std::move(kept), change()), "validate");
}

std::function<Project()> Session::projectToSave(bool midSearch) const {
    if (!midSearch) return [settled = m_state.project] { return settled; };
    return [running = project(), before = m_state.project] { return interrupted(running, before); };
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
    m_runs.reset();
    m_stopping = false;
    m_secondsAllowed = m_options.seconds;
    m_clock.start();
}

void Session::commit(State state, const QString& name, bool merges) {
    if (m_state.equation().hasModel()) {
        m_history.push(new Change(*this, std::move(state), name, merges));
        return;
    }
    m_state = std::move(state);  // there is nothing to go back to
    m_history.resetClean();
    emit changed();
}

SearchOptions Session::freshOptions() {
    SearchOptions options = m_options;
    options.seed += ++m_actions;
    return options;
}

}  // namespace blockfit
