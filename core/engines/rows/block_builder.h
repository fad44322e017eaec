#pragma once

#include "core/engines/rows/expansion.h"

#include <optional>
#include <unordered_map>

namespace blockfit {

/// Block building directly on the rows: a best-first search over forms, in which the model's other parts stand in for
/// the inputs that a table cannot hold fixed.
class BlockBuilder {
public:
    BlockBuilder(Rows rows, std::shared_ptr<const Banks> banks, FunctionSet functions, FormClass formClass,
                 std::uint64_t seed);

    /// Takes in a form from elsewhere, at the next step.
    void adopt(Form form);

    /// About so many expansions. They share the run's threads, which cannot change the outcome: all are chosen before
    /// any runs, and their children are taken in a fixed order.
    void step(std::size_t expansions, Budget& budget);

    /// Moves the most promising forms to other rows or weights of the same inputs, and forgets the rest.
    void rebase(Rows rows, std::shared_ptr<const Banks> banks, Budget& budget);

    [[nodiscard]] const Rows& rows() const { return m_rows; }
    /// The Pareto front: cheapest first, each more accurate than the one before.
    [[nodiscard]] std::vector<const Candidate*> front() const { return thinnedFront(0); }
    /// Those of them that each gain `leastReturn` nats of log-likelihood for every nat that they add to the cost.
    [[nodiscard]] std::vector<const Candidate*> thinnedFront(double leastReturn) const;
    /// The more accurate two thirds of the thinned front, the closest last. A constant if there is none.
    [[nodiscard]] std::vector<Form> closeForms() const;
    [[nodiscard]] Form someCloseForm(Random& random) const;
    /// The cheapest exact form, and costlier ones that are clearly closer still.
    [[nodiscard]] std::vector<const Candidate*> exactForms() const;
    [[nodiscard]] double lowestError() const { return m_lowestError; }
    [[nodiscard]] bool foundExact() const { return m_lowestError <= m_rows.exactError; }
    /// Whether the cheapest exact form may be a truncated series that resummed() has yet to try.
    [[nodiscard]] bool mayBeTruncatedSeries() const;

private:
    struct Entry {
        Candidate candidate;
        std::uint64_t shape = 0;
        double logError = 0;
        bool isBloated = false;  ///< Too long for its inputs to be on the way to a law.
        int visits = 0;
        double surplusCost = 0;  ///< The nats that it costs beyond what the front needs for the same error.
        bool resummed = false;
    };

    [[nodiscard]] std::vector<Expansion> plan(std::size_t count);
    void absorb(std::vector<Expansion> expansions);
    void insert(Candidate candidate);
    [[nodiscard]] std::optional<std::size_t> cheapestSeries() const;
    [[nodiscard]] Entry& select(bool greedy);
    [[nodiscard]] double logErrorOf(const Candidate& candidate) const;
    void measureSurplusCosts();
    void keepMostPromising(std::size_t count);

    Rows m_rows;
    std::shared_ptr<const Banks> m_banks;
    FunctionSet m_functions;
    FormClass m_formClass;
    Random m_random;
    std::vector<Expansion> m_pending;
    std::vector<Entry> m_entries;
    std::unordered_map<std::uint64_t, std::size_t> m_entryOfShape;
    std::unordered_set<std::uint64_t> m_seen;
    double m_lowestError = std::numeric_limits<double>::infinity();
};

}  // namespace blockfit
