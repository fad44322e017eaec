#pragma once

#include <QFrame>

#include <functional>

class QBoxLayout;
class QLabel;

namespace blockfit {

/// A message across the page, which stays until it is dismissed or answered. It is hidden while it has none.
class Banner : public QFrame {
public:
    struct Reply {
        QString text;
        std::function<void()> act;
    };

    explicit Banner(const QString& name);

    void showFailure(const QString& message, const std::vector<Reply>& replies = {});
    void showNotice(const QString& message, const std::vector<Reply>& replies = {});
    /// For when what failed has been put right or left behind. A notice stays.
    void dismissFailure();

private:
    void showAs(const char* role, const QString& message, const std::vector<Reply>& replies);

    QLabel* m_message;
    QBoxLayout* m_replies;
};

}  // namespace blockfit
