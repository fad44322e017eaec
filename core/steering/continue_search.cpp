#include "core/base/indices.h"
#include "core/score/front.h"
#include "core/steering/search_again.h"
#include "core/steering/slot_search.h"

#include <algorithm>

namespace blockfit {
namespace {

constexpr std::string_view continuing = "continue the search";

bool touchesLock(const Draft& draft, const Part& part) {
    return draft.isLocked(part) ||
           std::ranges::any_of(part.children, [&](const Part& child) { return touchesLock(draft, child); });
}

std::vector<Part> childrenFreeOfLocks(const Draft& draft, const Part& parent) {
    std::vector<Part> parts = parent.children;
    std::erase_if(parts, [&](const Part& part) { return touchesLock(draft, part); });
    return parts;
}

/// For each block with a lock in it, at any depth, its other factors; and for each sum inside one, its other blocks.
void collectOpenSlots(const Draft& draft, const Part& parent, std::vector<Slot>& slots) {
    for (const Part& child : parent.children) {
        if (!touchesLock(draft, child) || draft.isLocked(child)) continue;
        const std::vector<Part> open = childrenFreeOfLocks(draft, child);
        if (!open.empty()) slots.push_back(slotOf(draft.model.expression, open));
        collectOpenSlots(draft, child, slots);
    }
}

std::vector<Slot> openSlotsBesideLocks(const Draft& draft) {
    std::vector<Slot> slots;
    collectOpenSlots(draft, decompose(draft.model.expression), slots);
    return slots;
}

/// Searches all inputs for what the blocks with locks leave unexplained.
Draft withOtherBlocksSearched(const Study& study, const Draft& draft, SlotSearch& search, double share) {
    Draft widened = draft;
    Expression& formula = widened.model.expression;
    const std::vector<Part> open = childrenFreeOfLocks(draft, decompose(formula));
    Slot slot;
    if (open.empty()) {
        formula = std::move(formula) + Expression::number(0);
        slot = {.places = {{formula.root() - 1}}, .additive = true, .content = Expression::number(0)};
    } else {
        slot = slotOf(formula, open);
    }
    slot.variables = indicesBelow(study.problem().inputs.size());
    const Draft after = search.improve(widened, slot, {}, share).draft;
    return after == widened ? draft : after;
}

/// `summary`, with `model` on its front and recommended.
void recommend(Summary& summary, const Model& model) {
    Front<Model> front;
    for (const Model& other : summary.front)
        if (other.expression.size() < model.expression.size() || other.overall().rmse < model.overall().rmse)
            front.offer(other, other.expression.size(), other.overall().rmse);
    summary.front = front.items();
    summary.recommend(model);
}

Continuation continueAroundLocks(const Study& study, const Draft& draft, const Summary& earlier,
                                 const SearchOptions& options, const std::stop_token& stop,
                                 const ProgressHandler& onProgress) {
    const Budget clock;
    Summary summary = earlier;
    Draft best = draft;
    // A search of one slot knows only its own variables, so its progress is shown as that of the whole model.
    const auto showWhole = [&](const Progress& part) {
        if (onProgress)
            onProgress({Phase::Modelling, clock.elapsed(), part.evaluations, decompose(summary.best().expression),
                        summary.factors, summary.front, summary.recommended});
    };
    const auto adopt = [&](Draft better) {
        if (better != best) better.model.source = Source::AroundLocks;
        best = std::move(better);
        recommend(summary, best.model);
    };
    adopt(draft);

    SlotSearch search(study, options, stop, showWhole);
    const std::size_t slots = openSlotsBesideLocks(draft).size();
    const double share = 1.0 / static_cast<double>(slots + 1);
    for (std::size_t i = 0; i < slots && !stop.stop_requested(); ++i) {
        const std::vector<Slot> open = openSlotsBesideLocks(best);  // each change renumbers the nodes
        if (i < open.size()) adopt(search.improve(best, open[i], {}, share).draft);
    }
    if (!stop.stop_requested()) adopt(withOtherBlocksSearched(study, best, search, share));

    Summary appraisal = appraise(study.problem(), study.split(), best.model);
    best.model = summary.front[summary.recommended] = appraisal.best();
    summary.finding = appraisal.finding;
    summary.grounds = std::move(appraisal.grounds);
    summary.forgetPosterior();
    summary.idleInputs = std::move(appraisal.idleInputs);
    summary.notes = std::move(appraisal.notes);
    summary.stopReason = stop.stop_requested() ? StopReason::Stopped : search.stopReason();
    summary.evaluations = search.evaluations();
    const double seconds = clock.elapsed();
    summary.seconds = {.model = seconds, .total = seconds};
    return {std::move(summary), stepBetween(draft, std::move(best), std::string(continuing))};
}

}  // namespace

Continuation continueSearch(const Study& study, const Draft& draft, const Summary& earlier,
                            const SearchOptions& options, const std::stop_token& stop,
                            const ProgressHandler& onProgress) {
    if (!draft.lockedNodes.empty()) return continueAroundLocks(study, draft, earlier, options, stop, onProgress);
    std::vector<Model> models = earlier.front;
    std::ranges::copy(earlier.modelsOffTheFront(), std::back_inserter(models));
    if (std::ranges::find(models, draft.model) == models.end()) models.push_back(draft.model);
    Summary summary = discover(study.problem(), study.split(), options, models, stop, onProgress);
    Step step = stepBetween(draft, Draft{summary.best()}, std::string(continuing));
    return {std::move(summary), std::move(step)};
}

}  // namespace blockfit
