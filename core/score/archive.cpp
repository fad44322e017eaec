#include "core/score/archive.h"

#include "core/base/parallel.h"
#include "core/fit/tighten.h"
#include "core/form/cost.h"
#include "core/score/front.h"
#include "core/score/lookalikes.h"
#include "core/score/prior.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Occam's window: a shape at longer odds than some 20,000 to 1 adds nothing to the posterior.
bool isWithinWindow(const Ranked& model, const Ranked& best) {
    constexpr double nats = 10;
    return model.length() < best.length() + nats * best.temperature;
}

}  // namespace

bool isPlainAndExact(const Ranked& model) {
    return model.noise.exactOnEveryRow() && !model.saturatedInput && model.unmet == 0 &&
           excessCost(model.form, model.cost) == 0;
}

Archive::Archive(const Objective& objective, RowContext context, FunctionSet functions)
    : m_objective(objective), m_context(std::move(context)), m_rows(objective.rows()), m_gate(functions) {
    Budget unlimited;
    record(refitter().ranked(fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form, Source::Constant));
    m_rows = objective.worstCase() != nullptr ? objective.weightedFor(best())
                                              : m_rows.with(m_rows.target, balancedWeights(training()));
}

Refitter Archive::refitter() const {
    return {m_objective, m_gate, m_rows, m_bySize.empty() ? HUGE_VAL : best().length(),
            [this](int size) { return errorToBeat(size); }};
}

double Archive::errorToBeat(int size) const {
    constexpr int sizesBeyondEnough = 6;
    const WorstCase* worstCase = m_objective.worstCase();
    if (worstCase != nullptr && m_objective.meetsTolerance(best())) {
        if (size == m_bestSize) return worstCase->goal().tolerance.size;
        if (size > m_bestSize + sizesBeyondEnough) return 0;
    }
    double least = HUGE_VAL;
    for (const auto& [own, model] : m_bySize)
        if (own <= size && model.unmet == 0) least = std::min(least, model.worst);
    return least;
}

std::vector<Ranked> Archive::allRanked(std::vector<Offer> offers, Budget& budget) const {
    const Refitter fitter = refitter();
    std::vector<Ranked> models(offers.size());
    parallelFor(offers.size(), [&](std::size_t i) {
        if (!offers[i].keepsWriting())
            models[i] = fitter.refitted(std::move(offers[i]), budget);
        else if (m_gate.admits(offers[i].written) && !budget.spent())
            models[i] = fitter.pruned(fitter.refitted(std::move(offers[i]), budget), budget);
    });
    return models;
}

std::vector<Form> Archive::consider(std::vector<Offer> offers, Budget& budget) {
    std::erase_if(offers, [&](const Offer& offer) {
        return !offer.keepsWriting() && (offer.form.empty() || !m_offered.insert(startHash(offer.form)).second);
    });
    std::vector<Ranked> models = allRanked(std::move(offers), budget);
    std::vector<Form> leaders;
    for (Ranked& model : models)
        if (record(std::move(model))) leaders.push_back(best().form);
    return leaders;
}

std::optional<Ranked> Archive::considerEach(std::vector<Offer> offers, Budget& budget) {
    std::vector<Ranked> models = allRanked(std::move(offers), budget);
    for (const Ranked& model : models) record(model);
    const auto best = std::ranges::min_element(models, {}, &Ranked::length);
    return best != models.end() && std::isfinite(best->length()) ? std::optional(*best) : std::nullopt;
}

void Archive::considerPlane(Budget& budget) {
    constexpr std::size_t mostInputs = 60;
    const std::size_t inputs = m_objective.origins().inputs();
    if (inputs > mostInputs || m_rows.count() < 2 * inputs + 2) return;
    const Form plane = planeIn(inputs);
    const Rows rows = m_rows.with(m_rows.target, training().weights);
    const TightenOptions pruning{static_cast<double>(rows.count())};
    const Candidate whole = fitted(plane, rows, linearOnly, budget);
    if (whole.form.empty()) return;
    record(refitter().ranked(whole.form, Source::LinearFit));
    Ranked model = refitter().ranked(tightened(whole, rows, pruning, budget).form, Source::LinearFit);
    model = refitter().withChanceNumbersFreed(std::move(model), budget);
    if (variablesOf(model.form).empty() || !std::isfinite(model.length())) return;
    m_plane = model;
    record(std::move(model));
}

void Archive::admit(Ranked model) {
    if (m_gate.admits(model.expression)) record(std::move(model));
}

bool Archive::record(Ranked model) {
    if (!std::isfinite(model.length()) && !m_bySize.empty()) return false;
    const int size = model.expression.size() + (m_objective.worstCase() == nullptr && hasRoundOffset(model.form));
    if (size == 0 && !model.noise.exact && !m_bySize.empty()) return false;  // a mean is not worth rounding
    if (model.unmet > 0 && (!m_refused || model.noise.nats + model.cost < m_refused->noise.nats + m_refused->cost))
        m_refused = model;
    noteContender(model);
    const auto rival = m_bySize.find(size);
    if (rival != m_bySize.end() && rival->second.length() <= model.length()) return false;
    const bool leads = m_bySize.empty() || model.length() < best().length();
    model.saturatedInput = m_objective.levels().saturatedBy(model.form, model.noise.exact);
    m_bySize[size] = std::move(model);
    ++m_revision;
    if (!leads) return false;
    m_bestSize = size;
    m_residuals.reset();
    if (!std::isfinite(best().length())) return true;
    m_rows = m_objective.weightedFor(best());
    const std::vector<double> predicted = m_objective.predictedBy(best());
    double squares = 0;
    for (std::size_t i = 0; i < predicted.size(); ++i)
        squares += std::pow((m_rows.target[i] - predicted[i]) * m_rows.weights[i], 2);
    m_error = std::sqrt(squares / static_cast<double>(predicted.size()));
    return true;
}

