#include "core/score/archive.h"

#include "core/base/parallel.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include "core/base/statistics.h"
#include "core/formula/parameters.h"
#include "core/score/front.h"
#include "core/score/lookalikes.h"
#include "core/score/price.h"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

/// Odds of 20 to 1.
constexpr double natsThatDecide = 3;

}  // namespace

std::vector<Offer> offersOf(std::vector<Form> forms, const std::string& source) {
    std::vector<Offer> offers;
    offers.reserve(forms.size());
    for (Form& form : forms) offers.push_back({std::move(form), source});
    return offers;
}

bool isPlainAndExact(const Ranked& model) {
    return model.noise.exactOnEveryRow() && !model.saturatedInput && model.unmet == 0 &&
           excessCost(model.form, model.cost) == 0;
}

Archive::Archive(const Objective& objective, RowContext context, FunctionSet functions)
    : m_objective(objective), m_context(std::move(context)), m_rows(objective.rows()), m_gate(functions) {
    Budget unlimited;
    admit(ranked(fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form, "a constant"));
    m_rows = m_rows.with(m_rows.target, balancedWeights(training()));
}

Ranked Archive::ranked(Form form, std::string source) const {
    const std::optional<Expression> expression = m_gate.spelled(form);
    if (!expression) return {.form = std::move(form), .source = std::move(source)};
    return m_objective.ranked(std::move(form), *expression, std::move(source));
}

Rows Archive::firstRowsBalanced(std::size_t count) const {
    Samples first = firstRows(training(), count);
    first.weights = balancedWeights(first);
    return {std::move(first), m_rows.inputs->ranges};
}

Rows Archive::weightedFor(const Ranked& model) const {
    if (model.noise.exactOnEveryRow()) return m_rows.with(m_rows.target, balancedWeights(training()));
    return m_rows.with(m_rows.target,
                       fittingWeights(model.noise, training(), m_objective.predictedBy(model), OutlierWeight::Muted));
}

Ranked Archive::refitted(Offer offer, Budget& budget, bool trustsItsNoise) const {
    // As offered first: the present weights suit another formula, and may lead this one astray.
    m_objective.sinusoids().slowAliases(offer.form);
    normalize(offer.form, m_rows.positive());
    Ranked model = ranked(offer.form, offer.source);
    constexpr int mostReweightings = 6;
    for (int pass = 0; pass < mostReweightings && !model.noise.exactOnEveryRow() && !budget.spent(); ++pass) {
        const bool own =
            std::isfinite(model.length()) && (pass > 0 || trustsItsNoise || model.length() < best().length());
        Candidate candidate = fitted(model.form, own ? weightedFor(model) : m_rows, refining, budget);
        if (candidate.form.empty()) break;
        Ranked next = ranked(std::move(candidate.form), offer.source);
        const double gain = model.length() - next.length();
        if (gain > 0 || !std::isfinite(model.length())) model = std::move(next);
        constexpr double natsARowWithinReach = 0.1;
        const bool contends = model.length() < best().length() + natsARowWithinReach * m_objective.samples().rows();
        if (pass > 0 && (!(gain > 1) || !contends)) break;
    }
    return withChanceNumbersFreed(std::move(model), budget);
}

std::vector<Ranked> Archive::allRefitted(std::vector<Offer> offers, Budget& budget) const {
    std::vector<Ranked> models(offers.size());
    parallelFor(offers.size(), [&](std::size_t i) { models[i] = refitted(std::move(offers[i]), budget); });
    return models;
}

Ranked Archive::withChanceNumbersFreed(Ranked model, Budget& budget) const {
    if (!model.roundByChance || hasNamedParameters(model.expression)) return model;
    Candidate freed = fitted(withScalesFree(model.form), weightedFor(model), refining, budget);
    return freed.form.empty() ? model : ranked(std::move(freed.form), model.source);
}

std::vector<Form> Archive::consider(std::vector<Offer> offers, Budget& budget) {
    std::erase_if(offers, [&](const Offer& offer) {
        return offer.form.empty() || !m_offered.insert(startHash(offer.form)).second;
    });
    std::vector<Ranked> models = allRefitted(std::move(offers), budget);
    std::vector<Form> leaders;
    for (Ranked& model : models)
        if (admit(std::move(model))) leaders.push_back(best().form);
    return leaders;
}

std::optional<Ranked> Archive::considerEach(std::vector<Offer> offers, Budget& budget) {
    std::vector<Ranked> models = allRefitted(std::move(offers), budget);
    for (const Ranked& model : models) admit(model);
    const auto best = std::ranges::min_element(models, {}, &Ranked::length);
    return best != models.end() && std::isfinite(best->length()) ? std::optional(*best) : std::nullopt;
}

