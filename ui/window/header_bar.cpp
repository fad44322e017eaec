#include "ui/window/header_bar.h"

#include "ui/widgets/basics.h"
#include "ui/window/commands.h"

#include <QAction>
#include <QProgressBar>
#include <QTabBar>

namespace blockfit {

HeaderBar::HeaderBar(const Commands& commands)
    : m_pages(named(new QTabBar, "Pages")), m_subject(new ElidedLabel("title")), m_status(new ElidedLabel("muted")),
      m_progress(named(new QProgressBar, "Progress")), m_stop(actionButton(commands.stop)) {
    setObjectName("header");
    for (QAction* page : commands.pages) {
        const int index = m_pages->addTab(page->iconText());
        connect(page, &QAction::triggered, this, [this, index] { m_pages->setCurrentIndex(index); });
        connect(page, &QAction::enabledChanged, this,
                [this, index](bool enabled) { m_pages->setTabEnabled(index, enabled); });
        connect(page, &QAction::changed, this, [this, index, page] {
            m_pages->setTabText(index, page->iconText());
            // A call that changes nothing makes QTabBar forget a layout that is due.
            if (m_pages->isTabVisible(index) != page->isVisible()) m_pages->setTabVisible(index, page->isVisible());
        });
    }
    m_pages->setUsesScrollButtons(false);
    m_status->setObjectName("Status");
    m_status->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_subject->setObjectName("Subject");
    m_progress->setTextVisible(false);
    m_progress->setFixedWidth(130);

    // The Model page has a button of its own.
    constexpr int dataPage = 1;
    QPushButton* fitOwn = actionButton(commands.fitOwn);
    fitOwn->hide();
    connect(m_pages, &QTabBar::currentChanged, fitOwn, [fitOwn](int page) { fitOwn->setVisible(page == dataPage); });

    QBoxLayout* row = hbox({m_pages,
                            m_subject,
                            {m_status, 1},
                            m_progress,
                            m_stop,
                            actionButton(commands.undo, "quiet"),
                            actionButton(commands.redo, "quiet"),
                            actionButton(commands.settings, "quiet"),
                            fitOwn,
                            actionButton(commands.continueSearch),
                            actionButton(commands.discover, "primary")});
    row->setAlignment(m_pages, Qt::AlignBottom);
    row->insertSpacing(1, 14);
    row->setContentsMargins(8, 0, 10, 0);
    setLayout(row);
    setFixedHeight(2 * fontMetrics().height() + 12);

    constexpr int newsMilliseconds = 5000;
    m_newsTimer.setSingleShot(true);
    m_newsTimer.setInterval(newsMilliseconds);
    connect(&m_newsTimer, &QTimer::timeout, this, &HeaderBar::showRemark);
}

void HeaderBar::setSubject(const QString& name) {
    m_subject->setText(name);
}

void HeaderBar::showActivity(const QString& text, std::optional<double> share) {
    constexpr int steps = 1000;
    m_progress->setRange(0, share ? steps : 0);
    m_progress->setValue(qRound(std::clamp(share.value_or(0), 0.0, 1.0) * steps));
    m_progress->show();
    m_stop->show();
    m_newsTimer.stop();
    m_remark = text;
    showRemark();
}

void HeaderBar::showIdle(const QString& remark) {
    m_progress->hide();
    m_stop->hide();
    m_remark = remark;
    if (!m_newsTimer.isActive()) showRemark();
}

void HeaderBar::announce(const QString& news) {
    setRole(m_status, "news");
    m_status->setText(news);
    m_newsTimer.start();
}

void HeaderBar::showRemark() {
    setRole(m_status, "muted");
    m_status->setText(m_remark);
}

}  // namespace blockfit