void Archive::noteContender(const Ranked& model) {
    constexpr std::size_t mostContenders = 100;
    if (!m_bySize.empty() && !isWithinWindow(model, best())) return;
    const auto [place, isNew] = m_contenders.try_emplace(shapeHash(withScalesFree(model.form)), model);
    if (!isNew && model.length() < place->second.length()) place->second = model;
    if (m_contenders.size() > mostContenders)
        m_contenders.erase(
            std::ranges::max_element(m_contenders, {}, [](const auto& entry) { return entry.second.length(); }));
}

std::vector<const Ranked*> Archive::contenders() const {
    const std::uint64_t bestShape = shapeHash(withScalesFree(best().form));
    std::vector<const Ranked*> shapes{&best()};
    for (const auto& [shape, model] : m_contenders)
        if (shape != bestShape && isWithinWindow(model, best())) shapes.push_back(&model);
    std::ranges::stable_sort(shapes, {}, &Ranked::length);
    return shapes;
}

bool Archive::polishBest(Budget& budget) {
    if (best().polished || budget.spent()) return false;
    Ranked result = refitter().polished(best(), true, budget);
    result.polished = !budget.spent();
    m_bySize.at(m_bestSize).polished = result.polished;
    // Equal lengths favour the polished one, whose numbers have converged.
    constexpr double tie = 1e-6;
    result.cost -= tie;
    const bool changed = record(std::move(result));
    return !consider(withOneOfEachLookalike(best()), budget).empty() || changed;
}

/// Collinear columns can share a power or a coefficient in any proportion, which no rounding undoes.
std::vector<Offer> Archive::withOneOfEachLookalike(const Ranked& model) const {
    std::vector<Offer> offers;
    const std::vector<int> used = variablesOf(model.form);
    for (const int kept : used) {
        Form form = model.form;
        for (const int other : lookalikesOf(kept, m_rows, used))
            if (other > kept && !m_objective.origins().isShifted(other))
                form = substituted(std::move(form), other, variableFactor(kept));
        if (variablesOf(form) != used) offers.push_back({withScalesFree(std::move(form)), model.source});
    }
    return offers;
}

void Archive::polishFront(Budget& budget) {
    const std::vector<const Ranked*> members = front();
    std::vector<Ranked> results(members.size());
    parallelFor(members.size(), [&](std::size_t i) {
        if (!members[i]->polished && !budget.spent()) results[i] = refitter().polished(*members[i], false, budget);
    });
    for (Ranked& result : results) record(std::move(result));
}

void Archive::convergeContenders(Budget& budget) {
    constexpr std::size_t mostConverged = 24;
    std::vector<const Ranked*> shapes = contenders();
    shapes.resize(std::min(shapes.size(), mostConverged));
    std::vector<Ranked> results(shapes.size());
    parallelFor(shapes.size(), [&](std::size_t i) {
        const Ranked& shape = *shapes[i];
        if (shape.polished || shape.isNamedLaw || shape.noise.exact || budget.spent()) return;
        Candidate closer = fitted(shape.form, m_objective.weightedFor(shape), converging, budget);
        if (!closer.form.empty()) results[i] = refitter().ranked(std::move(closer.form), shape.source);
    });
    for (Ranked& result : results) record(std::move(result));
}

std::vector<const Ranked*> Archive::front() const {
    Front<const Ranked*> front;
    for (const auto& [size, model] : m_bySize) {
        // A formula with a part for every other row only interpolates them.
        if (model.unmet > best().unmet) continue;
        if (size <= m_bestSize || 2 * static_cast<std::size_t>(size) <= m_objective.samples().rows())
            front.offer(&model, size, model.noise.nats);
    }
    constexpr double worthALongerFormula = 0.5;
    std::vector<const Ranked*> members = front.items(worthALongerFormula);
    const auto insertBySize = [&](const Ranked& model) {
        const auto isNoShorter = [&](const Ranked* other) {
            return other->expression.size() >= model.expression.size();
        };
        members.insert(std::ranges::find_if(members, isNoShorter), &model);
    };
    if (std::ranges::count(members, &best()) == 0) insertBySize(best());
    if (!m_plane || best().noise.exact || m_plane->unmet > 0) return members;
    const auto isThePlane = [&](const Ranked* member) {
        return isPlane(member->form) && variablesOf(member->form) == variablesOf(m_plane->form);
    };
    if (std::ranges::none_of(members, isThePlane)) insertBySize(*m_plane);
    return members;
}

const Residuals& Archive::residuals() const {
    if (!m_residuals) m_residuals = examineResiduals(m_objective, best(), m_context);
    return *m_residuals;
}

}  // namespace blockfit
