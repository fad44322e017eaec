#include "core/score/ledger.h"

#include "core/base/parallel.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace blockfit {
namespace {

constexpr double unranked = std::numeric_limits<double>::infinity();

Samples joined(Samples first, const Samples& second) {
    const auto append = [](std::vector<double>& to, const std::vector<double>& from) {
        to.insert(to.end(), from.begin(), from.end());
    };
    for (std::size_t v = 0; v < second.inputs.size(); ++v) append(first.inputs[v], second.inputs[v]);
    append(first.target, second.target);
    append(first.weights, second.weights);
    return first;
}

bool isLinear(const Form& form) {
    return std::ranges::all_of(form, [](const Term& term) {
        return term.isConstant() ||
               (term.factors.size() == 1 && term.factors[0].isVariable() && term.factors[0].power.is(1));
    });
}

/// A rounded constant term counts for nothing in an expression's size, yet it is a part that a law may not have.
bool hasRoundOffset(const Form& form) {
    return form.size() > 1 && form.front().isConstant() && !form.front().coefficient.free;
}

/// With few rows to spare, a fitted number can hide a residual altogether (as in the corrected Akaike criterion).
double fewRowsPenalty(int numbers, std::size_t rows) {
    const double spare = static_cast<double>(rows) - numbers - 1;
    if (numbers <= 1) return 0;
    return spare > 0 ? numbers * (numbers + 1) / spare : unranked;
}

/// Among the many formulas tried, some fit a handful of rows by luck. So the fewer the rows, the more a nat costs.
double modesty(std::size_t rows) {
    constexpr double rowsThatDoubleIt = 10;
    return 1 + rowsThatDoubleIt / static_cast<double>(rows);
}

/// Many rows make the least gain significant. Past the length of a law, a part must also gain enough to be worth
/// reading.
double unreadablePenalty(const Ranked& model, std::size_t rows) {
    constexpr int readableSize = 26;
    constexpr double errorShareForEachMore = 0.02;
    return static_cast<double>(rows) * errorShareForEachMore * std::max(0, model.expression.size() - readableSize);
}

/// A pole that the data shows earns this back many times over.
double polePenalty(std::size_t rows) {
    constexpr double onAnyTable = 8;
    constexpr double forARow = 0.06;
    return onAnyTable + forARow * static_cast<double>(rows);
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
    : m_training(training), m_rows(training, ranges), m_judged(joined(training, heldOut), ranges),
      m_noise(m_judged.target, joined({{}, {}, training.weights}, {{}, {}, heldOut.weights}).weights),
      m_poles(m_judged), m_levels(m_judged.inputs->plain), m_functions(functions) {
    Budget unlimited;
    admit(ranked(fitted({constantTerm(freeAt(0))}, m_rows, linearOnly, unlimited).form, "a constant"));
    m_rows = m_rows.with(m_rows.target, balancedWeights(training));
}

Ranked Ledger::ranked(Form form, std::string source) const {
    Ranked model{std::move(form), {}, std::move(source), {unranked}};
    model.noise = m_noise.fit(valuesOf(model.form, m_judged));
    model.expression = toExpression(model.form);
    // In a bracket, a constant of 1 may only set the scale. Outside, it is a claim like any other round number.
    constexpr double unitOffsetCost = 2;
    const bool unitOffset = hasRoundOffset(model.form) && coefficientCost(model.form.front().coefficient) == 0;
    model.cost =
        (costOf(model.form, m_rows.variables()) + (unitOffset ? unitOffsetCost : 0)) * modesty(m_judged.count()) +
        fewRowsPenalty(static_cast<int>(model.expression.fittedValues().size()), m_judged.count());
    if (model.noise.exact) return model;  // it has shown every part, and its poles too
    model.cost += unreadablePenalty(model, m_judged.count());
    if (std::isfinite(model.length()) && hasPole(model)) model.cost += polePenalty(m_judged.count());
    return model;
}

Rows Ledger::firstRowsBalanced(std::size_t count) const {
    Samples first = firstRows(m_training, count);
    first.weights = balancedWeights(first);
    return {std::move(first), m_rows.inputs->ranges};
}

Rows Ledger::weightedFor(const Ranked& model) const {
    if (model.noise.exactOnEveryRow()) return m_rows.with(m_rows.target, balancedWeights(m_training));
    return m_rows.with(m_rows.target, m_noise.weightsFor(model.noise, valuesOf(model.form, m_rows), m_rows.count()));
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
        const bool contends = model.length() < best().length() + natsARowWithinReach * m_judged.count();
        if (pass > 0 && (!(gain > 1) || !contends)) break;
    }
    return model;
}

std::vector<Form> Ledger::consider(std::vector<Offer> offers, Budget& budget) {
    std::erase_if(offers, [&](const Offer& offer) {
        return offer.form.empty() || !usesOnly(offer.form, m_functions) ||
               !m_offered.insert(startHash(offer.form)).second;
    });
    std::vector<Ranked> models(offers.size(), {.noise = {unranked}});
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
    Form form = toForm(expression);
    normalize(form, m_rows.positive());
    Ranked model = ranked(std::move(form), std::move(source));
    model.expression = expression;
    admit(std::move(model));
}

bool Ledger::admit(Ranked model) {
    if (!std::isfinite(model.length()) && !m_bySize.empty()) return false;
    const int size = model.expression.size() + hasRoundOffset(model.form);
    if (size == 0 && !model.noise.exact && !m_bySize.empty()) return false;  // a mean is not worth rounding
    const auto rival = m_bySize.find(size);
    if (rival != m_bySize.end() && rival->second.length() <= model.length()) return false;
    const bool leads = m_bySize.empty() || model.length() < best().length();
    model.saturatedInput = m_levels.saturatedBy(model.form);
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
    std::vector<Ranked> results(members.size(), {.noise = {unranked}});
    parallelFor(members.size(), [&](std::size_t i) {
        if (!members[i]->polished && !budget.spent()) results[i] = polishedFrom(*members[i], false, budget);
    });
    for (Ranked& result : results) admit(std::move(result));
}

std::vector<const Ranked*> Ledger::front() const {
    std::vector<const Ranked*> members;
    for (const auto& [size, model] : m_bySize) {
        constexpr double worthALongerFormula = 0.5;
        const bool gains = members.empty() || model.noise.nats < members.back()->noise.nats - worthALongerFormula;
        // A formula with a part for every other row only interpolates them.
        const bool supported = size < m_bestSize || 2 * static_cast<std::size_t>(size) <= m_judged.count();
        if ((gains && supported) || size == m_bestSize) members.push_back(&model);
    }
    if (!m_plane || best().noise.exact) return members;
    const auto isThePlane = [&](const Ranked* member) {
        return isLinear(member->form) && variablesOf(member->form) == variablesOf(m_plane->form);
    };
    if (std::ranges::none_of(members, isThePlane)) {
        const auto isNoShorter = [&](const Ranked* member) {
            return member->expression.size() >= m_plane->expression.size();
        };
        members.insert(std::ranges::find_if(members, isNoShorter), &*m_plane);
    }
    return members;
}

bool Ledger::leavesNoise() const {
    if (m_leavesNoise) return *m_leavesNoise;
    constexpr std::size_t mostRows = 1200;
    constexpr double beyondChance = 3.2;
    std::vector<double> residuals = valuesOf(best().form, m_judged);
    residuals.resize(std::min(residuals.size(), mostRows));
    // Outliers count too, since outliers that lie together are a pattern.
    constexpr double mostDeviations = 4;
    NoiseFit plain = best().noise;
    plain.outliers.clear();
    const std::vector<double> weights = m_noise.weightsFor(plain, residuals, residuals.size());
    for (std::size_t i = 0; i < residuals.size(); ++i)
        residuals[i] = std::clamp((m_judged.target[i] - residuals[i]) * weights[i], -mostDeviations, mostDeviations);
    std::vector<int> all(m_rows.variables());
    std::iota(all.begin(), all.end(), 0);
    const auto agrees = [&](const std::vector<int>& variables) {
        return !variables.empty() && neighbourAgreement(residuals, m_judged.inputs->plain, variables) > beyondChance;
    };
    const std::vector<int> used = variablesOf(best().form);
    m_leavesNoise = residuals.size() >= handfulOfRows && !agrees(used) && (used == all || !agrees(all));
    return *m_leavesNoise;
}

}  // namespace blockfit
