#include "core/search/direct_search.h"

#include "core/base/parallel.h"
#include "core/engines/input_choice.h"
#include "core/engines/rows/fast_waves.h"
#include "core/engines/rows/frame.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t mostPartsOfRelation = 12;

/// Of the inputs, those that a frame leaves; then some functions of them, which become variables in their own right.
std::vector<Factor> partsForRelation(const Form& form, const Frame& frame, const Rows& rows, Random& random) {
    constexpr double chanceToDropIdle = 0.7;
    constexpr double chanceToBorrow = 0.4;
    constexpr double chanceOfAnother = 0.4;
    const std::size_t count = rows.variables();
    const std::vector<int> inForm = occurrencesIn(form, count);
    std::vector<int> accounted = occurrencesIn(frame.offset, count);
    for (const int v : variablesOf({frame.scale})) accounted[v] = random.chance(chanceToDropIdle) ? inForm[v] : 0;
    std::vector<Factor> parts;
    for (Factor& part : partsOf(form)) {
        if (part.isBracket() || freeNumbersOf(part.argument) > 0 || !random.chance(chanceToBorrow)) continue;
        part.power = fixedAt(1);
        for (const int v : variablesOf(part.argument)) ++accounted[v];
        parts.push_back(std::move(part));
    }
    const bool dropsIdle = count > mostPartsOfRelation || random.chance(0.5);
    for (int v = 0; v < static_cast<int>(count); ++v)
        if (inForm[v] == 0 ? !dropsIdle : accounted[v] < inForm[v] || !random.chance(chanceToDropIdle))
            parts.push_back(variableFactor(v));
    for (std::size_t p = parts.size(); p > 0 && random.chance(chanceOfAnother);) {
        const std::size_t chosen = random.below(p);
        if (!parts[chosen].isVariable() || !parts[chosen].power.is(1)) continue;
        const int v = parts[chosen].variable;
        constexpr std::array functions = {Op::Cos, Op::Cos, Op::Sin, Op::Exp, Op::Log, Op::Sqrt};
        const Op op = functions[random.below(functions.size() - (rows.positive()[v] ? 0 : 2))];
        Factor function = op == Op::Sqrt ? variableFactor(v, fixedAt(0.5)) : functionFactor(op, {plainVariable(v)});
        if (random.chance(0.5))
            parts[chosen] = std::move(function);
        else
            parts.push_back(std::move(function));
    }
    return parts.size() > mostPartsOfRelation ? std::vector<Factor>() : parts;
}

}  // namespace

std::vector<Form> DirectSearch::step(std::span<const Candidate* const> front) {
    constexpr std::int64_t relationsForAWave = 2;
    const bool ofWaves = allowsWaves() && m_relationSteps > 0 && (m_leadOfWaves <= 0 || m_ledger.leavesNoise());
    const std::uint64_t before = m_budget.evaluations();
    std::vector<Form> forms = ofWaves ? waves() : relations(front);
    const auto spent = static_cast<std::int64_t>(m_budget.evaluations() - before);
    m_leadOfWaves += ofWaves ? relationsForAWave * spent : -spent;
    return forms;
}

bool DirectSearch::allowsWaves() const {
    return m_functions.allows(Op::Sin) || m_functions.allows(Op::Cos);
}

bool DirectSearch::suspectsWaves() const {
    constexpr int stepsThatRuleOut = 3;
    return allowsWaves() && m_waveSteps < stepsThatRuleOut && mayHideWaves(m_ledger.best().form, m_ledger.rows());
}

std::vector<Form> DirectSearch::waves() {
    constexpr double firstReach = 24;
    constexpr double growth = 1.8;
    constexpr double farthestReach = 260;
    const double reach = std::min(firstReach * std::pow(growth, m_waveSteps), farthestReach);
    // A longer formula may have bent itself to some of the wave.
    const std::vector<const Ranked*> front = m_ledger.front();
    const Ranked& base = m_waveSteps++ % 3 < 2 ? m_ledger.best() : *front[m_random.below(front.size())];
    return withFastWaves(base.form, m_ledger.rows(), static_cast<std::size_t>(reach), m_random, m_budget);
}

std::vector<Form> DirectSearch::relations(std::span<const Candidate* const> front) {
    constexpr std::size_t attempts = 4;
    constexpr double fewestProducts = 100;
    constexpr double mostProducts = 760;
    constexpr double growth = 1.25;
    constexpr int stepsBetweenPlain = 3;
    const Rows& rows = m_ledger.objective().rows();
    const double limit = std::min(mostProducts, fewestProducts * std::pow(growth, m_relationSteps));
    // The target as it is, in the inputs as they are, is the likeliest: so it has a turn at each new size.
    const bool plainly = m_relationSteps % stepsBetweenPlain == 0 && m_relationSteps < 4 * stepsBetweenPlain;
    const auto products = static_cast<std::size_t>(plainly ? limit : m_random.logUniform(fewestProducts, limit));
    ++m_relationSteps;
    const std::uint64_t seed = m_random.bits();
    std::array<std::vector<Form>, attempts> found;
    parallelFor(attempts, [&](std::size_t attempt) {
        Random random(seed, attempt);
        Frame frame;
        RelationClass kind{.highestPowerOfTarget = 1 + random.below(2), .mostProducts = products};
        if (plainly && attempt < 2) {
            kind.highestPowerOfTarget = 1 + static_cast<int>(attempt);
            kind.degreeOfTarget = static_cast<int>(attempt);
            for (const int v : someInputs(rows.variables(), mostPartsOfRelation, random))
                kind.parts.push_back(variableFactor(v));
        } else if (!front.empty()) {
            const Form& form = front[front.size() / 3 + random.below(front.size() - front.size() / 3)]->form;
            frame = frameAround(form, rows, m_functions, random);
            kind.degreeOfTarget = random.below(3);
            kind.parts = partsForRelation(form, frame, rows, random);
        }
        const Rows framed = frame.rowsFrom(rows, std::vector<double>(rows.count(), 1));
        for (Form& form : solvedRelations(framed, kind, m_budget)) {
            // The frame's function comes after the choice of a sign.
            Candidate inner = fitted(std::move(form), framed, linearOnly, m_budget);
            if (!inner.form.empty()) found[attempt].push_back(frame.undone(std::move(inner.form)));
        }
    });
    std::vector<Form> forms;
    for (std::vector<Form>& some : found) std::ranges::move(some, std::back_inserter(forms));
    return forms;
}

}  // namespace blockfit
