#include "ui/widgets/banner.h"

#include "ui/widgets/basics.h"

#include <QAccessible>

namespace blockfit {

Banner::Banner(const QString& name) : m_message(paragraph()), m_replies(hbox({})) {
    setRole(this, "notice");
    m_message->setObjectName(name);
    m_message->setTextInteractionFlags(Qt::TextSelectableByMouse);
    QPushButton* dismiss = named(pushButton({}, "quiet"), "Dismiss");
    dismiss->setIcon(QIcon(":/icons/close.svg"));
    connect(dismiss, &QPushButton::clicked, this, &QWidget::hide);
    setLayout(hbox({{m_message, 1}, m_replies, dismiss}));
    layout()->setContentsMargins(14, 6, 6, 6);
    hide();
}

void Banner::showFailure(const QString& message, const std::vector<Reply>& replies) {
    showAs("failure", message, replies);
}

void Banner::showNotice(const QString& message, const std::vector<Reply>& replies) {
    showAs("notice", message, replies);
}

void Banner::dismissFailure() {
    if (property("role") == "failure") hide();
}

void Banner::showAs(const char* role, const QString& message, const std::vector<Reply>& replies) {
    while (const std::unique_ptr<QLayoutItem> item{m_replies->takeAt(0)}) {
        item->widget()->hide();
        item->widget()->deleteLater();
    }
    for (const Reply& reply : replies) {
        QPushButton* button = pushButton(reply.text);
        connect(button, &QPushButton::clicked, this, [this, act = reply.act] {
            hide();
            act();
        });
        m_replies->addWidget(button);
    }
    setRole(this, role);
    m_message->setText(message);
    show();
    QAccessibleEvent alert(m_message, QAccessible::Alert);
    QAccessible::updateAccessibility(&alert);
}

}  // namespace blockfit
