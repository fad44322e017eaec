#include "core/engines/input_choice.h"
#include "core/engines/proposal_list.h"
#include "core/engines/rows/sinusoid_bank.h"
#include "core/engines/template_engines.h"
#include "core/engines/templates.h"
#include "core/form/rewrites.h"

#include <numeric>

namespace blockfit {
namespace {

// The paper's settings.
constexpr std::size_t membersForADimension = 10;
constexpr std::size_t generationsForAMember = 3;
constexpr double reflection = -1;
constexpr double contraction = 1.0 / 3;
constexpr double towardsTheBest = 0.618;
constexpr double awayFromTheWorst = -0.382;

struct Member {
    std::vector<double> numbers;
    double error = 0;
};

/// Low-dimensional simplex evolution (LDSE) of one form's nonlinear parameters. Amplitude and offset are solved for
/// linearly at every point (variable projection).
class SimplexEvolution {
public:
    SimplexEvolution(Form form, const Rows& rows, Random& random) : m_form(std::move(form)), m_random(random) {
        m_fitter.bind(m_form, rows);
        m_dimensions = m_fitter.compiled().innerCount();
    }

    /// Fills the population from the starts, and from a box around them that is scaled to them, not to any unit.
    void populate(const std::vector<std::vector<double>>& starts) {
        const std::size_t size = m_dimensions == 0 ? 1 : membersForADimension * (1 + m_dimensions);
        constexpr double leastStretch = 0.6;
        constexpr double mostStretch = 1.5;
        for (const std::vector<double>& start : starts) m_members.push_back(memberAt(start));
        while (m_members.size() < size) {
            std::vector<double> numbers = starts[m_random.below(starts.size())];
            const std::vector<double>& other = starts[m_random.below(starts.size())];
            for (std::size_t k = 0; k < m_dimensions; ++k)
                numbers[k] = std::lerp(numbers[k], other[k], m_random.uniform(-0.5, 1)) *
                             m_random.uniform(leastStretch, mostStretch);
            m_members.push_back(memberAt(std::move(numbers)));
        }
    }

    void evolveOnce() {
        if (m_dimensions == 0) return;
        double total = 0;
        for (const Member& member : m_members) total += std::min(member.error, 1.0);
        for (Member& member : m_members) improve(member, total / static_cast<double>(m_members.size()));
    }

    [[nodiscard]] std::size_t populationSize() const { return m_members.size(); }
    [[nodiscard]] std::uint64_t evaluations() const { return m_evaluations; }

    [[nodiscard]] Candidate best() {
        const double error = memberAt(std::ranges::min_element(m_members, {}, &Member::error)->numbers).error;
        m_fitter.compiled().write(m_fitter.values());
        return {m_form, error};
    }

private:
    Member memberAt(std::vector<double> numbers) {
        ++m_evaluations;
        std::copy_n(numbers.begin(), m_dimensions, m_fitter.values().begin());
        return {std::move(numbers), m_fitter.evaluate()};
    }

    /// from + share * (to - from)
    [[nodiscard]] std::vector<double> towards(std::vector<double> from, const std::vector<double>& to,
                                              double share) const {
        for (std::size_t k = 0; k < m_dimensions; ++k) from[k] += share * (to[k] - from[k]);
        return from;
    }

    void improve(Member& member, double averageError) {
        std::array<Member, 3> simplex;
        for (Member& vertex : simplex) vertex = m_members[m_random.below(m_members.size())];
        std::ranges::sort(simplex, {}, &Member::error);
        const auto& [best, middle, worst] = simplex;
        const std::vector<double> centroid = towards(best.numbers, middle.numbers, 0.5);
        for (const double share : {reflection, contraction}) {
            Member trial = memberAt(towards(centroid, worst.numbers, share));
            if (trial.error >= member.error) continue;
            member = std::move(trial);
            return;
        }
        if (member.error <= averageError) return;
        member = memberAt(best.error < member.error ? towards(member.numbers, best.numbers, towardsTheBest)
                                                    : towards(member.numbers, worst.numbers, awayFromTheWorst));
    }

