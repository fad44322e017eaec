#include "core/base/parallel.h"
#include "core/engines/plain_terms.h"
#include "core/form/rewrites.h"
#include "core/score/prior.h"
#include "core/search/strategies/strategies.h"

#include <algorithm>
#include <set>

namespace blockfit {
namespace {

/// Stepwise regression: a surface grows and sheds one simple term at a time. It steers by the objective itself, so
/// units do not change its path, and it keeps to formulas that can be defended on a measured table.
class ResponseSurface : public Strategy {
public:
    ResponseSurface(SearchState& state, std::uint64_t seed)
        : m_state(state), m_archive(state.archive), m_budget(state.budget), m_random(seed) {}

    /// After its first climbs it goes on only if its best is not far behind.
    [[nodiscard]] double weight() const override {
        constexpr double natsForARow = 0.3;
        // Rows that a formula meets this closely are no measurements, and more likely follow a law yet to be found.
        constexpr double closeError = 0.015;
        if (m_stage == Stage::Done || m_archive.solved()) return 0;
        if (m_stage == Stage::Waiting) return m_state.mayBeEmpirical() ? 1 : 0;
        if (!hasClimbed()) return 1;
        const auto points = static_cast<double>(m_archive.objective().neighbours().designPoints().count);
        const Ranked& best = m_archive.best();
        return best.error >= closeError && m_best.length() < best.length() + natsForARow * points && !isHopeless() ? 1
                                                                                                                   : 0;
    }

    /// No verdict is earned without the first climbs.
    [[nodiscard]] bool isOpen() const override {
        return !hasClimbed() && !m_archive.best().noise.exact && weight() > 0;
    }

    void step(std::uint64_t effort) override {
        const std::uint64_t end = m_budget.evaluations() + effort;
        if (m_stage == Stage::Waiting) start();
        while (weight() > 0 && !m_budget.spent()) {
            const double before = m_archive.best().length();
            climb();
            if (m_archive.best().length() < before) m_state.shareBest();
            m_budget.charge(1);
            if (m_budget.evaluations() >= end) break;
        }
    }

private:
    enum class Stage { Waiting, FromConstant, FromPlane, Regrowing, Done };

    [[nodiscard]] bool hasClimbed() const { return m_stage >= Stage::Regrowing; }

    /// Of a wide table, it takes the inputs that other strategies have found a use for.
    void start() {
        constexpr std::size_t mostInputs = 24;
        constexpr std::size_t rowsScanned = 1500;
        const Origins& origins = m_archive.objective().origins();
        std::set<int> inputs;
        for (int input = 0; input < static_cast<int>(origins.inputs()) && origins.inputs() <= mostInputs; ++input)
            inputs.insert(input);
        for (const Ranked* model : m_archive.front())
            for (const int input : model->expression.variables())
                if (inputs.size() < mostInputs) inputs.insert(input);
        for (int variable = 0; variable < static_cast<int>(m_archive.rows().variables()); ++variable)
            if (inputs.contains(origins.inputOf(variable)) && !origins.hasShifted(variable))
                m_inputs.push_back(variable);
        m_terms.emplace(m_archive.rows(), std::min(m_archive.rows().count(), rowsScanned), m_inputs,
                        m_state.options.functions);
        offerTextbookSurfaces();
        m_stage = Stage::FromConstant;
        startFrom(planeIn(0));
    }

    /// What a statistician fits first, and a stepwise path may pass by: surfaces of the first and the second order, in
    /// the inputs, in their roots and in their logarithms.
    void offerTextbookSurfaces() {
        constexpr std::size_t mostForSecondOrder = 4;
        const Rows& rows = m_archive.objective().rows();
        std::vector<Form> forms;
        for (const Op scale : {Op::Variable, Op::Sqrt, Op::Log}) {
            if (m_inputs.size() < 2 || !m_state.options.functions.allows(scale)) continue;
            Form plane = planeIn(0);
            for (const int input : m_inputs) {
                const bool hasRoot = scale == Op::Sqrt && rows.inputs->ranges.low[input] >= 0;
                plane.push_back(termOf(scale == Op::Log && rows.positive()[input]
                                           ? functionFactor(Op::Log, {plainVariable(input)})
                                           : variableFactor(input, fixedAt(hasRoot ? 0.5 : 1))));
            }
            forms.push_back(plane);
            if (m_inputs.size() > mostForSecondOrder) continue;
            Form squares;
            Form products;
            for (std::size_t i = 1; i < plane.size(); ++i)
                for (std::size_t j = 1; j <= i; ++j) (i == j ? squares : products).push_back(plane[i] * plane[j]);
            const auto sumOf = [](Form sum, const Form& more) {
                sum.insert(sum.end(), more.begin(), more.end());
                return sum;
            };
            forms.insert(forms.end(),
                         {sumOf(plane, squares), sumOf(plane, products), sumOf(sumOf(plane, squares), products)});
        }
        m_archive.consider(offersOf(std::move(forms), Source::ResponseSurface), m_budget);
    }

    void startFrom(Form form) {
        const std::optional<Ranked> start =
            m_archive.considerEach({{std::move(form), Source::ResponseSurface}}, m_budget);
        if (!start) m_stage = Stage::Done;
        m_present = start.value_or(Ranked());
        m_shortest = m_present.length();
        m_steps = m_stepsWithoutGain = 0;
    }

    /// Where the best formula leaves noise, a surface can at most fit as well, so it cannot win once it costs much
    /// more.
    [[nodiscard]] bool isHopeless() const {
        constexpr double natsOfHope = 15;
        const Ranked& best = m_archive.best();
        return best.noise.exact || (m_present.cost > best.cost + natsOfHope && m_archive.residuals().areNoise());
    }

    void climb() {
        constexpr int patience = 4;
        constexpr int mostSteps = 40;
        const auto bestOf = [this](std::vector<Form> forms) {
            return m_archive.considerEach(offersOf(std::move(forms), Source::ResponseSurface), m_budget);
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
            parallelFor(removals.size(), [&](std::size_t i) {
                shorter[i] = fitted(std::move(removals[i]), rows, linearOnly, m_budget);
            });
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

    void startAgain() {
        Form start = planeIn(0);
        if (m_stage == Stage::FromConstant && m_inputs.size() > 1 &&
            m_archive.rows().count() >= 2 * m_inputs.size() + 2) {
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

    SearchState& m_state;
    Archive& m_archive;
    Budget& m_budget;
    Random m_random;
    std::vector<int> m_inputs;  ///< A shifted input takes the place of its original.
    std::optional<PlainTerms> m_terms;
    Stage m_stage = Stage::Waiting;
    Ranked m_best;  ///< Of all its climbs.
    Ranked m_present;
    double m_shortest = 0;  ///< Of this climb.
    int m_stepsWithoutGain = 0;
    int m_steps = 0;
};

}  // namespace

std::unique_ptr<Strategy> strategies::responseSurface(SearchState& state, std::uint64_t seed) {
    return std::make_unique<ResponseSurface>(state, seed);
}

}  // namespace blockfit
