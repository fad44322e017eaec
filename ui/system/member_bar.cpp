#include "ui/system/member_bar.h"

#include "ui/control/session.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"

#include <QTabBar>

namespace blockfit {

MemberBar::MemberBar(Session& session)
    : m_session(session), m_members(named(new QTabBar, "Members")),
      m_notice(named(new ElidedLabel("notice"), "Estimates notice")) {
    m_members->setDrawBase(false);
    m_members->setExpanding(false);
    m_notice->setAlignment(Qt::AlignCenter);
    m_notice->setText(
        "The rows here are estimated rates, so their errors and ± are only a guide. System has the errors "
        "on the log.");
    QBoxLayout* row = hbox({m_members, {m_notice, 1}}, 12);
    row->addStretch();
    setLayout(row);
    hide();
    connect(&session, &Session::changed, this, &MemberBar::refresh);
    connect(m_members, &QTabBar::currentChanged, this, [this](int member) {
        m_session.showMember(member);
        refresh();
    });
}

void MemberBar::refresh() {
    const Work& work = m_session.work();
    setVisible(work.company != nullptr);
    if (!work.company) return;
    const QSignalBlocker quiet(m_members);
    const std::vector<Project>& members = work.company->members;
    while (m_members->count() > std::ssize(members)) m_members->removeTab(0);
    while (m_members->count() < std::ssize(members)) m_members->addTab({});
    for (int i = 0; i < m_members->count(); ++i)
        m_members->setTabText(i, withoutShortcut(toQt(members[i].problem->target.name).simplified()));
    m_members->setCurrentIndex(static_cast<int>(work.member));
    m_notice->setVisible(work.isSystem());
}

}  // namespace blockfit
