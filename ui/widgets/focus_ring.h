#pragma once

#include <QWidget>

namespace blockfit {

/// An outline just inside a widget, to show that the keyboard is there. It is the widget's child, and follows its size.
class FocusRing : public QWidget {
public:
    explicit FocusRing(QWidget* focused);

    /// False for the controls whose focus resources/window.qss shows.
    [[nodiscard]] static bool isNeededBy(const QWidget* widget);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
};

}  // namespace blockfit
