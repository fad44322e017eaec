#pragma once

#include "core/view/curve_plots.h"

#include <QWidget>

class QLabel;
class QSlider;

namespace blockfit {

class Plot;

/// One input's panel: the rows with the curve, the residuals beneath, and the slider that holds it for the others.
class CurveColumn : public QWidget {
    Q_OBJECT
public:
    explicit CurveColumn(int number);

    void showPanel(const Variable& input, const CurvePlot& plot, const CurvePanel& panel, CurveContents contents);
    void showMessage(const QString& message);

signals:
    void held(int input, double value);

private:
    Plot* m_values;
    Plot* m_residuals;
    QWidget* m_holder;
    QSlider* m_slider;
    QLabel* m_held;
    int m_input = 0;
    CurveAxis m_axis;
};

}  // namespace blockfit
