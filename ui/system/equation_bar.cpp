#include "ui/system/equation_bar.h"

#include "ui/control/session.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QTabBar>

namespace blockfit {

EquationBar::EquationBar(Session& session)
    : m_session(session), m_tabs(named(new QTabBar, "Members")),
      m_notice(named(new ElidedLabel("notice"), "Estimates notice")) {
    m_tabs->setDrawBase(false);
    m_tabs->setExpanding(false);
    m_notice->setAlignment(Qt::AlignCenter);
    m_notice->setText(
        "The rows here are estimated rates, so their errors and ± are only a guide. System has the errors "
        "on the log.");
    QBoxLayout* row = hbox({m_tabs, {m_notice, 1}}, 12);
    row->addStretch();
    setLayout(row);
    hide();
    connect(&session, &Session::changed, this, &EquationBar::refresh);
    connect(m_tabs, &QTabBar::currentChanged, this, [this](int equation) {
        m_session.select(equation);
        refresh();
    });
}

void EquationBar::refresh() {
    setVisible(!m_session.project().isSingle());
    if (m_session.project().isSingle()) return;
    const QSignalBlocker quiet(m_tabs);
    const std::vector<Equation>& equations = m_session.project().equations;
    while (m_tabs->count() > std::ssize(equations)) m_tabs->removeTab(0);
    while (m_tabs->count() < std::ssize(equations)) m_tabs->addTab({});
    for (int i = 0; i < m_tabs->count(); ++i)
        m_tabs->setTabText(i, withoutShortcut(toQt(equations[i].problem->target.name).simplified()));
    m_tabs->setCurrentIndex(static_cast<int>(m_session.selected()));
    m_notice->setVisible(m_session.equation().hasEstimatedRates);
}

}  // namespace blockfit
