#include "core/engines/rows/expansion.h"
#include "core/form/rewrites.h"
#include "core/score/prior.h"
#include "core/search/strategies/strategies.h"

#include <algorithm>

namespace blockfit {
namespace {

/// Shotgun stochastic search (Hans, Dobra and West): every neighbour of the likeliest shapes is ranked. Other
/// strategies offer only what may lead, and a posterior needs the runners-up too.
class Neighbourhood : public Strategy {
public:
    Neighbourhood(SearchState& state, std::uint64_t seed) : m_state(state), m_archive(state.archive), m_random(seed) {}

    [[nodiscard]] double weight() const override {
        constexpr std::size_t mostVisited = 30;
        return unvisitedAmong(mostVisited) != nullptr ? 1 : 0;
    }

    [[nodiscard]] bool isOpen() const override {
        constexpr std::size_t alwaysVisited = 3;
        return unvisitedAmong(alwaysVisited) != nullptr;
    }

    void step(std::uint64_t /*effort*/) override {
        const Ranked* centre = unvisitedAmong(SIZE_MAX);
        if (centre == nullptr || !m_state.fewRows) return;
        const Form shape = withScalesFree(centre->form);
        m_visited.insert(shapeHash(shape));
        const Subsample& subsample = m_state.manyRows ? *m_state.manyRows : *m_state.fewRows;
        const Rows rows = subsample.rows.with(subsample.samples.target, m_state.noiseWeights(subsample));
        const Candidate parent = fitted(shape, rows, refining, m_state.budget);
        if (parent.form.empty()) return;
        Workspace space{rows,           *subsample.banks,       m_state.options.functions, FormClass::Nested,
                        m_state.budget, Random(m_random.bits())};
        std::vector<Form> forms = removalsOf(shape);
        std::ranges::move(additionsTo(shape), std::back_inserter(forms));
        using enum Expansion::Kind;
        for (const Expansion::Kind kind : {Edits, Monomials, Atoms, ReplaceFactor}) {
            Expansion expansion{kind, parent};
            expand(expansion, space, {});
            for (Candidate& child : expansion.children) forms.push_back(withScalesFree(std::move(child.form)));
        }
        const double before = m_archive.best().length();
        m_archive.consider(offersOf(std::move(forms), Source::BlockBuilding), m_state.budget);
        if (m_archive.best().length() < before) m_state.shareBest();
    }

private:
    [[nodiscard]] const Ranked* unvisitedAmong(std::size_t likeliest) const {
        if (!m_state.fewRows || !m_state.mayBeEmpirical() || m_archive.best().noise.exact) return nullptr;
        const std::vector<const Ranked*> shapes = m_archive.contenders();
        for (const Ranked* shape : std::span(shapes).first(std::min(likeliest, shapes.size())))
            if (!m_visited.contains(shapeHash(withScalesFree(shape->form)))) return shape;
        return nullptr;
    }

    /// A slight term hardly lowers the error, so no score test proposes it: a constant, or an input of the shape, added
    /// to any of its sums.
    [[nodiscard]] static std::vector<Form> additionsTo(const Form& shape) {
        constexpr std::size_t mostInputs = 4;
        std::vector<Term> slight{constantTerm(freeAt(0))};
        if (const std::vector<int> used = variablesOf(shape); used.size() <= mostInputs)
            for (const int input : used) slight.push_back(termOf(variableFactor(input), freeAt(0)));
        return withEachSumReplaced(shape, [&](const Form& sum) {
            std::vector<Form> longer;
            for (const Term& term : slight)
                if (std::ranges::none_of(sum, [&](const Term& other) { return sameFactors(term, other); }))
                    longer.push_back(sum + term);
            return longer;
        });
    }

    SearchState& m_state;
    Archive& m_archive;
    Random m_random;
    std::unordered_set<std::uint64_t> m_visited;
};

}  // namespace

std::unique_ptr<Strategy> strategies::neighbourhood(SearchState& state, std::uint64_t seed) {
    return std::make_unique<Neighbourhood>(state, seed);
}

}  // namespace blockfit
