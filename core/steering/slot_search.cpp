#include "core/steering/slot_search.h"

#include "core/form/simplify.h"
#include "core/problem/table_problem.h"
#include "core/problem/value_text.h"

#include "core/steering/idle_numbers.h"
#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace blockfit {
namespace {

constexpr std::size_t rowsForSlotSearch = 10000;

/// Without a constant term or, if one term is left, its coefficient: swapFactor() supplies both.
Expression asFactor(const Expression& formula, bool dropConstantTerm) {
    const Part sum = decomposeByTerms(formula);
    if (!dropConstantTerm && termsOf(formula, formula.root()).size() > sum.children.size()) return formula;
    if (sum.children.empty()) return {};
    return simplify(slotOf(formula, sum.children.size() == 1 ? sum.children.front().children : sum.children).content);
}

bool hasNamedConstantTerm(const Expression& formula) {
    return std::ranges::any_of(termsOf(formula, formula.root()), [&](Operand term) {
        const Node& node = formula[term.node];
        return !node.name.empty() && (node.fitted || node.byGroup.fitted());
    });
}

/// Whether two formulas differ in no more than which of their numbers count as fitted.
bool readsTheSame(const Expression& a, const Expression& b) {
    constexpr double unseen = 1e-9;
    return std::ranges::equal(a.nodes(), b.nodes(), [](const Node& x, const Node& y) {
        return x.op == y.op && x.variable == y.variable && std::abs(x.value - y.value) <= unseen * std::abs(x.value);
    });
}

/// `closest` is the best that a search came up with, if anything.
std::string whyItStays(const Draft& draft, Revision* closest, const std::stop_token& stop) {
    constexpr double roundingError = 1e-10;
    constexpr double noticeable = 0.005;
    if (draft.model.overall().relative < roundingError)
        return "The model is exact already, and nothing shorter was found.";
    if (stop.stop_requested()) return "The search was stopped before it found anything better.";
    if (closest == nullptr) return "The search found no formula that has a value on every row.";
    try {
        const Step other = closest->finish({}, stop);
        const Model& found = other.draft.model;
        if (std::abs(other.errorRatio() - 1) < noticeable)
            return "The best formula found fits the rows just as the present one does, and is no simpler to speak of.";
        return fmt::format("The best formula found {}: its RMSE on all rows is {}, against {}.",
                           other.errorRatio() > 1 ? "fits worse" : "gains too little for its length",
                           errorText(found.overall().rmse), errorText(other.before.rmse));
    } catch (const InputError&) {
        return "The best formula found has no value on some rows.";
    }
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
    Problem part = m_study.problem().part(std::move(wanted), variables);
    part.knowledge.ownLaws = m_study.problem().knowledge.ownLaws;
    SearchOptions options = m_options;
    options.heldOutShare = 0;
    options.seconds *= share * shareBeforeRefits;
    options.maxEvaluations = static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(options.maxEvaluations)));
    const Summary summary = searchOnce(part, options, m_stop, m_onProgress);
    m_evaluations += summary.evaluations;
    if (summary.stopReason != StopReason::Finished) m_stopReason = summary.stopReason;

    std::vector<Expression> formulas = bestFirst(summary);
    for (Expression& formula : formulas) formula = formula.renumbered(variables);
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
    // Simplifying joins two constant terms, but not if one has a name.
    if (slot.additive && hasNamedConstantTerm(draft.model.expression))
        for (Expression& formula : formulas)
            if (const Part sum = decomposeByTerms(formula); !sum.children.empty())
                formula = slotOf(formula, sum.children).content;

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
            Step better = withoutIdleNumbers(m_study, trial->revision.finish(action, m_stop), m_stop);
            if (readsTheSame(better.draft.model.expression, draft.model.expression)) break;
            step = std::move(better);
            trials.erase(trial);
            break;
        } catch (const InputError&) {
            continue;  // undefined on a row outside the sample
        }
    }
    if (step.draft == draft)
        step.whyUnchanged = whyItStays(draft, trials.empty() ? nullptr : &trials.front().revision, m_stop);
    for (const Trial& trial : trials) {
        Expression factor = asFactor(trial.formula, slot.additive);
        if (factor.variables().empty() || factor.size() > largestRunnerUp) continue;
        if (step.runnersUp.size() < mostRunnersUp) step.runnersUp.push_back(std::move(factor));
    }
    return step;
}

}  // namespace blockfit
