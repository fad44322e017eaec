#pragma once

#include "core/engines/engine.h"
#include "core/fit/form_fitter.h"
#include "core/score/front.h"

namespace blockfit {

/// Collects what an engine finds, in the form that Engine returns.
class ProposalList {
public:
    explicit ProposalList(const EngineTask& task) : m_task(task), m_rows(task.samples) {}

    [[nodiscard]] const Rows& rows() const { return m_rows; }
    /// Fits a form, prunes it, and keeps it if it is the best of its size.
    void add(Form form);
    /// Whether the engine should return.
    [[nodiscard]] bool done() const { return reachedTarget() || m_task.budget.spent(); }
    [[nodiscard]] bool reachedTarget() const { return lowestError() <= enoughError(); }
    /// Errors up to this one are equally good.
    [[nodiscard]] double enoughError() const { return std::max(m_task.targetError, m_rows.exactError); }
    [[nodiscard]] std::vector<Proposal> front() const { return m_front.items(); }

private:
    [[nodiscard]] double lowestError() const { return m_front.lossWithin(std::numeric_limits<double>::infinity()); }

    const EngineTask& m_task;
    Rows m_rows;
    Front<Proposal> m_front;
};

}  // namespace blockfit
