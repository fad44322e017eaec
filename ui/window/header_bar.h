#pragma once

#include <QFrame>
#include <QTimer>

#include <optional>

class QLabel;
class QProgressBar;
class QTabBar;

namespace blockfit {

struct Commands;

/// The strip along the top: the pages, what is going on, and Discover.
class HeaderBar : public QFrame {
public:
    explicit HeaderBar(const Commands& commands);

    [[nodiscard]] QTabBar* pages() const { return m_pages; }
    void setSubject(const QString& name);
    /// Shows the progress bar and Stop. With no share done, the bar just moves.
    void showActivity(const QString& text, std::optional<double> share);
    /// Hides them again, and shows a lasting remark.
    void showIdle(const QString& remark);
    /// For a few seconds, in place of the remark.
    void announce(const QString& news);

private:
    void showRemark();

    QTabBar* m_pages;
    QLabel* m_subject;
    QLabel* m_status;
    QProgressBar* m_progress;
    QWidget* m_stop;
    QString m_remark;
    QTimer m_newsTimer;
};

}  // namespace blockfit
