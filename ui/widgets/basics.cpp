#include "ui/widgets/basics.h"

#include "ui/control/job.h"
#include "ui/theme/text.h"

#include <QAbstractSpinBox>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QLineEdit>
#include <QPainter>
#include <QScrollArea>
#include <QSplitter>
#include <QStyle>
#include <QTimer>

#include <algorithm>

namespace blockfit {
namespace {

QBoxLayout* filled(QBoxLayout* layout, std::initializer_list<LayoutItem> items, int spacing, int margin) {
    layout->setSpacing(spacing);
    layout->setContentsMargins(margin, margin, margin, margin);
    for (const LayoutItem& item : items) {
        if (item.widget != nullptr)
            layout->addWidget(item.widget, item.stretch);
        else if (item.layout != nullptr)
            layout->addLayout(item.layout, item.stretch);
        else
            layout->addStretch(item.stretch);
    }
    return layout;
}

QWidget* firstFieldOf(QDialog* dialog) {
    for (QWidget* stop = dialog->nextInFocusChain(); stop != dialog; stop = stop->nextInFocusChain())
        if (stop->isVisibleTo(dialog) && stop->isEnabled() && (stop->focusPolicy() & Qt::TabFocus) != 0 &&
            stop->focusProxy() == nullptr && !stop->inherits("QTabBar") && !stop->inherits("QPushButton"))
            return stop;
    return nullptr;
}

/// Deleting a dialog whose task is still at work would hold up the window.
void retire(QDialog* dialog) {
    constexpr int pollMilliseconds = 50;
    dialog->blockSignals(true);
    const QList<Job*> jobs = dialog->findChildren<Job*>();
    for (Job* job : jobs) job->abandon();
    if (std::ranges::all_of(jobs, &Job::idle))
        dialog->deleteLater();
    else
        QTimer::singleShot(pollMilliseconds, dialog, [dialog] { retire(dialog); });
}

}  // namespace

QBoxLayout* hbox(std::initializer_list<LayoutItem> items, int spacing, int margin) {
    return filled(new QHBoxLayout, items, spacing, margin);
}

QBoxLayout* vbox(std::initializer_list<LayoutItem> items, int spacing, int margin) {
    return filled(new QVBoxLayout, items, spacing, margin);
}

QFrame* card(QLayout* content) {
    auto* frame = new QFrame;
    setRole(frame, "card");
    frame->setLayout(content);
    return frame;
}

QScrollArea* scrolling(QLayout* content) {
    auto* inside = new QWidget;
    inside->setLayout(content);
    auto* area = new QScrollArea;
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setWidget(inside);
    return area;
}

QSplitter* splitter(const QString& name, Qt::Orientation orientation, std::initializer_list<LayoutItem> widgets) {
    constexpr int pixelsForAShare = 100;  // more than there is room for, so that the sizes act as proportions
    auto* result = new QSplitter(orientation);
    result->setObjectName(name);
    result->setHandleWidth(8);
    result->setChildrenCollapsible(false);
    QList<int> sizes;
    for (const LayoutItem& item : widgets) {
        result->addWidget(item.widget);
        sizes << item.stretch * pixelsForAShare;
    }
    result->setSizes(sizes);
    return result;
}

void setRole(QWidget* widget, const char* role) {
    const QVariant before = widget->property("role");
    widget->setProperty("role", QString(role));
    if (before.isValid() && before != QString(role)) widget->style()->polish(widget);
}

QFont scaledFont(double scale, QFont::Weight weight) {
    QFont font = QApplication::font();
    font.setPointSizeF(QFontInfo(font).pointSizeF() * scale);
    font.setWeight(weight);
    return font;
}

QLabel* plainLabel(const QString& text, const char* role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    setRole(label, role);
    return label;
}

QLabel* paragraph(const QString& text, const char* role) {
    QLabel* label = plainLabel(text, role);
    label->setWordWrap(true);
    label->setMinimumWidth(1);  // a long name must not widen the window
    return label;
}

void setOptionalText(QLabel* label, const QString& text) {
    label->setText(text);
    label->setVisible(!text.isEmpty());
}

QPushButton* pushButton(const QString& text, const char* role) {
    auto* button = new QPushButton(text);
    button->setObjectName(QString(text).remove('&').remove(QChar(u'…')));
    button->setAutoDefault(false);
    setRole(button, role);
    return button;
}

QPushButton* actionButton(QAction* action, const char* role) {
    QPushButton* button = pushButton(action->iconText(), role);
    const auto follow = [button, action] {
        const QString keys = action->shortcut().toString(QKeySequence::NativeText);
        button->setText(action->iconText());
        button->setToolTip(plainTip(action->toolTip() + (keys.isEmpty() ? "" : " (" + keys + ")")));
        button->setEnabled(action->isEnabled());
    };
    follow();
    QObject::connect(action, &QAction::changed, button, follow);
    QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
    return button;
}

QAction* makeAction(QObject* owner, const QString& text, const QString& tip, const QKeySequence& shortcut) {
    auto* action = new QAction(text, owner);
    action->setObjectName(QString(text).remove('&').remove(QChar(u'…')));
    action->setToolTip(tip);
    action->setShortcut(shortcut);
    return action;
}

QDialogButtonBox* dialogButtons(QDialog* dialog, const QString& verb) {
    auto* buttons = new QDialogButtonBox;
    QPushButton* confirm = pushButton(verb, "primary");
    buttons->addButton(confirm, QDialogButtonBox::AcceptRole);
    buttons->addButton(pushButton("Cancel"), QDialogButtonBox::RejectRole);
    confirm->setAutoDefault(true);
    confirm->setDefault(true);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    return buttons;
}

void present(QDialog* dialog) {
    QObject::connect(
        dialog, &QDialog::finished, dialog, [dialog] { retire(dialog); }, Qt::QueuedConnection);
    dialog->open();
    // Qt's own dialogs know where to start.
    if (dialog->inherits("QFileDialog") || dialog->inherits("QMessageBox")) return;
    QWidget* field = firstFieldOf(dialog);
    if (field == nullptr) return;
    field->setFocus(Qt::TabFocusReason);
    if (auto* number = qobject_cast<QAbstractSpinBox*>(field)) number->selectAll();
    if (auto* line = qobject_cast<QLineEdit*>(field)) line->selectAll();
}

QComboBox* narrowComboBox(int characters) {
    auto* box = new QComboBox;
    box->setMinimumContentsLength(characters);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    return box;
}

WrappedLabel::WrappedLabel(const char* role) {
    setTextFormat(Qt::PlainText);
    setWordWrap(true);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    setAlignment(Qt::AlignHCenter | Qt::AlignTop);
    setRole(this, role);
    hide();
}

void WrappedLabel::say(const QString& text) {
    setOptionalText(this, text);
    setToolTip(plainTip(text));
    fitHeight();
}

void WrappedLabel::resizeEvent(QResizeEvent* event) {
    QLabel::resizeEvent(event);
    fitHeight();
}

void WrappedLabel::fitHeight() {
    constexpr int mostLines = 3;
    const int needed = fontMetrics().boundingRect(rect(), Qt::TextWordWrap, text()).height();
    setFixedHeight(std::min(needed, mostLines * fontMetrics().lineSpacing()));
}

ElidedLabel::ElidedLabel(const char* role) {
    setTextFormat(Qt::PlainText);
    setRole(this, role);
}

bool ElidedLabel::event(QEvent* event) {
    if (event->type() == QEvent::ToolTip) setToolTip(sizeHint().width() > width() ? plainTip(text()) : QString());
    return QLabel::event(event);
}

void ElidedLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.drawText(rect(), alignment(), fontMetrics().elidedText(text().simplified(), Qt::ElideRight, width() + 1));
}

}  // namespace blockfit
