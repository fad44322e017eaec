#include "core/search/direct_search.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/engines/frame.h"
#include "core/engines/input_choice.h"
#include "core/engines/precision.h"
#include "core/engines/rows/annealing.h"
#include "core/engines/rows/expansion.h"
#include "core/engines/rows/fast_sinusoids.h"
#include "core/engines/rows/relation_parts.h"
#include "core/engines/rows/relations.h"
#include "core/fit/compiled_form.h"
#include "core/form/cost.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace blockfit {
namespace {

constexpr std::size_t mostInputsOfAnnealing = 40;
constexpr std::size_t rowsOfAnnealing = 128;
constexpr int stepsThatRuleOutSinusoids = 4;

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

/// The identity, and the functions of the target that a relation does not have in it already.
std::vector<OuterFunction> functionsForRelations(const Rows& rows, FunctionSet allowed) {
    std::vector<OuterFunction> functions = outerFunctionsFor(rows.target, allowed);
    std::erase_if(functions,
                  [](OuterFunction function) { return isPower(function.kind) || function.kind == Outer::Logit; });
    functions.insert(functions.begin(), OuterFunction());
    return functions;
}

/// The forms are those of the target itself.
SolvedRelation solvedInFrame(const Frame& frame, const Rows& framed, const RelationClass& kind, Budget& budget) {
    SolvedRelation solved = solvedRelations(framed, kind, budget);
    // The frame's function comes after the choice of a sign.
    for (Form& solution : std::exchange(solved.forms, {}))
        if (Candidate inner = fitted(std::move(solution), framed, linearOnly, budget); !inner.form.empty())
            solved.forms.push_back(frame.undone(std::move(inner.form)));
    return solved;
}

}  // namespace

DirectSearch::DirectSearch(const Archive& archive, FunctionSet functions, std::uint64_t seed)
    : m_archive(archive), m_functions(functions), m_random(seed), m_digits(typicalDigitsOf(archive.rows().target)) {
    constexpr std::size_t fewestInputsOfSums = 7;
    constexpr std::size_t mostInputsOfPeeling = 16;
    constexpr double shareOfPeelings = 8;
    constexpr double shareOfRelations = 2.5;
    constexpr double shareOfSinusoids = 1.5;
    // Readings from an instrument have too few digits for a relation to stand out, or a sketch to be exact.
    constexpr int fewDigits = 6;
    const Rows& rows = archive.rows();
    const double size = std::pow(static_cast<double>(rows.variables()) / 9, 2);
    if (rows.variables() <= mostInputsOfPeeling && rows.count() >= handfulOfRows)
        m_peelings.share = (m_digits > fewDigits ? shareOfPeelings : 1) / std::max(1.0, size);
    if (m_digits > fewDigits && rows.count() >= fewestRowsOfRelation)
        m_relations.share = shareOfRelations / std::max(1.0, size);
    if (functions.allows(Op::Sin) || functions.allows(Op::Cos)) m_sinusoids.share = shareOfSinusoids;
    if (rows.variables() >= fewestInputsOfSums && rows.variables() <= mostInputsOfAnnealing) m_sums.share = size;
    // Peeling mostly succeeds at once if it does at all, and its steps are far shorter than the others'.
    constexpr double headStart = 400;
    m_peelings.due = -headStart;
}

DirectSearch::Method* DirectSearch::nextMethod() {
    if (m_archive.leavesNoise() && m_archive.residuals().areNoise())
        return m_sinusoids.share > 0 ? &m_sinusoids : nullptr;
    Method* next = nullptr;
    for (Method* method : {&m_peelings, &m_relations, &m_sinusoids, &m_sums})
        if (method->share > 0 && (next == nullptr || method->due < next->due)) next = method;
    return next;
}

bool DirectSearch::isExact(const Form& form) const {
    constexpr double beyondASeries = 0.05;
    const Rows& rows = m_archive.rows();
    std::vector<double> misses = residualOf(form, rows);
    kernels().multiply(misses.data(), rows.weights.data(), misses.data(), misses.size());
    const double squares = kernels().dot(misses.data(), misses.data(), misses.size());
    return std::sqrt(squares / static_cast<double>(rows.count())) < beyondASeries * rows.exactError;
}

