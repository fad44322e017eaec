#include "core/search/direct_search.h"

#include "core/base/parallel.h"
#include "core/engines/input_choice.h"
#include "core/engines/precision.h"
#include "core/engines/rows/annealing.h"
#include "core/engines/rows/fast_waves.h"
#include "core/engines/rows/frame.h"
#include "core/engines/rows/relation_parts.h"
#include "core/engines/rows/relations.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

constexpr std::size_t mostInputsOfAnnealing = 40;
constexpr std::size_t rowsOfAnnealing = 128;

/// What several attempts find, each with a generator of its own.
template <typename Attempt>
std::vector<Form> foundByAttempts(std::size_t attempts, std::uint64_t seed, const Attempt& attempt) {
    std::vector<std::vector<Form>> found(attempts);
    parallelFor(attempts, [&](std::size_t i) {
        Random random(seed, i);
        found[i] = attempt(i, random);
    });
    std::vector<Form> forms;
    for (std::vector<Form>& some : found) std::ranges::move(some, std::back_inserter(forms));
    return forms;
}

}  // namespace

DirectSearch::DirectSearch(const Ledger& ledger, FunctionSet functions, std::uint64_t seed)
    : m_ledger(ledger), m_functions(functions), m_random(seed), m_digits(typicalDigitsOf(ledger.rows().target)) {
    constexpr std::size_t fewestInputsOfSums = 7;
    constexpr double shareOfRelations = 3;
    const Rows& rows = ledger.rows();
    const auto inputs = static_cast<double>(rows.variables());
    // Readings from an instrument have too few digits for a relation to stand out.
    constexpr int fewDigits = 6;
    if (m_digits > fewDigits) m_relations.share = shareOfRelations * std::min(1.0, std::pow(9 / inputs, 2));
    if (functions.allows(Op::Sin) || functions.allows(Op::Cos)) m_waves.share = 1;
    if (rows.variables() >= fewestInputsOfSums && rows.variables() <= mostInputsOfAnnealing)
        m_sums.share = std::pow(inputs / 9, 2);
}

std::vector<Form> DirectSearch::step(std::span<const Form> close, Budget& budget) {
    const std::array methods = {&m_relations, &m_waves, &m_sums};
    Method* next = *std::ranges::min_element(methods, {}, [](const Method* method) {
        return method->share > 0 ? method->work / method->share : std::numeric_limits<double>::infinity();
    });
    if (m_waves.share > 0 && m_ledger.leavesNoise() && m_ledger.residuals().areNoise()) next = &m_waves;
    if (next->share == 0) return {};
    const std::uint64_t before = budget.evaluations();
    std::vector<Form> forms = next == &m_waves  ? waves(budget)
                              : next == &m_sums ? sums(close, budget)
                                                : relations(close, budget);
    next->work += static_cast<double>(budget.evaluations() - before + 1);
    ++next->steps;
    return forms;
}

void DirectSearch::follow(Frame frame, Form form) {
    constexpr std::size_t mostLeads = 16;
    if (m_leads.size() == mostLeads) m_leads.erase(m_leads.begin());
    m_leads.push_back({std::move(frame), std::move(form)});
}

bool DirectSearch::suspectsWaves() const {
    constexpr int stepsThatRuleOut = 4;
    return m_waves.share > 0 && m_waves.steps < stepsThatRuleOut && mayHideWaves(m_ledger.best().form, m_ledger.rows());
}

std::vector<Form> DirectSearch::waves(Budget& budget) {
    constexpr double firstReach = 24;
    constexpr double growth = 1.6;
    constexpr double farthestReach = 260;
    const double reach = std::min(firstReach * std::pow(growth, m_waves.steps), farthestReach);
    // A longer formula may have bent itself to some of the wave.
    const std::vector<const Ranked*> front = m_ledger.front();
    const std::array bases = {&m_ledger.best(), &m_ledger.best(), front.front(), front[m_random.below(front.size())]};
    return withFastWaves(bases[m_waves.steps % bases.size()]->form, m_ledger.rows(), static_cast<std::size_t>(reach),
                         m_random, budget);
}

