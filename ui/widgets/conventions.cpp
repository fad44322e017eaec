#include "ui/widgets/conventions.h"

#include "ui/widgets/focus_ring.h"
#include "ui/widgets/table_copy.h"

#include <QAbstractItemView>
#include <QApplication>
#include <QKeyEvent>
#include <QPointer>
#include <QPushButton>
#include <QTableView>

namespace blockfit {
namespace {

/// Not a header, a combo box's list, or a list of files.
bool showsATable(const QAbstractItemView* view) {
    return view != nullptr && !view->inherits("QHeaderView") && view->window()->windowType() != Qt::Popup &&
           !view->window()->inherits("QFileDialog");
}

/// Qt would press a dialog's default button instead, even with the focus on Cancel.
bool pressedByEnter(QObject* watched, const QKeyEvent& key) {
    auto* button = qobject_cast<QPushButton*>(watched);
    if (button == nullptr || (key.key() != Qt::Key_Return && key.key() != Qt::Key_Enter)) return false;
    if (!key.isAutoRepeat()) button->click();
    return true;
}

/// Where Tab goes from cell to cell, Qt would go round for ever. `watched` may be the table or a cell's editor.
bool tabbedOutOfTable(QObject* watched, QKeyEvent& key) {
    if (key.key() != Qt::Key_Tab && key.key() != Qt::Key_Backtab) return false;
    QTableView* table = nullptr;
    for (; watched != nullptr && table == nullptr; watched = watched->parent())
        table = qobject_cast<QTableView*>(watched);
    if (table == nullptr || !table->tabKeyNavigation() || table->model() == nullptr) return false;
    const QAbstractItemModel& cells = *table->model();
    const QModelIndex end =
        key.key() == Qt::Key_Tab ? cells.index(cells.rowCount() - 1, cells.columnCount() - 1) : cells.index(0, 0);
    if (table->currentIndex() != end) return false;
    table->setFocus();
    table->setTabKeyNavigation(false);
    QApplication::sendEvent(table, &key);
    table->setTabKeyNavigation(true);
    return true;
}

class Conventions : public QObject {
public:
    using QObject::QObject;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override {
        switch (event->type()) {
        case QEvent::Polish:
            if (auto* view = qobject_cast<QAbstractItemView*>(watched); showsATable(view)) makeCopyable(view);
            break;
        case QEvent::MouseButtonPress: m_usingKeys = false; break;
        case QEvent::KeyPress: {
            m_usingKeys = true;
            auto& key = *static_cast<QKeyEvent*>(event);
            return pressedByEnter(watched, key) || tabbedOutOfTable(watched, key);
        }
        case QEvent::FocusIn:
        case QEvent::FocusOut:
            if (auto* widget = qobject_cast<QWidget*>(watched)) showFocus(widget, *static_cast<QFocusEvent*>(event));
            break;
        default: break;
        }
        return false;
    }

private:
    /// As with :focus-visible in CSS, a click brings no ring.
    void showFocus(QWidget* widget, const QFocusEvent& event) {
        delete m_ring;
        const bool tabbed = event.reason() == Qt::TabFocusReason || event.reason() == Qt::BacktabFocusReason;
        if (event.gotFocus() && (tabbed || (m_usingKeys && event.reason() != Qt::MouseFocusReason)) &&
            FocusRing::isNeededBy(widget))
            m_ring = new FocusRing(widget);
    }

    QPointer<FocusRing> m_ring;
    bool m_usingKeys = false;
};

}  // namespace

void applyConventions() {
    static QPointer<Conventions> filter;
    if (filter.isNull()) qApp->installEventFilter(filter = new Conventions(qApp));
}

}  // namespace blockfit
