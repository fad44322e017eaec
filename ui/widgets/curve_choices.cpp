#include "ui/widgets/curve_choices.h"

#include "ui/widgets/basics.h"

#include <QComboBox>

namespace blockfit {
namespace {

enum BandEntry { ConfidenceEntry, PredictionEntry, NoBandEntry };

}  // namespace

CurveChoices::CurveChoices(QObject* parent)
    : QObject(parent),
      m_band(named(
          new QComboBox, "Band",
          "The confidence band is where the mean lies. The prediction band is where a new measurement will lie.")),
      m_axes(named(new QComboBox, "Axes", "An axis can be logarithmic only if all its values are positive.")) {
    m_band->addItems({"95% confidence", "95% prediction", "No band"});
    m_axes->addItems({"Automatic axes", "Linear axes", "Logarithmic x", "Logarithmic y", "Both logarithmic"});
    for (QComboBox* box : {m_band, m_axes}) connect(box, &QComboBox::activated, this, &CurveChoices::changed);
}

// After the first, the axes' entries count in binary: 1 for x, and 2 for y.
void CurveChoices::show(const CurveRequest& request) {
    m_band->setCurrentIndex(!request.band                              ? NoBandEntry
                            : request.band == IntervalKind::Confidence ? ConfidenceEntry
                                                                       : PredictionEntry);
    m_axes->setCurrentIndex(request.logarithmicX
                                ? 1 + (*request.logarithmicX ? 1 : 0) + (request.logarithmicY.value_or(false) ? 2 : 0)
                                : 0);
}

void CurveChoices::writeTo(CurveRequest& request) const {
    request.band = m_band->currentIndex() == ConfidenceEntry ? IntervalKind::Confidence : IntervalKind::Prediction;
    if (m_band->currentIndex() == NoBandEntry) request.band.reset();
    const int axes = m_axes->currentIndex() - 1;
    request.logarithmicX = axes < 0 ? std::nullopt : std::optional(axes % 2 == 1);
    request.logarithmicY = axes < 0 ? std::nullopt : std::optional(axes >= 2);
}

}  // namespace blockfit
