#include "ui/manual/manual_window.h"

#include "ui/manual/manual_view.h"
#include "ui/widgets/basics.h"

#include <QLineEdit>
#include <QListWidget>
#include <QScreen>
#include <QShortcut>

#include <algorithm>

namespace blockfit {

ManualWindow::ManualWindow()
    : m_pages(manualPages()), m_search(named(new QLineEdit, "Search the manual", "Enter finds the next match.")),
      m_contents(named(new QListWidget, "Contents")), m_noMatch(plainLabel("No page has those words.", "muted")),
      m_view(named(new ManualView, "Manual page")) {
    setWindowTitle("BlockFit Manual");
    setAttribute(Qt::WA_QuitOnClose, false);
    m_search->setPlaceholderText("Search the manual");
    m_search->setClearButtonEnabled(true);
    m_view->setFont(scaledFont(1.12));
    for (const ManualPage& page : m_pages) m_contents->addItem(page.title);
    m_contents->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    QPushButton* back = named(pushButton("‹ Back", "quiet"), "Back");
    QPushButton* forward = named(pushButton("Forward ›", "quiet"), "Forward");
    back->setShortcut(QKeySequence::Back);
    forward->setShortcut(QKeySequence::Forward);
    QWidget* side = card(vbox({m_search, m_noMatch, {m_contents, 1}, hbox({back, spring, forward})}, 8, 10));
    side->setFixedWidth(36 * fontMetrics().averageCharWidth());
    setLayout(hbox({side, {card(vbox({m_view}, 0, 4)), 1}}, 8, 8));
    m_noMatch->hide();
    ensurePolished();
    m_contents->doItemsLayout();  // with the style sheet's padding
    resize(QSize(1100, 800).boundedTo(0.92 * screen()->availableSize()));

    connect(back, &QPushButton::clicked, m_view, &QTextBrowser::backward);
    connect(forward, &QPushButton::clicked, m_view, &QTextBrowser::forward);
    connect(m_view, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
    connect(m_view, &QTextBrowser::forwardAvailable, forward, &QWidget::setEnabled);
    connect(m_view, &QTextBrowser::sourceChanged, this, [this](const QUrl& url) {
        const QSignalBlocker quiet(m_contents);
        const auto page = std::ranges::find(m_pages, url.adjusted(QUrl::RemoveFragment), &ManualPage::url);
        m_contents->setCurrentRow(static_cast<int>(page - m_pages.begin()));
    });
    connect(m_contents, &QListWidget::currentRowChanged, this, [this](int row) {
        if (row < 0) return;
        m_view->setSource(m_pages[row].url);
        m_view->moveCursor(QTextCursor::Start);
        m_view->find(m_search->text());
    });
    connect(m_search, &QLineEdit::textChanged, this, &ManualWindow::listMatches);
    connect(m_search, &QLineEdit::returnPressed, this, &ManualWindow::findNext);
    new QShortcut(QKeySequence::Find, this, [this] { m_search->setFocus(Qt::ShortcutFocusReason); });
    for (const QKeySequence& keys : {QKeySequence(QKeySequence::Cancel), QKeySequence(Qt::CTRL | Qt::Key_W)})
        new QShortcut(keys, this, [this] { close(); });
}

void ManualWindow::showPage(const QString& path) {
    setWindowState(windowState() & ~Qt::WindowMinimized);
    show();
    if (!path.isEmpty() || m_view->source().isEmpty())
        m_view->setSource(manualUrl(path.isEmpty() ? "docs/tour.md" : path));
    raise();
    activateWindow();
}

void ManualWindow::listMatches() {
    bool any = false;
    for (int row = 0; row < m_pages.size(); ++row) {
        const bool matches = m_pages[row].text.simplified().contains(m_search->text(), Qt::CaseInsensitive);
        m_contents->setRowHidden(row, !matches);
        any = any || matches;
    }
    m_noMatch->setVisible(!any);
}

void ManualWindow::findNext() {
    if (m_search->text().isEmpty() || m_view->find(m_search->text())) return;
    for (int step = 1; step <= m_contents->count(); ++step) {
        const int row = (m_contents->currentRow() + step) % m_contents->count();
        if (m_contents->isRowHidden(row)) continue;
        m_contents->setCurrentRow(-1);  // so that the same page starts again
        m_contents->setCurrentRow(row);
        return;
    }
}

}  // namespace blockfit
