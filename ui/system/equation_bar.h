#pragma once

#include <QWidget>

class QLabel;
class QTabBar;

namespace blockfit {

class Session;

/// Above the views of one model: which of several targets or states they show. It is hidden if there is only one.
class EquationBar : public QWidget {
public:
    explicit EquationBar(Session& session);

private:
    void refresh();

    Session& m_session;
    QTabBar* m_tabs;
    QLabel* m_notice;
};

}  // namespace blockfit
