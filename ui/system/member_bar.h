#pragma once

#include <QWidget>

class QLabel;
class QTabBar;

namespace blockfit {

class Session;

/// Above the views of one model: which of several targets or states they show. It is hidden if there is only one.
class MemberBar : public QWidget {
public:
    explicit MemberBar(Session& session);

private:
    void refresh();

    Session& m_session;
    QTabBar* m_members;
    QLabel* m_notice;
};

}  // namespace blockfit
