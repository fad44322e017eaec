#pragma once

#include "core/problem/examples.h"
#include "ui/control/input.h"
#include "ui/control/job.h"

#include <deque>

namespace blockfit {

/// Loads the input off the GUI thread. New data take the place of the old only once they have proved usable.
class DataSource : public QObject {
    Q_OBJECT
public:
    /// Asked before new data replace the work in hand. It calls `proceed`, now or later, unless the user declines.
    using Gate = std::function<void(const std::function<void()>& proceed)>;

    explicit DataSource(Gate gate);

    [[nodiscard]] const Input& input() const { return m_input; }
    /// The usable input that new data, so far unusable, have taken the place of.
    [[nodiscard]] const std::optional<Input>& displaced() const { return m_displaced; }
    [[nodiscard]] bool loading() const { return m_job.running(); }

    void openFile(const QString& path);
    void openText(const QString& name, std::string bytes, Goal goal = Goal::Formula);
    void openExample(const Example& example);
    /// A changed formula carries on the same piece of work; one that follows a table or startNewFormula() starts
    /// another.
    void openFormula(const std::string& formula, const std::vector<VariableRange>& ranges,
                     const FailureHandler& onFailure);
    /// The same for a command, which it checks and does not run.
    void openCommand(const Command& command, const std::vector<VariableRange>& ranges, bool mayRun,
                     const FailureHandler& onFailure);
    void startNewFormula() { m_formulaIsNew = true; }
    void readAgain(const ReadOptions& options);
    /// Reads a file in place of the table in hand, with the same steps, parts and knowledge.
    void readInstead(const QString& path);

    /// Runs off the GUI thread. If it throws, nothing changes.
    using Change = std::function<Input(Input)>;
    /// Hears how an edit ended, in place of failed(): with nothing if it went well.
    using Ending = std::function<void(const std::optional<Failure>&)>;
    /// Makes a change that can be undone, after any that are under way.
    void edit(const QString& name, const Change& change, const Ending& ending = {});
    void select(const Selection& selection, const std::optional<Plan>& plan = {});
    /// What undo() or redo() would concern; empty if there is nothing.
    [[nodiscard]] QString undoText() const { return m_past.empty() ? QString() : m_past.back().name; }
    [[nodiscard]] QString redoText() const { return m_future.empty() ? QString() : m_future.back().name; }
    void undo() { travel(m_past, m_future); }
    void redo() { travel(m_future, m_past); }

    /// Takes an input as it is. With `isNew`, it replaces the work in hand once it has been made usable.
    void show(Input input, bool isNew);
    void cancel();

    /// Calls `next` once what is loading has given a problem, or now if nothing is loading and there is one.
    void whenReady(std::function<void()> next);

signals:
    void changed();
    /// Before changed(), when the input has nothing to do with the last one.
    void replaced();
    void loadingChanged();
    void progressed(double share);
    /// A new table could not be read at all, and the input is as it was. The attempt's fault says why.
    void refused(const blockfit::Input& attempt);

    /// An edit could not be made.
    void failed(const QString& message);

private:
    /// All that an edit can change, without the rows.
    struct Version {
        QString name;  ///< Of the edit that leads from it or to it.
        std::vector<RecipeStep> steps;
        Selection selection;
        Knowledge knowledge;
        Plan plan;
    };

    [[nodiscard]] Version version(const QString& name) const {
        return {name, m_input.steps, m_input.selection, m_input.knowledge, m_input.plan};
    }
    void travel(std::vector<Version>& from, std::vector<Version>& to);
    /// `keep` is given the outcome before it takes the input's place.
    void apply(const Change& change, const std::function<void(const Input&)>& keep, const Ending& ending);
    void whenIdle(const std::function<void()>& act);
    void startWaiting();
    void dropPending();
    /// The history lasts for as long as the rows are those of one reading.
    void take(Input input);
    /// `goal` is for a new table.
    void read(const Input& input, bool isNew, const Input& earlier = {}, Goal goal = Goal::Formula);
    void draw(const Input& input, bool isNew, const FailureHandler& onFailure);
    void receive(const Input& input, bool isNew);
    [[nodiscard]] FailureHandler refusal(const Input& input);

    Gate m_gate;
    Input m_input;
    bool m_isNew = false;  ///< The input is on show, but has yet to give a problem and replace the work in hand.
    bool m_formulaIsNew = false;
    std::optional<Input> m_displaced;
    std::function<void()> m_next;
    std::vector<Version> m_past;
    std::vector<Version> m_future;
    bool m_editing = false;
    std::deque<std::function<void()>> m_waiting;
    Job m_job;
};

}  // namespace blockfit
