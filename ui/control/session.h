#pragma once

#include "core/form/rewriting/rewriter.h"
#include "core/runs/rounds.h"
#include "core/workbench/fit_request.h"
#include "ui/control/input.h"
#include "ui/control/job.h"

#include <QElapsedTimer>
#include <QTimer>
#include <QUndoStack>

namespace blockfit {

/// The project in hand, its history, and the one search or steering action that may be running on it.
class Session : public QObject {
    Q_OBJECT
public:
    /// Runs off the GUI thread. The options are the user's, with a new seed for each action.
    using Action = std::function<Step(const Study&, const Draft&, const SearchOptions&, const std::stop_token&)>;
    /// Hears how an action ended, in place of failed(): with nothing if it went well.
    using Ending = std::function<void(const std::optional<Failure>&)>;

    Session();

    /// During a search, its fronts and factors are those found so far.
    [[nodiscard]] const Project& project() const { return shown().project; }
    /// Which of its equations the views show, and the actions concern.
    [[nodiscard]] std::size_t selected() const { return shown().selected; }
    /// That one. Its problem is null before the first search, and its split for a moment after one starts.
    [[nodiscard]] const Equation& equation() const { return shown().equation(); }
    /// The same, but during a search it is what was there before.
    [[nodiscard]] const Equation& settledEquation() const { return m_state.equation(); }
    /// What the last action did to the error, as a sentence.
    [[nodiscard]] const QString& change() const { return shown().change; }
    /// The input's problem, of which the first equation's may be a copy with other bounds or a transformed target.
    [[nodiscard]] const std::shared_ptr<const Problem>& origin() const { return shown().origin; }
    /// What saving writes: with `midSearch`, what a running search has found beside the settled work. Call it off the
    /// GUI thread, since it passes over the rows.
    [[nodiscard]] std::function<Project()> projectToSave(bool midSearch) const;
    /// The structure that a running search is filling in, or null.
    [[nodiscard]] const Part* liveTree() const { return m_live ? &m_feeds[m_live->selected].tree : nullptr; }

    [[nodiscard]] bool searching() const { return m_live.has_value(); }
    [[nodiscard]] bool busy() const { return m_job.running(); }
    [[nodiscard]] bool canSteer() const { return !busy() && m_state.equation().hasModel(); }
    /// While busy: what is being done, in a few words, and for how long it has been.
    [[nodiscard]] QString activity() const { return m_activity; }
    [[nodiscard]] double elapsedSeconds() const { return static_cast<double>(m_clock.elapsed()) / 1000; }
    /// Of a running search: of its time, or of a command's runs.
    [[nodiscard]] double shareSpent() const;

    /// For the next search.
    [[nodiscard]] const SearchOptions& options() const { return m_options; }
    void setOptions(SearchOptions options) { m_options = std::move(options); }

    [[nodiscard]] QUndoStack& history() { return m_history; }
    /// Drops the history and whatever is running.
    void reset(Project project = {{Equation()}});

    /// A command is run only if the input allows it.
    void discover(const Input& input);
    /// Turns to another equation. It is no edit.
    void select(std::size_t index);
    /// Not of a system.
    void continueSearch();
    /// `variables` are those of the factor that it concerns, if any.
    void steer(const QString& activity, const Action& action, const std::vector<int>& variables = {},
               const Ending& ending = {});
    /// Beside the models in hand if they are of this input, and otherwise afresh. It needs no search first.
    void fitOwn(const Input& input, const FitRequest& request, const Ending& ending);
    /// The problem whose target the left side of such a formula is a function of.
    [[nodiscard]] std::shared_ptr<const Problem> problemToFit(const Input& input) const;
    /// Whether the project has a model of this input's rows. It has, if the input has none.
    [[nodiscard]] bool hasModelOf(const Input& input) const;
    void respell(Spelling spelling);
    // Of the parameter at a node:
    void renameParameter(int node, const std::string& name);
    void boundParameter(int node, const ValueRange& range);
    void setLocked(std::span<const Part> parts, bool locked);
    /// Also during a search, unless that is of a system; but not during a steering action.
    void choose(const Model& model);
    /// Takes over the validation of a copy of the equation, unless the search has changed since.
    void keepValidation(const Equation& validated);
    /// Keeps the best so far.
    void stop();
    /// Drops a steering action.
    void abandonAction();

signals:
    void changed();
    /// When busy() changes, and several times a second while it is true.
    void activityChanged();
    void failed(const QString& message);
    /// Something that the user should know while a search runs.
    void noted(const QString& message);
    void searchFinished();

private:
    class Change;

    /// What undo brings back.
    struct State {
        Project project{{Equation()}};
        std::size_t selected = 0;
        QString change;
        std::shared_ptr<const Problem> origin;
        std::shared_ptr<const Problem> runs;  ///< The rows that a command gave, which its input lacks.

        [[nodiscard]] const Equation& equation() const { return project.equations[selected]; }
        /// With the selected equation replaced.
        [[nodiscard]] State with(Equation equation, QString news = {}) const;
    };

    /// What an action makes of the selected equation.
    struct Edit {
        Equation equation;
        QString name;  ///< For the Undo menu.
        QString change;
    };

    using Search = std::function<State(const Job::Context&, const EquationProgressHandler&)>;

    /// What a search has sent of one equation.
    struct Feed {
        Part tree;
        double heldUntil = 0;  ///< In elapsedSeconds(): when the tree may next change its shape.
        std::optional<Progress> unshown;
    };

    [[nodiscard]] const State& shown() const { return m_live ? *m_live : m_state; }
    /// With no models, and perhaps no split.
    [[nodiscard]] State startOf(const Input& input) const;
    void discoverByCommand(State start);
    void showRows(const RunRows& rows);
    void search(State start, const QString& name, const Search& run);
    void finishSearch(State found, const QString& name);
    /// Edits the selected equation of `before` off the GUI thread. A system is then refitted.
    void act(const QString& activity, const State& before,
             const std::function<Edit(const Equation&, const std::stop_token&)>& run, const Ending& ending = {});
    /// The same for a step on the model in hand, if there is one.
    void takeStep(const QString& activity, const std::function<Steered(const Equation&, const std::stop_token&)>& run,
                  const Ending& ending = {});
    void begin(const QString& activity);
    void showProgress();
    /// Whether there was anything new to show.
    bool takeProgress(Feed& feed, Equation& equation) const;
    void commit(State state, const QString& name, bool merges = false);
    [[nodiscard]] SearchOptions freshOptions();

    State m_state;
    std::optional<State> m_live;  ///< During a search.
    std::vector<Feed> m_feeds;
    SearchOptions m_options;
    std::uint64_t m_actions = 0;
    QString m_activity;
    std::optional<RunCount> m_runs;  ///< Of a command that is being searched.
    bool m_stopping = false;
    double m_secondsAllowed = 0;
    QElapsedTimer m_clock;
    QTimer m_ticker;
    QUndoStack m_history;
    Job m_job;
};

}  // namespace blockfit
