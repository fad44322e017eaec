#pragma once

#include "core/problem/knowledge.h"

#include <QWidget>

class QLineEdit;

namespace blockfit {

/// Two fields for a parameter's bounds. An empty one sets no bound.
class RangeEdit : public QWidget {
public:
    /// The fields are named "Lower bound" and "Upper bound", and then `suffix`.
    explicit RangeEdit(const QString& suffix = {});

    /// Throws InputError for a text that is no number, or for bounds in the wrong order.
    [[nodiscard]] ValueRange range() const;
    void setRange(const ValueRange& range);

private:
    QLineEdit* m_low;
    QLineEdit* m_high;
};

}  // namespace blockfit
