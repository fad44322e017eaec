#pragma once

#include <QBoxLayout>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

class QComboBox;
class QDialogButtonBox;
class QScrollArea;
class QSplitter;

// Shorthand for building pages. A `role` picks a look from resources/window.qss.

namespace blockfit {

/// A widget, a layout, or with neither, empty space.
struct LayoutItem {
    LayoutItem() = default;
    LayoutItem(QWidget* child, int share = 0) : widget(child), stretch(share) {}
    LayoutItem(QLayout* child, int share = 0) : layout(child), stretch(share) {}

    QWidget* widget = nullptr;
    QLayout* layout = nullptr;
    int stretch = 1;
};
inline const LayoutItem spring;

[[nodiscard]] QBoxLayout* hbox(std::initializer_list<LayoutItem> items, int spacing = 8, int margin = 0);
[[nodiscard]] QBoxLayout* vbox(std::initializer_list<LayoutItem> items, int spacing = 8, int margin = 0);
[[nodiscard]] QFrame* card(QLayout* content);
[[nodiscard]] QScrollArea* scrolling(QLayout* content);
/// The main window remembers each splitter's sizes under its name.
[[nodiscard]] QSplitter* splitter(const QString& name, Qt::Orientation orientation,
                                  std::initializer_list<LayoutItem> widgets);

void setRole(QWidget* widget, const char* role);
[[nodiscard]] QFont scaledFont(double scale, QFont::Weight weight = QFont::Normal);

/// Labels show their text as it is, and never as markup.
[[nodiscard]] QLabel* plainLabel(const QString& text = {}, const char* role = "");
[[nodiscard]] QLabel* paragraph(const QString& text = {}, const char* role = "");
/// Hides the label while it has nothing to say.
void setOptionalText(QLabel* label, const QString& text);

[[nodiscard]] QPushButton* pushButton(const QString& text, const char* role = "");
/// A button that follows an action's short text, tooltip and state, and takes its name.
[[nodiscard]] QPushButton* actionButton(QAction* action, const char* role = "");
[[nodiscard]] QAction* makeAction(QObject* owner, const QString& text, const QString& tip,
                                  const QKeySequence& shortcut = {});

/// Cancel, which rejects the dialog, and a default button named `verb`, which the caller connects through accepted().
[[nodiscard]] QDialogButtonBox* dialogButtons(QDialog* dialog, const QString& verb);
/// Shows a dialog without blocking, with the focus in its first field. When it closes, the Jobs among its children are
/// abandoned, and it is deleted once they have ended.
void present(QDialog* dialog);

/// Gives a widget the name by which screen readers and tests know it.
template <typename Widget>
Widget* named(Widget* widget, const QString& name, const QString& tip = {}) {
    widget->setObjectName(name);
    widget->setAccessibleName(name);
    if (!tip.isEmpty()) widget->setToolTip("<p>" + tip.toHtmlEscaped() + "</p>");
    return widget;
}

template <typename Widget>
Widget* addField(QFormLayout* form, Widget* field, const QString& name, const QString& tip = {}) {
    form->addRow(name, named(field, name, tip));
    return field;
}

/// One that long entries do not widen.
[[nodiscard]] QComboBox* narrowComboBox(int characters = 8);

/// A paragraph that insists on its height, up to a few lines, even inside a splitter. All of it is in its tooltip.
class WrappedLabel : public QLabel {
public:
    explicit WrappedLabel(const char* role = "");
    /// Hides it while it has nothing to say.
    void say(const QString& text);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fitHeight();
};

/// One line that gives way to its neighbours, and ends in an ellipsis when it must.
class ElidedLabel : public QLabel {
public:
    explicit ElidedLabel(const char* role = "");
    [[nodiscard]] QSize minimumSizeHint() const override { return {0, QLabel::minimumSizeHint().height()}; }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
};

}  // namespace blockfit