void Archive::considerRobustly(std::span<const Offer> offers, Budget& budget) {
    constexpr int reweightings = 8;
    const Rows& plain = m_objective.rows();
    std::vector<Ranked> models(offers.size());
    parallelFor(offers.size(), [&](std::size_t i) {
        Form form = offers[i].form;
        for (int pass = 0; pass < reweightings && !form.empty() && !budget.spent(); ++pass) {
            std::vector<double> weights = robustWeights(residualOf(form, plain), plain.weights, 2);
            form = fitted(std::move(form), plain.with(plain.target, std::move(weights)), screening, budget).form;
        }
        if (!form.empty() && m_objective.ranked(form, toExpression(form), {}).noise.outliers > 0)
            models[i] = refitted({std::move(form), offers[i].source}, budget, true);
    });
    for (Ranked& model : models) admit(std::move(model));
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
    admit(ranked(whole.form, "a linear fit"));
    Ranked model = ranked(tightened(whole, rows, pruning, budget).form, "a linear fit");
    model = withChanceNumbersFreed(std::move(model), budget);
    if (variablesOf(model.form).empty() || !std::isfinite(model.length())) return;
    m_plane = model;
    admit(std::move(model));
}

void Archive::considerAsIs(const Expression& expression, std::string source) {
    if (m_gate.admits(expression)) admit(m_objective.ranked(expression, std::move(source)));
}

bool Archive::admit(Ranked model) {
    if (!std::isfinite(model.length()) && !m_bySize.empty()) return false;
    const int size = model.expression.size() + hasRoundOffset(model.form);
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
    m_rows = weightedFor(best());
    const std::vector<double> predicted = m_objective.predictedBy(best());
    double squares = 0;
    for (std::size_t i = 0; i < predicted.size(); ++i)
        squares += std::pow((m_rows.target[i] - predicted[i]) * m_rows.weights[i], 2);
    m_error = std::sqrt(squares / static_cast<double>(predicted.size()));
    return true;
}

void Archive::noteContender(const Ranked& model) {
    if (m_bySize.empty() || model.length() > best().length() + natsThatDecide) return;
    std::erase_if(m_contenders,
                  [&](const auto& entry) { return entry.second.length() > model.length() + natsThatDecide; });
    const auto [place, isNew] = m_contenders.try_emplace(shapeHash(withScalesFree(model.form)), model);
    if (!isNew && model.length() < place->second.length()) place->second = model;
}

std::vector<const Ranked*> Archive::contenders() const {
    const std::uint64_t bestShape = shapeHash(withScalesFree(best().form));
    std::vector<const Ranked*> others;
    for (const auto& [shape, model] : m_contenders)
        if (shape != bestShape && model.length() < best().length() + natsThatDecide) others.push_back(&model);
    std::ranges::stable_sort(others, {}, &Ranked::length);
    return others;
}

Ranked Archive::polishedFrom(const Ranked& model, bool thoroughly, Budget& budget) const {
    const double effectiveRows = model.noise.exact ? static_cast<double>(m_rows.count()) : model.noise.evidence;
    const auto polishedOn = [&](const Rows& rows) {
        const TightenOptions lightly{.effectiveRows = effectiveRows, .roundNumbers = true};
        Candidate candidate = thoroughly
                                  ? polished({model.form}, rows, effectiveRows, budget)
                                  : tightened(fitted(model.form, rows, converging, budget), rows, lightly, budget);
        return withChanceNumbersFreed(ranked(std::move(candidate.form), model.source), budget);
    };
    // Without noise, a few rows for each number pin it down as well as all of them do.
    constexpr std::size_t fewestRows = 96;
    const std::size_t enoughRows = fewestRows + 2 * static_cast<std::size_t>(model.expression.size());
    if (model.noise.exactOnEveryRow() && 2 * enoughRows < m_rows.count())
        if (Ranked result = polishedOn(firstRowsBalanced(enoughRows)); result.noise.exactOnEveryRow()) return result;
    return polishedOn(weightedFor(model));
}

bool Archive::polishBest(Budget& budget) {
    if (best().polished || budget.spent()) return false;
    Ranked result = polishedFrom(best(), true, budget);
    result.polished = !budget.spent();
    m_bySize.at(m_bestSize).polished = result.polished;
    // Equal lengths favour the polished one, whose numbers have converged.
    constexpr double tie = 1e-6;
    result.cost -= tie;
    const bool changed = admit(std::move(result));
    return !consider(withOneOfEachLookalike(best()), budget).empty() || changed;
}

/// Columns that are the same can share a power or a coefficient in any proportion, which no snapping undoes.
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
        if (!members[i]->polished && !budget.spent()) results[i] = polishedFrom(*members[i], false, budget);
    });
    for (Ranked& result : results) admit(std::move(result));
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