std::vector<Form> DirectSearch::sums(std::span<const Form> close, Budget& budget) {
    constexpr double firstMoves = 2000;
    constexpr double growth = 1.3;
    constexpr double mostMoves = 30000;
    const auto moves = static_cast<std::size_t>(std::min(firstMoves * std::pow(growth, m_sums.steps), mostMoves));
    const Rows rows = m_ledger.firstRowsBalanced(rowsOfAnnealing);
    std::vector<Form> forms = foundByAttempts(2, m_random.bits(), [&](std::size_t attempt, Random& random) {
        const Form start = attempt > 0 ? m_bestSum : random.chance(0.5) ? close.back() : Form();
        return std::vector<Form>{annealedSum(start, rows, moves, random, budget)};
    });
    m_bestSum = std::ranges::min(forms, {}, [&](const Form& form) {
        return descriptionLength(fitted(form, rows, linearOnly, budget), static_cast<double>(rows.count()),
                                 rows.exactError);
    });
    return forms;
}

std::vector<Form> DirectSearch::relations(std::span<const Form> close, Budget& budget) {
    constexpr std::size_t attempts = 6;
    constexpr double fewestProducts = 100;
    constexpr double mostProducts = 760;
    constexpr double growth = 1.35;
    constexpr int stepsBetweenPlain = 3;
    const Rows& rows = m_ledger.objective().rows();
    const double limit = std::min(mostProducts, fewestProducts * std::pow(growth, m_relations.steps));
    // The target as it is, in the inputs as they are, is the likeliest: so it has a turn at each new size.
    const bool plainly = m_relations.steps % stepsBetweenPlain == 0 && m_relations.steps < 4 * stepsBetweenPlain;
    // The work grows as the cube of the size, and the chance of a relation far more slowly.
    const double drawn = fewestProducts * std::pow(limit / fewestProducts, std::pow(m_random.uniform(), 2));
    const auto products = static_cast<std::size_t>(plainly ? limit : drawn);
    return foundByAttempts(plainly ? 2 : attempts, m_random.bits(), [&](std::size_t attempt, Random& random) {
        if (plainly) {
            RelationClass kind{{}, 1 + static_cast<int>(attempt), static_cast<int>(attempt), products, m_digits};
            for (const int v : someInputs(rows.variables(), mostPartsOfRelation, random))
                kind.parts.push_back(variableFactor(v));
            return solvedRelations(rows, kind, budget).forms;
        }
        if (attempt % 3 == 0 && !m_leads.empty()) {
            const Lead& lead = m_leads[random.below(m_leads.size())];
            return relationsIn(lead.frame, lead.form, {}, products, random, budget);
        }
        const Form& form = close[random.below(close.size())];
        const Frame frame = frameAround(form, rows, m_functions, random);
        return relationsIn(frame, form, frame, products, random, budget);
    });
}

std::vector<Form> DirectSearch::relationsIn(Frame frame, const Form& form, const Frame& peeled, std::size_t products,
                                            Random& random, Budget& budget) const {
    // A relation has the target's inverse and its square in it already, and can move an offset that is not quite right.
    constexpr double chanceOfNoFunction = 0.4;
    const Outer function = frame.function.kind;
    if (function == Outer::InverseSquare) frame.function.kind = Outer::Square;
    if (function == Outer::Inverse || random.chance(chanceOfNoFunction)) frame.function = {};
    const Rows framed = frame.balancedRowsFrom(m_ledger.objective().rows());
    std::vector<Form> forms;
    // With few parts a search is soon over, and many guesses at them cost no more than one large search.
    constexpr int mostGuesses = 60;
    constexpr std::size_t leastWork = 60000;
    std::size_t work = 0;
    for (int guess = 0; guess < mostGuesses && work < std::max(products * products, leastWork) && forms.empty();
         ++guess) {
        constexpr double chanceOfSquare = 0.7;
        RelationClass kind{partsForRelation(form, peeled, framed, random)};
        kind.highestPowerOfTarget = random.chance(chanceOfSquare) ? 2 : 1;
        kind.degreeOfTarget = random.below(3);
        kind.mostProducts = products;
        kind.digits = m_digits;
        SolvedRelation solved = solvedRelations(framed, kind, budget);
        work += solved.productsTried * solved.productsTried;
        for (Form& solution : solved.forms) {
            // The frame's function comes after the choice of a sign.
            Candidate inner = fitted(std::move(solution), framed, linearOnly, budget);
            if (!inner.form.empty()) forms.push_back(frame.undone(std::move(inner.form)));
        }
    }
    return forms;
}

}  // namespace blockfit
