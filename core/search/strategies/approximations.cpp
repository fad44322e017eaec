#include "core/engines/approximation/approximation_search.h"
#include "core/form/convert.h"
#include "core/search/run.h"
#include "core/search/strategies/strategies.h"

#include <algorithm>
#include <limits>
#include <map>
#include <unordered_set>
#include <utility>

namespace blockfit {
namespace {

/// Seeks the shortest formula within a tolerance: see ApproximationSearch. One search goes on for good, and builds on
/// what every strategy finds. Another starts afresh again and again, since the first shapes decide much.
class Approximations : public Strategy {
public:
    Approximations(SearchState& state, const WorstCase& worstCase, std::uint64_t seed)
        : m_state(state), m_archive(state.archive), m_worstCase(worstCase), m_rows(worstCase), m_random(seed),
          m_lasting(newSearch(mostEnumerated)) {}

    /// The other strategies find a law soon or not at all, and need longer with many inputs.
    [[nodiscard]] double weight() const override {
        constexpr double mostWeight = 10;
        const auto inputs = static_cast<double>(m_rows.rows.variables());
        return std::min(1 + m_turns / inputs, isMet() ? mostWeight : std::max(1.0, mostWeight / inputs));
    }

    /// Until it has long found nothing shorter. The shorter a formula, the fewer there are to beat it.
    [[nodiscard]] bool isOpen() const override {
        constexpr double forAUnitOfSize = 400'000;
        constexpr int largestCounted = 6;
        constexpr double timesAsLong = 2;
        if (!isMet()) return true;
        const double least = forAUnitOfSize * std::min(m_archive.best().expression.size(), largestCounted);
        return static_cast<double>(m_work - m_workAtGain) <
               std::max(least, timesAsLong * static_cast<double>(m_workAtGain));
    }

    void explore(std::uint64_t effort, Budget& budget) override {
        for (const Ranked* model : m_archive.front())
            if (m_adopted.insert(shapeHash(model->form)).second) m_lasting.adopt(toForm(model->expression));
        const std::optional<int> enough = isMet() ? std::optional(m_archive.best().expression.size()) : std::nullopt;
        while (budget.evaluations() < effort && !budget.spent()) {
            ApproximationSearch& search = searchInTurn();
            const std::uint64_t before = budget.evaluations();
            for (Approximation& found : search.step(enough, largestSize(), budget)) keepIfOfUse(std::move(found));
            m_work += budget.evaluations() - before;
            if (&search != &m_lasting) m_workOfFresh += budget.evaluations() - before;
        }
    }

    void step(std::uint64_t /*effort*/) override {
        std::vector<Offer> offers;
        for (auto& [cell, found] : std::exchange(m_found, {})) {
            m_offered.insert(shapeHash(found.form));
            offers.push_back(offerAsWritten(std::move(found.written), Source::ShortApproximations));
        }
        Budget unlimited;  // so that a limit does not lose the last turn's work
        m_archive.consider(std::move(offers), unlimited);
        m_state.budget.charge(unlimited.evaluations());
        m_state.polishIfExact();
        if (isMet() && m_archive.best().expression.size() < m_sizeAtGain) {
            m_sizeAtGain = m_archive.best().expression.size();
            m_workAtGain = m_work;
        }
        ++m_turns;
    }

private:
    static constexpr std::size_t mostEnumerated = 4000;

    [[nodiscard]] bool isMet() const { return m_archive.objective().meetsTolerance(m_archive.best()); }

    [[nodiscard]] int largestSize() const {
        constexpr int beyondAHandbook = 40;
        const int asked = m_state.run->problem().knowledge.largestSize;
        return asked > 0 ? asked : beyondAHandbook;
    }

    [[nodiscard]] ApproximationSearch newSearch(std::size_t enumerated) {
        std::vector<Form> known;
        for (const KnownValue& value : m_archive.objective().assumptions().constraints.knownValues())
            known.push_back(toForm(value.formula));
        return {m_rows, m_worstCase, m_state.options.functions, std::move(known), enumerated, m_random.bits()};
    }

    /// The two share the work evenly, after a head start. Each fresh one lives a little longer than the last.
    [[nodiscard]] ApproximationSearch& searchInTurn() {
        constexpr std::uint64_t headStart = 100'000;
        constexpr std::uint64_t firstLife = 200'000;
        constexpr std::uint64_t partsOfThePast = 10;
        constexpr std::size_t mostEnumeratedAgain = 200;
        if (2 * m_workOfFresh + headStart >= m_work) return m_lasting;
        if (m_fresh && m_workOfFresh < m_endOfLife) return *m_fresh;
        m_endOfLife = m_workOfFresh + firstLife + m_workOfFresh / partsOfThePast;
        return m_fresh.emplace(newSearch(mostEnumeratedAgain));
    }

    /// A full minimax fit is dear, so the archive gets only the closest of each size, and the closest with fewer
    /// numbers where those may meet the tolerance.
    void keepIfOfUse(Approximation found) {
        constexpr double gainOfAFullFit = 1.12;
        if (!(found.error < gainOfAFullFit * m_archive.errorToBeat(found.size)) ||
            m_offered.contains(shapeHash(found.form)))
            return;
        const Expression& best = m_archive.best().expression;
        const bool isOfBestSize = isMet() && found.size == best.size();
        if (isOfBestSize && found.written.nodes().size() > best.nodes().size()) return;
        const bool mayMeet =
            found.error < gainOfAFullFit * m_worstCase.goal().tolerance.size && (!isMet() || found.size <= best.size());
        const auto [place, isNew] = m_found.try_emplace({found.size, mayMeet ? found.numbers : -1}, found);
        if (!isNew && found.error < place->second.error) place->second = std::move(found);
    }

    SearchState& m_state;
    Archive& m_archive;
    const WorstCase& m_worstCase;
    ApproximationRows m_rows;
    Random m_random;
    ApproximationSearch m_lasting;
    std::optional<ApproximationSearch> m_fresh;
    std::map<std::pair<int, int>, Approximation> m_found;
    std::unordered_set<std::uint64_t> m_adopted;
    std::unordered_set<std::uint64_t> m_offered;
    int m_turns = 0;
    std::uint64_t m_work = 0;
    std::uint64_t m_workOfFresh = 0;
    std::uint64_t m_endOfLife = 0;
    std::uint64_t m_workAtGain = 0;
    int m_sizeAtGain = std::numeric_limits<int>::max();
};

}  // namespace

std::unique_ptr<Strategy> strategies::approximations(SearchState& state, std::uint64_t seed) {
    return std::make_unique<Approximations>(state, *state.archive.objective().worstCase(), seed);
}

}  // namespace blockfit
