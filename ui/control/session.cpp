#include "ui/control/session.h"

#include "core/formula/parameters.h"
#include "core/inference/inspect.h"
#include "core/steering/adoption.h"
#include "core/steering/parameter_edits.h"
#include "core/steering/respell.h"
#include "core/steering/search_again.h"
#include "core/view/dynamics_wording.h"
#include "core/view/fit_wording.h"
#include "core/view/wording.h"
#include "core/workbench/dynamics.h"
#include "core/workbench/running_search.h"
#include "ui/theme/text.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr int redrawMilliseconds = 100;
constexpr const char* searchingASystem = "Searching for the equations";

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
    constexpr int mostListed = 6;
    const Problem& problem = *own.project.problem;
    QStringList values;
    for (const Estimate& parameter : own.estimates.byName()) {
        const QString name = toQt(parameter.name);
        if (!parameter.group)
            values << name + " = " + toQt(estimateText(parameter.value, parameter.standardError));
        else if (own.fit.noise.populationOf(ParameterName(parameter.name)) == nullptr &&
                 !values.contains(name + " by group"))
            values << name + " by group";
    }
    // A law's parameters have a line of their own.
    if (values.size() > mostListed || lawOf(problem, own.fit.expression)) values.clear();
    QString text = values.isEmpty() ? QString("Your formula.") : "Your formula: " + values.join(",  ") + '.';
    for (const std::string& note : fitNotes(own)) text += ' ' + toQt(note);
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

/// The outcome of an action on one member, among the others of `before`.
Work inCompany(Work work, const Work& before) {
    if (work.origin) return work;
    work.origin = before.origin;
    work.company = before.company;
    work.member = before.member;
    return work;
}

/// An edit that cannot be integrated is kept, since the next may mend it.
Work withSystemRefitted(Work work, const QString& action) {
    if (!work.isSystem() || work.set().report() != nullptr) return work;
    const QString lead = capitalised(action) + ": ";
    try {
        work.takeSet(refittedSystem(work.set()));
        work.change = lead + "the system was refitted by integrating. " + toQt(systemSentences(work.set()).front());
    } catch (const InputError& error) {
        work.change = lead + "the system could not be refitted. " + toQt(error.what());
    }
    return work;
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
    m_work.origin = m_work.set().members.front().problem;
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
    ProjectSet start = input.set ? *input.set : ProjectSet{{unsplitProject(input)}};
    for (Project& member : start.members) member.options = m_options;
    const bool again = hasModelOf(input);
    Work live{.origin = input.problem, .member = again ? m_work.member : 0};
    live.takeSet(start);
    const auto run = [this, live, earlier = again ? m_work.set() : start](const Job::Context& context,
                                                                          const SetProgressHandler& onProgress) {
        ProjectSet set = live.set();
        for (Project& member : set.members)
            if (!set.dynamics) member = startProject(member.problem, member.source, member.options, member.formula);
        context.post([this, set] {
            if (m_live) m_live->takeSet(set);
        });
        if (live.company)
            set = searched(std::move(set), context.stop, onProgress);
        else
            set.members[0] = searched(set.members[0], context.stop, std::bind_front(onProgress, 0));
        for (std::size_t i = 0; i < set.members.size() && !set.dynamics; ++i)
            set.members[i] = withEarlierFormulas(std::move(set.members[i]), earlier.members[i]);
        Work found = live;
        found.takeSet(std::move(set));
        return found;
    };
    search(live, "discover", run);
}

void Session::showMember(std::size_t member) {
    Work& shown = m_live ? *m_live : m_work;
    if (!shown.company || member == shown.member || member >= shown.company->members.size()) return;
    if (!m_live && !shown.company->members[member].hasModel()) return;
    shown.turnTo(member);
    emit changed();
}

void Session::continueSearch() {
    if (!canSteer() || m_work.isSystem()) return;
    Work start = m_work;
    start.project.draft.reset();
    start.change.clear();
    const auto run = [work = m_work, options = freshOptions()](const Job::Context& context,
                                                               const SetProgressHandler& onProgress) {
        Continued next = continued(work.project, options, context.stop, std::bind_front(onProgress, work.member));
        return inCompany({std::move(next.project), changeSentence(next.step)}, work);
    };
    search(std::move(start), "continue the search", run);
}

