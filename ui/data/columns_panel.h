#pragma once

#include "ui/control/input.h"

#include <QFrame>

class QComboBox;
class QLabel;
class QListWidget;
class QPushButton;

namespace blockfit {

class WeightChooser;

/// What to find, and the part that each column plays: the targets, the inputs, the groups and the weights; or in a log
/// the clock, the states, the driving inputs and the runs.
class ColumnsPanel : public QFrame {
    Q_OBJECT
public:
    ColumnsPanel();

    void setInput(const Input& input);

signals:
    void edited(const blockfit::Selection& selection, const blockfit::Plan& plan);
    void goalChosen(blockfit::Goal goal);

private:
    void showGoal();
    void showColumns(const Input& input);
    void showGroups(const Input& input);
    void chooseGroup(int column);
    void chooseTarget();
    void chooseInputs();
    void chooseFurther();
    void tickAll(bool ticked);
    /// Takes from the further columns those that have been given another part.
    void announce();

    QComboBox* m_goal;
    QComboBox* m_target;
    QListWidget* m_inputs;
    QComboBox* m_group;
    QPushButton* m_likelyGroup;
    WeightChooser* m_weights;
    QListWidget* m_further;
    QComboBox* m_order;
    QLabel* m_targetTitle;
    QLabel* m_inputsTitle;
    QLabel* m_furtherTitle;
    QLabel* m_groupTitle;
    QLabel* m_lastTitle;
    std::shared_ptr<const Table> m_table;
    Selection m_selection;
    Plan m_plan;
};

}  // namespace blockfit
