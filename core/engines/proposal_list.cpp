#include "core/engines/proposal_list.h"

#include "core/fit/tighten.h"
#include "core/form/convert.h"

#include <cmath>

namespace blockfit {

void ProposalList::add(Form form) {
    if (!usesOnly(form, m_task.functions) || freeNumbersOf(form) >= static_cast<int>(m_rows.count())) return;
    const Candidate candidate = tightened(fitted(std::move(form), m_rows, refining, m_task.budget), m_rows,
                                          {static_cast<double>(m_rows.count())}, m_task.budget);
    if (!std::isfinite(candidate.error)) return;
    const Proposal proposal{toExpression(candidate.form), candidate.error};
    const auto [place, isNew] = m_bySize.try_emplace(proposal.expression.size(), proposal);
    if (!isNew && proposal.error < place->second.error) place->second = proposal;
    if (proposal.error >= m_lowestError) return;
    m_lowestError = proposal.error;
    if (m_task.onImprovement) m_task.onImprovement(proposal);
}

bool ProposalList::done() const {
    return m_lowestError <= std::max(m_task.targetError, m_rows.exactError) || m_task.budget.spent();
}

std::vector<Proposal> ProposalList::front() const {
    std::vector<Proposal> kept;
    for (const auto& [size, proposal] : m_bySize)
        if (kept.empty() || proposal.error < kept.back().error) kept.push_back(proposal);
    return kept;
}

}  // namespace blockfit
