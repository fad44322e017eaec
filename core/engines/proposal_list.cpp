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
    const bool improves = proposal.error < lowestError();
    const bool kept = m_front.offer(proposal, proposal.expression.size(), std::max(proposal.error, enoughError()));
    if (kept && improves && m_task.onImprovement) m_task.onImprovement(proposal);
}

}  // namespace blockfit
