#pragma once

#include "core/engines/engine.h"
#include "core/fit/form_fitter.h"

#include <map>

namespace blockfit {

/// Collects what an engine finds, in the form that Engine returns.
class ProposalList {
public:
    explicit ProposalList(const EngineTask& task) : m_task(task), m_rows(task.samples) {}

    [[nodiscard]] const Rows& rows() const { return m_rows; }
    /// Fits a form, prunes it, and keeps it if it is the best of its size.
    void add(Form form);
    /// Whether the engine should return.
    [[nodiscard]] bool done() const;
    [[nodiscard]] std::vector<Proposal> front() const;

private:
    const EngineTask& m_task;
    Rows m_rows;
    std::map<int, Proposal> m_bySize;
    double m_lowestError = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit
