#include "core/score/ledger.h"

#include "core/base/parallel.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include "core/score/front.h"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

Samples joined(Samples first, const Samples& second) {
    first.append(second);
    return first;
}

bool isLinear(const Form& form) {
    return std::ranges::all_of(form, [](const Term& term) {
        return term.isConstant() ||
               (term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1));
    });
}

}  // namespace

std::vector<Offer> offersOf(std::vector<Form> forms, const std::string& source) {
    std::vector<Offer> offers;
    offers.reserve(forms.size());
    for (Form& form : forms) offers.push_back({std::move(form), source});
    return offers;
}

bool isPlainAndExact(const Ranked& model) {
    return model.noise.exactOnEveryRow() && !model.saturatedInput && excessCost(model.form, model.cost) == 0;
}

Ledger::Ledger(const Samples& training, const Samples& heldOut, const InputRanges& ranges, FunctionSet functions)
    : m_training(training), m_rows(training, ranges), m_objective(joined(training, heldOut), ranges),
      m_gate(functions) {
    Budget unlimited;
    admit(ranked(fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form, "a constant"));
    m_rows = m_rows.with(m_rows.target, balancedWeights(training));
}

Ranked Ledger::ranked(Form form, std::string source) const {
    std::optional<Expression> expression = m_gate.spelled(form);
    if (!expression) return {.form = std::move(form), .source = std::move(source)};
    return m_objective.ranked(std::move(form), std::move(*expression), std::move(source));
}

Rows Ledger::firstRowsBalanced(std::size_t count) const {
    Samples first = firstRows(m_training, count);
    first.weights = balancedWeights(first);
    return {std::move(first), m_rows.inputs->ranges};
}

Rows Ledger::weightedFor(const Ranked& model) const {
    if (model.noise.exactOnEveryRow()) return m_rows.with(m_rows.target, balancedWeights(m_training));
    return m_rows.with(m_rows.target,
                       fittingWeights(model.noise, m_training, valuesOf(model.form, m_rows), OutlierWeight::Muted));
}

Ranked Ledger::refitted(Offer offer, Budget& budget) const {
    // As offered first: the present weights suit another formula, and may lead this one astray.
    normalize(offer.form, m_rows.positive());
    Ranked model = ranked(offer.form, offer.source);
    constexpr int mostReweightings = 6;
    for (int pass = 0; pass < mostReweightings && !model.noise.exactOnEveryRow() && !budget.spent(); ++pass) {
        const bool own = std::isfinite(model.length()) && (pass > 0 || model.length() < best().length());
        Candidate candidate = fitted(model.form, own ? weightedFor(model) : m_rows, refining, budget);
        if (candidate.form.empty()) break;
        Ranked next = ranked(std::move(candidate.form), offer.source);
        const double gain = model.length() - next.length();
        if (gain > 0 || !std::isfinite(model.length())) model = std::move(next);
        constexpr double natsARowWithinReach = 0.1;
        const bool contends = model.length() < best().length() + natsARowWithinReach * m_objective.samples().rows();
        if (pass > 0 && (!(gain > 1) || !contends)) break;
    }
    return model;
}

std::vector<Form> Ledger::consider(std::vector<Offer> offers, Budget& budget) {
    std::erase_if(offers, [&](const Offer& offer) {
        return offer.form.empty() || !m_offered.insert(startHash(offer.form)).second;
    });
    std::vector<Ranked> models(offers.size());
    parallelFor(offers.size(), [&](std::size_t i) { models[i] = refitted(std::move(offers[i]), budget); });
    std::vector<Form> leaders;
    for (Ranked& model : models)
        if (admit(std::move(model))) leaders.push_back(best().form);
    return leaders;
}

void Ledger::considerPlane(Budget& budget) {
    constexpr std::size_t mostInputs = 60;
    if (m_rows.variables() > mostInputs || m_rows.count() < 2 * m_rows.variables() + 2) return;
    const Form plane = planeIn(m_rows.variables());
    const Rows rows = m_rows.with(m_rows.target, m_training.weights);
    const TightenOptions pruning{static_cast<double>(rows.count())};
    Ranked model =
        ranked(tightened(fitted(plane, rows, linearOnly, budget), rows, pruning, budget).form, "a linear fit");
    if (variablesOf(model.form).empty() || !std::isfinite(model.length())) return;
    m_plane = model;
    admit(std::move(model));
}

