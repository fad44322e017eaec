#pragma once

#include "core/search/discover.h"
#include "core/steering/revision.h"

namespace blockfit {

/// Searches for what belongs in slots of a draft, by running the whole method on what the rows ask of them.
class SlotSearch {
public:
    /// Keeps a reference to the study. Each search takes its share of the options' time and evaluations.
    SlotSearch(const Study& study, SearchOptions options, std::stop_token stop, ProgressHandler onProgress = {});

    [[nodiscard]] std::uint64_t evaluations() const { return m_evaluations; }
    [[nodiscard]] StopReason stopReason() const { return m_stopReason; }

    /// Formulas for `wanted` in some of the inputs, the recommended one first. None if there are too few rows.
    [[nodiscard]] std::vector<Expression> formulasFor(Samples wanted, std::span<const int> variables, double share);

    /// Puts the best formula found in the slot, if that makes a better model than the draft's.
    [[nodiscard]] Step improve(const Draft& draft, const Slot& slot, const std::string& action, double share = 1);

private:
    const Study& m_study;
    SearchOptions m_options;
    std::stop_token m_stop;
    ProgressHandler m_onProgress;
    Samples m_rows;
    std::uint64_t m_evaluations = 0;
    StopReason m_stopReason = StopReason::Finished;
};

}  // namespace blockfit
