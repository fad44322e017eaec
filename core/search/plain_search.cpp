#include "core/search/plain_search.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/engines/regimes.h"
#include "core/form/rewrites.h"
#include "core/score/prior.h"

#include <algorithm>
#include <set>

namespace blockfit {
namespace {

constexpr std::size_t mostPlainInputs = 24;
const std::string surfaceSource = "a surface, term by term";

}  // namespace

PlainSearch::PlainSearch(Archive& archive, LawSearch laws, FunctionSet functions, std::uint64_t seed, Budget& budget)
    : m_archive(archive), m_laws(std::move(laws)), m_functions(functions), m_budget(budget), m_random(seed) {
    // Of a wide table, it takes the inputs that the row search has found a use for.
    const Origins& origins = archive.objective().origins();
    std::set<int> inputs;
    for (int input = 0; input < static_cast<int>(origins.inputs()) && origins.inputs() <= mostPlainInputs; ++input)
        inputs.insert(input);
    for (const Ranked* model : archive.front())
        for (const int input : model->expression.variables())
            if (inputs.size() < mostPlainInputs) inputs.insert(input);
    for (int variable = 0; variable < static_cast<int>(archive.rows().variables()); ++variable)
        if (inputs.contains(origins.inputOf(variable)) && !origins.hasShifted(variable)) m_inputs.push_back(variable);
}

void PlainSearch::step() {
    constexpr std::size_t rowsScanned = 1500;
    if (m_stage != Stage::Curves) return climb();
    offerRegimes();
    if (!m_archive.solved()) offerCurves();
    m_terms.emplace(m_archive.rows(), std::min(m_archive.rows().count(), rowsScanned), m_inputs, m_functions);
    m_stage = Stage::FromConstant;
    startFrom(planeIn(0));
}

void PlainSearch::offerCurves() {
    constexpr std::size_t fewInputs = 2;
    const Origins& origins = m_archive.objective().origins();
    const std::vector<int> used = m_archive.best().expression.variables();
    std::vector<Offer> offers;
    for (int variable = 0; variable < static_cast<int>(m_archive.rows().variables()); ++variable) {
        if (used != std::vector{origins.inputOf(variable)} && (!used.empty() || origins.inputs() > fewInputs)) continue;
        std::ranges::move(m_laws.offerAsWhole(variable, Law::Standing::Common), std::back_inserter(offers));
        if (m_archive.solved()) return;
        std::ranges::move(m_laws.offerAsWhole(variable, Law::Standing::Rare), std::back_inserter(offers));
        if (!origins.isShifted(variable) && !m_archive.solved()) m_laws.offerPeaks(variable);
        if (!origins.hasShifted(variable) && !m_archive.solved()) m_laws.offerCycles(variable);
    }
    m_laws.offerAsParts();
    m_archive.considerEach(offers, m_budget);
    for (const Ranked* model : m_archive.front()) offers.push_back({withScalesFree(model->form), model->source});
    m_archive.considerEach(robustlyFitted(std::move(offers), m_archive.objective(), m_budget), m_budget);
}

void PlainSearch::offerRegimes() {
    constexpr std::size_t mostRows = 400;
    constexpr std::size_t mostInputs = 4;
    const std::string source = "a search for thresholds";
    std::vector<int> inputs = m_archive.best().expression.variables();
    if (const std::size_t all = m_archive.objective().origins().inputs(); all <= mostInputs) inputs = indicesBelow(all);
    if (inputs.empty() || inputs.size() > mostInputs) return;
    // A step's place is known only as well as the rows near it, so one input gets them all.
    const Samples rows = inputs.size() == 1 ? m_archive.training() : firstRows(m_archive.training(), mostRows);
    if (m_functions.allows(Op::Step))
        m_archive.consider(offersAsWritten(regimesIn(rows, inputs, m_budget), source), m_budget);
    for (const int input : inputs)
        if (m_functions.allows(Op::Floor))
            m_archive.consider(offersAsWritten(staircasesIn(firstRows(rows, mostRows), input, m_budget), source),
                               m_budget);
}

void PlainSearch::startFrom(Form form) {
    const std::optional<Ranked> start = m_archive.considerEach({{std::move(form), surfaceSource}}, m_budget);
    if (!start) m_stage = Stage::Done;
    m_present = start.value_or(Ranked());
    m_shortest = m_present.length();
    m_steps = m_stepsWithoutGain = 0;
}

/// Where the best formula leaves noise, a surface can at most fit as well, so it cannot win once it costs much more.
bool PlainSearch::isHopeless() const {
    constexpr double natsOfHope = 15;
    const Ranked& best = m_archive.best();
    return best.noise.exact || (m_present.cost > best.cost + natsOfHope && m_archive.residuals().areNoise());
}

void PlainSearch::climb() {
    constexpr int patience = 4;
    constexpr int mostSteps = 40;
    const auto bestOf = [this](std::vector<Form> forms) {
        return m_archive.considerEach(offersOf(std::move(forms), surfaceSource), m_budget);
    };
    const Form present = withScalesFree(m_present.form);
    std::vector<Form> grown = m_terms->grown(present, m_archive.objective().weightedFor(m_present), m_budget);
    if (hasClimbed()) {  // a random half of them, so that each regrowth takes its own path
        m_random.shuffle(grown);
        grown.resize((grown.size() + 1) / 2);
    }
    std::optional<Ranked> next = bestOf(std::move(grown));
    // An earlier term may now be spare. Those that are missed least are tried.
    while (next && !m_budget.spent()) {
        constexpr std::size_t removalsTried = 2;
        const Rows rows = m_archive.objective().weightedFor(*next);
        std::vector<Form> removals = removalsOf(withScalesFree(next->form));
        std::vector<Candidate> shorter(removals.size());
        parallelFor(removals.size(),
                    [&](std::size_t i) { shorter[i] = fitted(std::move(removals[i]), rows, linearOnly, m_budget); });
        std::erase_if(shorter, [&](const Candidate& each) {
            return each.form.empty() || shapeHash(each.form) == shapeHash(present);
        });
        std::ranges::stable_sort(shorter, {}, &Candidate::error);
        std::vector<Form> forms;
        for (Candidate& each : std::span(shorter).first(std::min(shorter.size(), removalsTried)))
            forms.push_back(std::move(each.form));
        std::optional<Ranked> pruned = bestOf(std::move(forms));
        if (!pruned || pruned->length() >= next->length() || pruned->cost >= next->cost) break;
        next = std::move(pruned);
    }
    if (next) m_present = std::move(*next);
    m_stepsWithoutGain = m_present.length() < m_shortest - 1 ? 0 : m_stepsWithoutGain + 1;
    m_shortest = std::min(m_shortest, m_present.length());
    if (m_present.length() < m_best.length()) m_best = m_present;
    if (!next || m_stepsWithoutGain >= (hasClimbed() ? patience / 2 : patience) || ++m_steps == mostSteps ||
        isHopeless())
        startAgain();
}

void PlainSearch::startAgain() {
    Form start = planeIn(0);
    if (m_stage == Stage::FromConstant && m_inputs.size() > 1 && m_archive.rows().count() >= 2 * m_inputs.size() + 2) {
        m_stage = Stage::FromPlane;
        for (const int input : m_inputs) start.push_back(termOf(variableFactor(input)));
        return startFrom(std::move(start));
    }
    // A greedy climb keeps its early mistakes, so the best surface loses a random part and grows again.
    m_stage = m_best.form.size() > 2 ? Stage::Regrowing : Stage::Done;
    if (m_stage == Stage::Done) return;
    const std::vector<int> used = variablesOf(m_best.form);
    const int dropped = m_random.chance(0.5) ? used[m_random.below(used.size())] : -1;
    constexpr double shareDropped = 0.25;
    for (const Term& term : withScalesFree(m_best.form))
        if (std::ranges::count(variablesOf({term}), dropped) == 0 && !m_random.chance(shareDropped))
            start.push_back(term);
    startFrom(std::move(start));
}

bool PlainSearch::isPromising() const {
    constexpr double natsForARow = 0.3;
    // Rows that a formula meets this closely are no measurements, and more likely follow a law yet to be found.
    constexpr double closeError = 0.015;
    if (m_stage != Stage::Regrowing) return m_stage != Stage::Done;
    if (m_archive.best().error < closeError) return false;
    const auto designPoints = static_cast<double>(m_archive.objective().neighbours().designPoints().count);
    return m_best.length() < m_archive.best().length() + natsForARow * designPoints && !isHopeless();
}

}  // namespace blockfit
