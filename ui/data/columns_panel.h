#pragma once

#include "ui/control/input.h"

#include <QFrame>

class QComboBox;
class QListWidget;
class QPushButton;

namespace blockfit {

class WeightChooser;

/// The part that each column plays: the target, the inputs, the groups and the weights.
class ColumnsPanel : public QFrame {
    Q_OBJECT
public:
    ColumnsPanel();

    void setInput(const Input& input);

signals:
    void edited(const blockfit::Selection& selection);

private:
    void showGroups(const Input& input);
    void chooseGroup(int column);
    void chooseTarget();
    void chooseInputs();
    void tickAll(bool ticked);

    QComboBox* m_target;
    QListWidget* m_inputs;
    QComboBox* m_group;
    QPushButton* m_likelyGroup;
    WeightChooser* m_weights;
    std::shared_ptr<const Table> m_table;
    Selection m_selection;
};

}  // namespace blockfit