    Form m_form;
    Random& m_random;
    FormFitter m_fitter;
    std::size_t m_dimensions = 0;
    std::vector<Member> m_members;
    std::uint64_t m_evaluations = 0;
};

Form withOffset(const Term& variant, bool everyNumberFree) {
    Form form{constantTerm(freeAt(0)), variant};
    if (everyNumberFree) freeCoefficients(form, true);
    return form;
}

/// The library on these rows, with the strongest sinusoids of a frequency scan as further templates.
std::vector<Template> libraryFor(const Rows& rows, const EngineTask& task, Random& random) {
    constexpr std::size_t sinusoidsTried = 3;
    constexpr std::size_t mostInputs = 40;
    constexpr std::size_t mostPairs = 10;
    const Vocabulary vocabulary{task.functions, task.templates};
    std::vector<Template> library;
    for (const int v : someInputs(rows.variables(), rows.variables() == 2 ? 0 : mostInputs, random))
        std::ranges::move(templatesOf(rows, vocabulary, v), std::back_inserter(library));
    for (const auto& [first, second] : somePairs(rows.variables(), mostPairs, random))
        std::ranges::move(templatesOf(rows, vocabulary, first, second), std::back_inserter(library));
    const Tangent flat({constantTerm(freeAt(0))}, rows, rows.count());
    if (!flat.usable()) return library;
    const SinusoidBank sinusoids(rows, rows.count(), task.functions, random, task.budget);
    for (const ScoredTerm& scored : sinusoids.scan(flat, std::span(flat.insertionPoints()).first(1), sinusoidsTried))
        library.push_back({{scored.part}});
    return library;
}

Candidate evolved(const Template& shape, bool everyNumberFree, double effort, const Rows& rows, Random& random,
                  Budget& budget) {
    std::vector<std::vector<double>> starts;
    CompiledForm compiled;
    for (const Term& variant : shape.variants) {
        Form form = withOffset(variant, everyNumberFree);
        compiled.compile(form, rows);
        compiled.read(starts.emplace_back());
        if (starts.back().size() != starts.front().size()) starts.pop_back();
    }
    SimplexEvolution evolution(withOffset(shape.variants.front(), everyNumberFree), rows, random);
    evolution.populate(starts);
    const auto paperGenerations = static_cast<double>(generationsForAMember * evolution.populationSize());
    const auto generations = static_cast<std::size_t>(effort * paperGenerations);
    for (std::size_t generation = 0; generation < generations && !budget.spent(); ++generation) evolution.evolveOnce();
    budget.charge(evolution.evaluations());
    return evolution.best();
}

}  // namespace

std::vector<Proposal> searchByLdse(const EngineTask& task) {
    constexpr std::size_t templatesFinished = 8;
    ProposalList found(task);
    const Rows& rows = found.rows();
    Random random(task.seed);
    const std::vector<Template> library = libraryFor(rows, task, random);
    // Levenberg-Marquardt converges from anywhere in the right basin, so short evolutions come before the paper's long
    // ones. All but the first pass also free the numbers that a template holds at 1.
    constexpr double evaluationsOfFullPass = 400000;
    constexpr std::array sharesOfFullPass = {0.0, 0.02, 0.2, 1.0};
    for (const double share : sharesOfFullPass) {
        if (found.done() ||
            (share > sharesOfFullPass[1] && share * evaluationsOfFullPass > static_cast<double>(task.effort)))
            break;
        std::vector<Candidate> results;
        for (const Template& shape : library)
            if (!task.budget.spent()) results.push_back(evolved(shape, share > 0, share, rows, random, task.budget));
        std::ranges::stable_sort(results, {}, &Candidate::error);
        for (std::size_t i = 0; i < results.size() && i < templatesFinished && !found.done(); ++i)
            found.add(std::move(results[i].form));
    }
    return found.front();
}

}  // namespace blockfit
