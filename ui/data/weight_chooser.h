#pragma once

#include "ui/control/input.h"

#include <QWidget>

class QComboBox;

namespace blockfit {

/// Chooses a column of error bars or of weights.
class WeightChooser : public QWidget {
    Q_OBJECT
public:
    static constexpr const char* explanation =
        "A column of error bars (standard deviations) or of weights (1/σ²) makes the precise rows count for more.";

    WeightChooser();

    void setInput(const Input& input);
    /// The input's selection, with the chosen column as its weights and no longer an input.
    [[nodiscard]] Selection selection() const;

signals:
    void edited();

private:
    QComboBox* m_column;
    QComboBox* m_kind;
    Selection m_selection;
};

}  // namespace blockfit