void Session::search(Work start, const QString& name, const Search& run) {
    m_live = std::move(start);
    m_feeds.assign(m_live->company ? m_live->company->members.size() : 1, {});
    begin(m_live->isSystem() ? searchingASystem : phaseName(Phase::Detecting));
    m_job.start(
        [this, name, run](const Job::Context& context) -> Job::Reply {
            const auto onProgress = [&](std::size_t member, const Progress& progress) {
                context.post([this, member, progress] { m_feeds[member].unshown = progress; });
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
    ProjectSet found = work.set();
    const ProjectSet running = this->work().set();
    for (std::size_t i = 0; i < found.members.size(); ++i)
        found.members[i] = withPickKept(std::move(found.members[i]), running.members[i]);
    if (work.member != this->work().member) work.change.clear();
    work.member = this->work().member;
    work.takeSet(std::move(found));
    m_live.reset();
    commit(std::move(work), name);
    emit searchFinished();
}

void Session::showProgress() {
    if (m_live && std::ranges::any_of(m_feeds, [](const Feed& feed) { return feed.unshown.has_value(); })) {
        ProjectSet set = m_live->set();
        bool news = false;
        for (std::size_t i = 0; i < m_feeds.size(); ++i) {
            const std::optional<Progress>& unshown = m_feeds[i].unshown;
            if (unshown && !m_stopping) m_activity = set.dynamics ? searchingASystem : phaseName(unshown->phase);
            news = takeProgress(m_feeds[i], set.members[i]) || news;
        }
        m_live->takeSet(std::move(set));
        if (news) emit changed();
    }
    emit activityChanged();
}

bool Session::takeProgress(Feed& feed, Project& project) const {
    if (!feed.unshown) return false;
    const bool reshapes = !looksTheSame(feed.unshown->tree, feed.tree);
    if (reshapes && elapsedSeconds() < feed.heldUntil) return false;
    if (reshapes && !feed.unshown->tree.children.empty())
        feed.heldUntil = elapsedSeconds() + secondsToHold(elapsedSeconds());
    feed.tree = std::move(feed.unshown->tree);
    project = withProgress(std::move(project), std::move(*feed.unshown));
    feed.unshown.reset();
    return true;
}

void Session::steer(const QString& activity, const Action& action, const std::vector<int>& variables,
                    const Ending& ending) {
    if (!canSteer()) return;
    const auto run = [work = m_work, options = freshOptions(), action, variables](const std::stop_token& stop) {
        const Step step = action(work.project.study(), work.project.draftInHand(), options, stop);
        Work next{afterStep(work.project, step, variables), changeSentence(step)};
        // Estimated rates cannot tell which equation is the better.
        if (step.whyUnchanged.empty() && !work.isSystem() && !next.project.modelIsRecommended()) {
            next.project = withBetterRecommended(std::move(next.project));
            if (next.project.modelIsRecommended()) next.change += " It is now the recommended model.";
        }
        return std::pair(std::move(next), toQt(step.action));
    };
    act(activity, run, ending);
}

void Session::fitOwn(const Input& input, const OwnEquation& equation, const Ending& ending) {
    const Work work = hasModelOf(input) ? m_work : Work{unsplitProject(input), {}, input.problem};
    if (!work.origin || (input.set && !hasModelOf(input))) return;
    const auto run = [work, equation](const std::stop_token& stop) {
        const Project& had = work.project;
        const std::shared_ptr<const Problem> original = work.company ? had.problem : work.origin;
        OwnFit own = withOwnEquation(had.split ? had : startProject(had.problem, had.source, had.options, had.formula),
                                     original, equation, stop);
        if (work.company && own.project.problem->target != original->target)
            throw InputError("Among several formulas, the left side stays as it is. Give only the right side.");
        if (work.isSystem()) own.project.summary = had.summary;
        const QString change = ownFitSentence(own, *original, had);
        return std::pair(inCompany({std::move(own.project), change}, work), QString("fit your formula"));
    };
    act("Fitting your formula", run, ending);
}

void Session::respell(Spelling spelling) {
    if (!canSteer()) return;
    const auto run = [project = m_work.project, spelling](const std::stop_token&) {
        Continued next = withModelRespelled(project, spelling);
        return std::pair(Work{std::move(next.project), changeSentence(next.step)}, toQt(next.step.action));
    };
    act("Rewriting", run, {});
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
        [this, run, ending, before = m_work](const Job::Context& context) -> Job::Reply {
            std::pair<Work, QString> result = run(context.stop);
            result.first = withSystemRefitted(inCompany(std::move(result.first), before), result.second);
            return [this, ending, result] {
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
        if (!m_live->isSystem()) m_live->project = withChoice(std::move(m_live->project), model);
        emit changed();
    } else if (m_work.isSystem()) {
        const auto run = [project = m_work.project, model](const std::stop_token&) {
            return std::pair(Work{withChoice(project, model)}, QString("choose a model"));
        };
        act("Refitting", run, {});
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

std::function<ProjectSet()> Session::projectsToSave(bool midSearch) const {
    if (!midSearch) return [set = m_work.set()] { return set; };
    return [running = work().set(), before = m_work.set()] {
        ProjectSet set = running;
        for (std::size_t i = 0; i < set.members.size(); ++i)
            set.members[i] = interrupted(set.members[i], i < before.members.size() ? before.members[i] : Project());
        return set;
    };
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
    work = inCompany(std::move(work), m_work);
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