void Ledger::considerAsIs(const Expression& expression, std::string source) {
    if (m_gate.admits(expression)) admit(m_objective.ranked(expression, std::move(source)));
}

bool Ledger::admit(Ranked model) {
    if (!std::isfinite(model.length()) && !m_bySize.empty()) return false;
    const int size = model.expression.size() + hasRoundOffset(model.form);
    if (size == 0 && !model.noise.exact && !m_bySize.empty()) return false;  // a mean is not worth rounding
    const auto rival = m_bySize.find(size);
    if (rival != m_bySize.end() && rival->second.length() <= model.length()) return false;
    const bool leads = m_bySize.empty() || model.length() < best().length();
    model.saturatedInput = m_objective.levels().saturatedBy(model.form);
    m_bySize[size] = std::move(model);
    ++m_revision;
    if (!leads) return false;
    m_bestSize = size;
    m_leavesNoise.reset();
    if (!std::isfinite(best().length())) return true;
    m_rows = weightedFor(best());
    const std::vector<double> predicted = valuesOf(best().form, m_rows);
    double squares = 0;
    for (std::size_t i = 0; i < predicted.size(); ++i)
        squares += std::pow((m_rows.target[i] - predicted[i]) * m_rows.weights[i], 2);
    m_error = std::sqrt(squares / static_cast<double>(predicted.size()));
    return true;
}

Ranked Ledger::polishedFrom(const Ranked& model, bool thoroughly, Budget& budget) const {
    const auto effectiveRows = static_cast<double>(m_rows.count());
    const auto polishedOn = [&](const Rows& rows) {
        const TightenOptions lightly{.effectiveRows = effectiveRows, .roundNumbers = true};
        Candidate candidate = thoroughly
                                  ? polished({model.form}, rows, effectiveRows, budget)
                                  : tightened(fitted(model.form, rows, converging, budget), rows, lightly, budget);
        return ranked(std::move(candidate.form), model.source);
    };
    // Without noise, a few rows for each number pin it down as well as all of them do.
    constexpr std::size_t fewestRows = 96;
    const std::size_t enoughRows = fewestRows + 2 * static_cast<std::size_t>(model.expression.size());
    if (model.noise.exactOnEveryRow() && 2 * enoughRows < m_rows.count())
        if (Ranked result = polishedOn(firstRowsBalanced(enoughRows)); result.noise.exactOnEveryRow()) return result;
    return polishedOn(weightedFor(model));
}

bool Ledger::polishBest(Budget& budget) {
    if (best().polished || budget.spent()) return false;
    Ranked result = polishedFrom(best(), true, budget);
    result.polished = !budget.spent();
    m_bySize.at(m_bestSize).polished = result.polished;
    // Equal lengths favour the polished one, whose numbers have converged.
    constexpr double tie = 1e-6;
    result.cost -= tie;
    return admit(std::move(result));
}

void Ledger::polishFront(Budget& budget) {
    const std::vector<const Ranked*> members = front();
    std::vector<Ranked> results(members.size());
    parallelFor(members.size(), [&](std::size_t i) {
        if (!members[i]->polished && !budget.spent()) results[i] = polishedFrom(*members[i], false, budget);
    });
    for (Ranked& result : results) admit(std::move(result));
}

std::vector<const Ranked*> Ledger::front() const {
    Front<const Ranked*> front;
    for (const auto& [size, model] : m_bySize) {
        // A formula with a part for every other row only interpolates them.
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
    if (!m_plane || best().noise.exact) return members;
    const auto isThePlane = [&](const Ranked* member) {
        return isLinear(member->form) && variablesOf(member->form) == variablesOf(m_plane->form);
    };
    if (std::ranges::none_of(members, isThePlane)) insertBySize(*m_plane);
    return members;
}

bool Ledger::leavesNoise() const {
    if (!m_leavesNoise) m_leavesNoise = m_objective.leavesNoise(best());
    return *m_leavesNoise;
}

}  // namespace blockfit
