#pragma once

#include "core/form/spelling/spelling.h"
#include "core/search/discover.h"
#include "core/workbench/own_equation.h"
#include "ui/control/input.h"
#include "ui/control/job.h"
#include "ui/control/work.h"

#include <QElapsedTimer>
#include <QTimer>
#include <QUndoStack>

namespace blockfit {

/// The work in hand, its history, and the one search or steering action that may be running on it.
class Session : public QObject {
    Q_OBJECT
public:
    /// Runs off the GUI thread. The options are the user's, with a new seed for each action.
    using Action = std::function<Step(const Study&, const Draft&, const SearchOptions&, const std::stop_token&)>;
    /// Hears how an action ended, in place of failed(): with nothing if it went well.
    using Ending = std::function<void(const std::optional<Failure>&)>;

    Session();

    /// During a search, its front and factors are those found so far.
    [[nodiscard]] const Work& work() const { return m_live ? *m_live : m_work; }
    /// The same, but during a search it is what was there before.
    [[nodiscard]] const Work& settledWork() const { return m_work; }
    /// What saving writes: with `midSearch`, what a running search has found beside the settled work. Call it off the
    /// GUI thread, since it passes over the rows.
    [[nodiscard]] std::function<ProjectSet()> projectsToSave(bool midSearch) const;
    /// The structure that a running search is filling in, or null.
    [[nodiscard]] const Part* liveTree() const { return m_live ? &m_feeds[m_live->member].tree : nullptr; }
    [[nodiscard]] bool searching() const { return m_live.has_value(); }
    [[nodiscard]] bool busy() const { return m_job.running(); }
    [[nodiscard]] bool canSteer() const { return !busy() && m_work.project.hasModel(); }
    /// While busy: what is being done, in a few words, and for how long it has been.
    [[nodiscard]] QString activity() const { return m_activity; }
    [[nodiscard]] double elapsedSeconds() const { return static_cast<double>(m_clock.elapsed()) / 1000; }
    [[nodiscard]] double secondsAllowed() const { return m_secondsAllowed; }

    /// For the next search.
    [[nodiscard]] const SearchOptions& options() const { return m_options; }
    void setOptions(SearchOptions options) { m_options = std::move(options); }

    [[nodiscard]] QUndoStack& history() { return m_history; }
    /// Drops the history and whatever is running.
    void reset(Work work = {});

    void discover(const Input& input);
    /// Turns to another of several targets or states, which all the actions below then concern. It is no edit.
    void showMember(std::size_t member);
    /// Not of a system.
    void continueSearch();
    /// `variables` are those of the factor that it concerns, if any.
    void steer(const QString& activity, const Action& action, const std::vector<int>& variables = {},
               const Ending& ending = {});
    /// Beside the models in hand if they are of this input, and otherwise afresh. It needs no search first.
    void fitOwn(const Input& input, const OwnEquation& equation, const Ending& ending);
    /// Whether the work has a model of this input's rows. It has, if the input has none.
    [[nodiscard]] bool hasModelOf(const Input& input) const;
    void respell(Spelling spelling);
    // Of the parameter at a node:
    void renameParameter(int node, const std::string& name);
    void boundParameter(int node, const ValueRange& range);
    void setLocked(std::span<const Part> parts, bool locked);
    /// Also during a search, unless that is of a system; but not during a steering action.
    void choose(const Model& model);
    /// Takes over the validation of a copy of the project, unless the search has changed since.
    void keepValidation(const Project& validated);
    /// Keeps the best so far.
    void stop();
    /// Drops a steering action.
    void abandonAction();

signals:
    void changed();
    /// When busy() changes, and several times a second while it is true.
    void activityChanged();
    void failed(const QString& message);
    void searchFinished();

private:
    class Change;
    using Search = std::function<Work(const Job::Context&, const SetProgressHandler&)>;
    /// What a search has sent of one member.
    struct Feed {
        Part tree;
        double heldUntil = 0;  ///< In elapsedSeconds(): when the tree may next change its shape.
        std::optional<Progress> unshown;
    };

    void search(Work start, const QString& name, const Search& run);
    void finishSearch(Work work, const QString& name);
    /// What it does to a state is followed by a refit of the system.
    void act(const QString& activity, const std::function<std::pair<Work, QString>(const std::stop_token&)>& run,
             const Ending& ending);
    [[nodiscard]] Project unsplitProject(const Input& input) const;
    void begin(const QString& activity);
    void showProgress();
    /// Whether there was anything new to show.
    bool takeProgress(Feed& feed, Project& project) const;
    void commit(Work work, const QString& name, bool merges = false);
    [[nodiscard]] SearchOptions freshOptions();

    Work m_work;
    std::optional<Work> m_live;
    std::vector<Feed> m_feeds;
    SearchOptions m_options;
    std::uint64_t m_actions = 0;
    QString m_activity;
    bool m_stopping = false;
    double m_secondsAllowed = 0;
    QElapsedTimer m_clock;
    QTimer m_ticker;
    QUndoStack m_history;
    Job m_job;
};

}  // namespace blockfit
