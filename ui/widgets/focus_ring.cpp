#include "ui/widgets/focus_ring.h"

#include "ui/theme/theme.h"

#include <QEvent>
#include <QPainter>

#include <algorithm>
#include <array>

namespace blockfit {

FocusRing::FocusRing(QWidget* focused) : QWidget(focused) {
    setAttribute(Qt::WA_TransparentForMouseEvents);
    setGeometry(focused->rect());
    focused->installEventFilter(this);
    show();
}

bool FocusRing::isNeededBy(const QWidget* widget) {
    constexpr std::array styled = {"QLineEdit", "QPlainTextEdit", "QAbstractSpinBox",
                                   "QComboBox", "QCheckBox",      "QTabBar"};
    return (widget->focusPolicy() & Qt::TabFocus) != 0 && widget->window()->windowType() != Qt::Popup &&
           std::ranges::none_of(styled, [widget](const char* kind) { return widget->inherits(kind); });
}

bool FocusRing::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Resize) setGeometry(parentWidget()->rect());
    return false;
}

void FocusRing::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    // The inner line sets the ring off from a button of the same colour.
    painter.setPen(QPen(theme().card, 2));
    painter.drawRoundedRect(rect().adjusted(2, 2, -2, -2), 4, 4);
    painter.setPen(QPen(theme().accent, 2));
    painter.drawRoundedRect(rect().adjusted(1, 1, -1, -1), 5, 5);
}

}  // namespace blockfit
