#pragma once

#include "core/view/curves.h"

#include <QObject>

class QComboBox;

namespace blockfit {

/// What the user may choose of the rows with the curve, on the Model page and in a figure alike.
class CurveChoices : public QObject {
    Q_OBJECT
public:
    explicit CurveChoices(QObject* parent);

    // For the owner to lay out.
    [[nodiscard]] QComboBox* band() const { return m_band; }
    [[nodiscard]] QComboBox* axes() const { return m_axes; }

    void show(const CurveRequest& request);
    void writeTo(CurveRequest& request) const;

signals:
    void changed();

private:
    QComboBox* m_band;
    QComboBox* m_axes;
};

}  // namespace blockfit
