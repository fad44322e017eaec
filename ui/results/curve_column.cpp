#include "ui/results/curve_column.h"

#include "core/view/wording.h"
#include "ui/plots/plot.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QSlider>

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr int sliderSteps = 200;

double placeOnAxis(const CurveAxis& axis, double value) {
    return axis.logarithmic ? std::log(value) : value;
}

}  // namespace

CurveColumn::CurveColumn(int number)
    : m_values(new Plot(QString("Curve %1").arg(number))), m_residuals(new Plot(QString("Residuals %1").arg(number))),
      m_holder(new QWidget), m_slider(named(new QSlider(Qt::Horizontal), QString("Held value %1").arg(number),
                                            "Where this input stands in the other panels.")),
      m_held(plainLabel({}, "muted")) {
    constexpr int narrowest = 174;  // seven fit in a window 1280 wide
    m_values->stackOn(m_residuals);
    m_values->setMinimumSize(narrowest, 90);
    m_residuals->setMinimumSize(narrowest, 96);
    for (Plot* plot : {m_values, m_residuals}) plot->hideMenuButton();
    m_slider->setRange(0, sliderSteps);
    m_slider->setPageStep(sliderSteps / 10);
    m_held->setMinimumWidth(fontMetrics().horizontalAdvance("0.00888"));
    m_held->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_holder->setLayout(hbox({m_held, {m_slider, 1}}, 6));
    m_holder->layout()->setContentsMargins(4, 0, 14, 0);
    m_holder->hide();
    setLayout(vbox({{m_values, 13}, {m_residuals, 7}, m_holder}, 0));

    connect(m_slider, &QSlider::valueChanged, this, [this](int step) {
        const double place = std::lerp(placeOnAxis(m_axis, m_axis.low), placeOnAxis(m_axis, m_axis.high),
                                       static_cast<double>(step) / sliderSteps);
        emit held(m_input, std::clamp(m_axis.logarithmic ? std::exp(place) : place, m_axis.low, m_axis.high));
    });
}

void CurveColumn::showPanel(const Variable& input, const CurvePlot& plot, const CurvePanel& panel,
                            CurveContents contents) {
    m_input = panel.input;
    m_axis = panel.x;
    m_values->setContent(std::move(contents.values));
    m_residuals->setContent(std::move(contents.residuals));
    m_holder->setVisible(plot.rowsMoved);
    m_held->setText(toQt(valueText(plot.held[m_input], input, 3)));
    const double low = placeOnAxis(m_axis, m_axis.low);
    const double span = placeOnAxis(m_axis, m_axis.high) - low;
    const QSignalBlocker quiet(m_slider);
    if (!m_slider->isSliderDown() && span > 0)
        m_slider->setValue(qRound(sliderSteps * (placeOnAxis(m_axis, plot.held[m_input]) - low) / span));
}

void CurveColumn::showMessage(const QString& message) {
    m_values->setContent({.message = message.toStdString(), .stacking = Stacking::Upper});
    m_residuals->setContent({.stacking = Stacking::Lower});
    m_holder->hide();
}

}  // namespace blockfit
