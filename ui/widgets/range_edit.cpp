#include "ui/widgets/range_edit.h"

#include "core/base/input_error.h"
#include "core/problem/typed_expression.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QLineEdit>

#include <cmath>

namespace blockfit {

RangeEdit::RangeEdit(const QString& suffix)
    : m_low(named(new QLineEdit, "Lower bound" + suffix)), m_high(named(new QLineEdit, "Upper bound" + suffix)) {
    m_low->setPlaceholderText("−∞");
    m_high->setPlaceholderText("∞");
    setLayout(hbox({m_low, plainLabel("to", "muted"), m_high}, 5));
}

ValueRange RangeEdit::range() const {
    ValueRange range;
    if (!m_low->text().trimmed().isEmpty()) range.low = parseBound(m_low->text().toStdString());
    if (!m_high->text().trimmed().isEmpty()) range.high = parseBound(m_high->text().toStdString());
    if (!(range.low < range.high)) throw InputError("The lower bound must be below the upper one.");
    return range;
}

void RangeEdit::setRange(const ValueRange& range) {
    m_low->setText(std::isfinite(range.low) ? exactText(range.low) : QString());
    m_high->setText(std::isfinite(range.high) ? exactText(range.high) : QString());
}

}  // namespace blockfit
