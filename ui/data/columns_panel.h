#pragma once

#include "ui/control/input.h"

#include <QFrame>

class QComboBox;
class QListWidget;

namespace blockfit {

class WeightChooser;

/// The part that each column plays: the target, the inputs, and the weights.
class ColumnsPanel : public QFrame {
    Q_OBJECT
public:
    ColumnsPanel();

    void setInput(const Input& input);

signals:
    void edited(const blockfit::Selection& selection);

private:
    void chooseTarget();
    void chooseInputs();
    void tickAll(bool ticked);

    QComboBox* m_target;
    QListWidget* m_inputs;
    WeightChooser* m_weights;
    Selection m_selection;
};

}  // namespace blockfit
