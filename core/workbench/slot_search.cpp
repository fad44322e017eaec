#include "core/workbench/slot_search.h"

#include "core/formula/simplify.h"
#include "core/problem/table_problem.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t rowsForSlotSearch = 10000;

/// Without a constant term or, if one term is left, its coefficient: swapFactor() supplies both.
Expression asFactor(const Expression& formula, bool dropConstantTerm) {
    const Part sum = decompose(formula);
    if (!dropConstantTerm && termsOf(formula, formula.root()).size() > sum.children.size()) return formula;
    if (sum.children.empty()) return {};
    return simplify(slotOf(formula, sum.children.size() == 1 ? sum.children.front().children : sum.children).content);
}

}  // namespace

SlotSearch::SlotSearch(const Study& study, SearchOptions options, std::stop_token stop, ProgressHandler onProgress)
    : m_study(study), m_options(std::move(options)), m_stop(std::move(stop)), m_onProgress(std::move(onProgress)),
      m_rows(study.sample(rowsForSlotSearch)) {
    if (const auto problem = m_options.firstProblem()) throw InputError(*problem);
}

std::vector<Expression> SlotSearch::formulasFor(Samples wanted, std::span<const int> variables, double share) {
    constexpr double shareBeforeRefits = 0.85;
    if (wanted.rows() < minimumRows) return {};
    const auto [least, most] = std::ranges::minmax(wanted.target);
    Problem part{.target = {m_study.problem().target.name, m_study.problem().target.symbol, least, most},
                 .samples = {.target = std::move(wanted.target), .weights = std::move(wanted.weights)}};
    for (const int variable : variables) {
        part.inputs.push_back(m_study.problem().inputs[variable]);
        part.samples.inputs.push_back(std::move(wanted.inputs[variable]));
    }
    SearchOptions options = m_options;
    options.heldOutShare = 0;
    options.seconds *= share * shareBeforeRefits;
    options.maxEvaluations = static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(options.maxEvaluations)));
    const Summary summary = searchOnce(part, options, m_stop, m_onProgress);
    m_evaluations += summary.evaluations;
    if (summary.stopReason != StopReason::Finished) m_stopReason = summary.stopReason;

    std::vector<Expression> formulas;
    formulas.reserve(summary.front.size());
    for (const Model& model : summary.front) formulas.push_back(model.expression.renumbered(variables));
    const auto recommended = formulas.begin() + static_cast<std::ptrdiff_t>(summary.recommended);
    std::reverse(formulas.begin(), recommended + 1);  // then the shorter ones, nearest first, then the longer
    return formulas;
}

Step SlotSearch::improve(const Draft& draft, const Slot& slot, const std::string& action, double share) {
    constexpr std::size_t mostTried = 10;
    constexpr std::size_t mostRunnersUp = 5;
    constexpr int sizeSpareForRunnersUp = 5;
    constexpr double clearSaving = 1;  // nats
    requireUnlocked(draft, slot);
    std::vector<Expression> formulas =
        formulasFor(samplesThrough(draft.model.expression, slot, m_rows), slot.variables, share);
    formulas.resize(std::min(formulas.size(), mostTried));

    struct Trial {
        Expression formula;
        Revision revision;
        double length = 0;
    };
    const Comparison comparison(m_study);
    std::vector<Trial> trials;
    for (Expression& formula : formulas) {
        if (!slot.additive && formula.variables().empty() && evaluateAt(formula, {}) == 0) continue;
        Revision revision(m_study, draft, slot.filledWith(formula));
        const double length = revision.tidy().rank(comparison, m_stop);
        if (std::isfinite(length)) trials.push_back({std::move(formula), std::move(revision), length});
    }
    std::ranges::stable_sort(trials, {}, &Trial::length);

    // Much longer formulas are mostly the best one again, with a trimming that fits the noise.
    const int largestRunnerUp = trials.empty() ? 0 : trials.front().formula.size() + sizeSpareForRunnersUp;

    Step step = stepBetween(draft, draft, action);
    const double present = Revision(m_study, draft, {}).rank(comparison, m_stop);
    for (auto trial = trials.begin(); trial != trials.end() && trial->length < present - clearSaving; ++trial) {
        try {
            step = trial->revision.finish(action, m_stop);
            trials.erase(trial);
            break;
        } catch (const InputError&) {
            continue;  // undefined on a row outside the sample
        }
    }
    for (const Trial& trial : trials) {
        Expression factor = asFactor(trial.formula, slot.additive);
        if (factor.variables().empty() || factor.size() > largestRunnerUp) continue;
        if (step.runnersUp.size() < mostRunnersUp) step.runnersUp.push_back(std::move(factor));
    }
    return step;
}

}  // namespace blockfit