std::vector<Form> DirectSearch::step(Method& method, std::span<const Form> close, Budget& budget) {
    constexpr double favourIfWavy = 4;
    const std::uint64_t before = budget.evaluations();
    std::vector<Form> forms = &method == &m_peelings    ? peelings(budget)
                              : &method == &m_sinusoids ? sinusoids(budget)
                              : &method == &m_sums      ? sums(close, budget)
                                                        : relations(close, budget);
    constexpr std::uint64_t chargeForAnyStep = 60;
    budget.charge(chargeForAnyStep);
    const bool favoured = &method == &m_sinusoids && mayHideSinusoids(m_archive.best().form, m_archive.rows());
    method.due += static_cast<double>(budget.evaluations() - before) / method.share / (favoured ? favourIfWavy : 1);
    ++method.steps;
    // Over a narrow range, a long enough formula is exact without being a law.
    constexpr double savedBySnapping = 60;
    const std::size_t inputs = m_archive.rows().variables();
    std::erase_if(forms, [&](const Form& form) {
        return form.empty() || costOf(form, inputs) > dearestForm(inputs) + savedBySnapping;
    });
    return forms;
}

DirectSearch::Findings DirectSearch::search(std::span<const Form> close, double effort, Budget& budget) {
    const std::uint64_t before = budget.evaluations();
    Findings found;
    for (Method* method = nextMethod(); method != nullptr; method = nextMethod()) {
        for (Form& form : step(*method, close, budget))
            (isExact(form) ? found.exact : found.close).push_back(std::move(form));
        if (static_cast<double>(budget.evaluations() - before) >= effort || !found.exact.empty() || budget.spent())
            break;
    }
    return found;
}

void DirectSearch::follow(Lead lead) {
    constexpr std::size_t mostLeads = 16;
    if (m_leads.size() == mostLeads) m_leads.erase(m_leads.begin());
    m_leads.push_back(std::move(lead));
}

bool DirectSearch::suspectsSinusoids() const {
    return m_sinusoids.share > 0 && m_sinusoids.steps < stepsThatRuleOutSinusoids &&
           mayHideSinusoids(m_archive.best().form, m_archive.rows());
}

std::optional<Lead> DirectSearch::lead(Random& random) {
    return m_tree ? m_tree->lead(random) : std::nullopt;
}

/// A tree that has grown large is given up for one with other rows and more terms.
std::vector<Form> DirectSearch::peelings(Budget& budget) {
    constexpr double firstNodes = 2500;
    constexpr int stepsForALead = 4;
    const auto breadthOf = [](int tree) {
        constexpr double growth = 1.5;
        constexpr double mostBreadth = 4;
        return std::min(std::pow(growth, tree), mostBreadth);
    };
    if (!m_tree || static_cast<double>(m_tree->size()) > firstNodes * breadthOf(m_trees - 1)) {
        std::vector<std::uint32_t> order = indicesBelow<std::uint32_t>(m_archive.rows().count());
        m_random.shuffle(order);
        order.resize(std::min(order.size(), PeelingTree::rowsWanted));
        Samples samples = m_archive.training().select(order);
        samples.weights = balancedWeights(samples);
        const PeelingOptions options{m_archive.objective().origins().inputs(), m_functions,
                                     looksComputed(m_archive.rows().target), breadthOf(m_trees++)};
        m_tree.emplace(Rows(std::move(samples), m_archive.rows().inputs->ranges), options, budget);
    }
    std::vector<Form> forms = m_tree->step(m_random, budget);
    if ((m_peelings.steps + 1) % stepsForALead == 0)
        if (std::optional<Lead> found = lead(m_random)) follow(std::move(*found));
    return forms;
}

std::vector<Form> DirectSearch::sinusoids(Budget& budget) {
    constexpr double firstReach = 24;
    constexpr double growth = 1.6;
    constexpr double farthestReach = 260;
    const double reach = std::min(firstReach * std::pow(growth, m_sinusoids.steps), farthestReach);
    constexpr double chanceOfALead = 0.4;
    if (m_sinusoids.steps >= stepsThatRuleOutSinusoids && !m_leads.empty() && m_random.chance(chanceOfALead))
        return sinusoidsIn(m_leads[m_random.below(m_leads.size())], budget);
    // A longer formula may have bent itself to some of the sinusoid.
    const std::vector<const Ranked*> front = m_archive.front();
    const std::array bases = {&m_archive.best(), &m_archive.best(), front.front(), front[m_random.below(front.size())]};
    return withFastSinusoids(bases[m_sinusoids.steps % bases.size()]->form, m_archive.rows(),
                             static_cast<std::size_t>(reach), m_random, budget);
}

std::vector<Form> DirectSearch::sinusoidsIn(const Lead& lead, Budget& budget) {
    constexpr std::size_t reach = 80;
    constexpr double chanceWithoutASign = 0.3;
    const Rows framed = lead.frame.balancedRowsFrom(m_archive.objective().rows());
    if (lead.form.empty() || !(mayHideSinusoids(lead.form, framed) || m_random.chance(chanceWithoutASign))) return {};
    std::vector<Form> forms;
    for (Form& form : withFastSinusoids(lead.form, framed, reach, m_random, budget))
        if (Candidate inner = fitted(std::move(form), framed, refining, budget); !inner.form.empty())
            forms.push_back(lead.frame.undoneOn(std::move(inner.form), framed));
    return forms;
}

