#pragma once

#include "core/problem/examples.h"
#include "ui/control/input.h"
#include "ui/control/job.h"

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
    void openText(const QString& name, std::string bytes);
    void openExample(const Example& example);
    /// A changed formula carries on the same piece of work; one that follows a table or startNewFormula() starts
    /// another.
    void openFormula(const std::string& formula, const std::vector<VariableRange>& ranges,
                     const FailureHandler& onFailure);
    void startNewFormula() { m_formulaIsNew = true; }
    void readAgain(const ReadOptions& options);
    void select(const Selection& selection);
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

private:
    void read(const Input& input, bool isNew);
    void draw(const Input& input, bool isNew, const FailureHandler& onFailure);
    void receive(const Input& input, bool isNew);
    [[nodiscard]] FailureHandler refusal(const Input& input);

    Gate m_gate;
    Input m_input;
    bool m_isNew = false;  ///< The input is on show, but has yet to give a problem and replace the work in hand.
    bool m_formulaIsNew = false;
    std::optional<Input> m_displaced;
    std::function<void()> m_next;
    Job m_job;
};

}  // namespace blockfit