std::vector<Form> DirectSearch::sums(std::span<const Form> close, Budget& budget) {
    constexpr double firstMoves = 2000;
    constexpr double growth = 1.3;
    constexpr double mostMoves = 30000;
    const auto moves = static_cast<std::size_t>(std::min(firstMoves * std::pow(growth, m_sums.steps), mostMoves));
    const Rows rows = m_archive.objective().firstRowsBalanced(rowsOfAnnealing);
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
    const Rows& rows = m_archive.objective().rows();
    const double limit = std::min(mostProducts, fewestProducts * std::pow(growth, m_relations.steps));
    // The target as it is, in the inputs as they are, is the likeliest: so it has a turn at each new size.
    const bool plainly = m_relations.steps % stepsBetweenPlain == 0 && m_relations.steps < 4 * stepsBetweenPlain;
    // The work grows as the cube of the size, and the chance of a relation far more slowly.
    const double drawn = fewestProducts * std::pow(limit / fewestProducts, std::pow(m_random.uniform(), 2));
    const auto products = static_cast<std::size_t>(plainly ? limit : drawn);
    const std::vector<OuterFunction> functions = functionsForRelations(rows, m_functions);
    if (plainly) return relationsOfInputs(functions, products, budget);
    return foundByAttempts(attempts, m_random.bits(), [&](std::size_t attempt, Random& random) {
        if (attempt % 3 != 0 && !m_leads.empty())
            return relationsIn(m_leads[random.below(m_leads.size())], products, random, budget);
        Lead lead{{}, close[random.below(close.size())]};
        if (attempt > 0 && functions.size() > 1)
            lead.frame.function = functions[1 + random.below(functions.size() - 1)];
        return relationsIn(lead, products, random, budget);
    });
}

/// A root of the target itself, and a ratio for each of its functions.
std::vector<Form> DirectSearch::relationsOfInputs(std::span<const OuterFunction> functions, std::size_t products,
                                                  Budget& budget) {
    constexpr std::size_t mostProductsInAFunction = 200;
    const Rows& rows = m_archive.objective().rows();
    return foundByAttempts(functions.size() + 1, m_random.bits(), [&](std::size_t attempt, Random& random) {
        const int isRoot = attempt == 0 ? 1 : 0;
        RelationClass kind{{}, 1 + isRoot, isRoot, products, m_digits};
        for (const int v : someInputs(rows.variables(), mostPartsOfRelation, random))
            kind.parts.push_back(variableFactor(v));
        if (attempt <= 1) return solvedRelations(rows, kind, budget).forms;
        kind.mostProducts = std::min(products, mostProductsInAFunction);
        const Frame frame{.function = functions[attempt - 1]};
        return solvedInFrame(frame, frame.balancedRowsFrom(rows), kind, budget).forms;
    });
}

std::vector<Form> DirectSearch::relationsIn(const Lead& lead, std::size_t products, Random& random,
                                            Budget& budget) const {
    Frame frame = lead.frame;
    // A relation has the target's inverse and its square in it already, and can move an offset that is not quite right.
    constexpr double chanceOfNoFunction = 0.4;
    const Outer function = frame.function.kind;
    if (function == Outer::InverseSquare) frame.function.kind = Outer::Square;
    if (function == Outer::Inverse || random.chance(chanceOfNoFunction)) frame.function = {};
    const Rows framed = frame.balancedRowsFrom(m_archive.objective().rows());
    std::vector<Form> forms;
    // With few parts a search is soon over, and many guesses at them cost no more than one large search.
    constexpr int mostGuesses = 60;
    constexpr std::size_t leastWork = 60000;
    std::size_t work = 0;
    for (int guess = 0; guess < mostGuesses && work < std::max(products * products, leastWork) && forms.empty();
         ++guess) {
        constexpr double chanceOfSquare = 0.7;
        RelationClass kind{partsForRelation(lead.form, framed, random)};
        kind.highestPowerOfTarget = random.chance(chanceOfSquare) ? 2 : 1;
        kind.degreeOfTarget = random.below(3);
        kind.mostProducts = products;
        kind.digits = m_digits;
        SolvedRelation solved = solvedInFrame(frame, framed, kind, budget);
        work += solved.productsTried * solved.productsTried;
        forms = std::move(solved.forms);
    }
    return forms;
}

}  // namespace blockfit
