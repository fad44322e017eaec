#pragma once

#include "core/engines/rows/expansion.h"

#include <unordered_map>

namespace blockfit {

/// Block building directly on the rows: a best-first search over forms, in which the model's other parts stand in for
/// the inputs that a table cannot hold fixed. It works in rounds of plan(), run() and absorb(), so that its caller can
/// spread a round over threads without changing the outcome.
class BlockBuilder {
public:
    BlockBuilder(Rows rows, std::shared_ptr<const Banks> banks, FunctionSet functions, std::uint64_t seed);

    /// Takes in a form from elsewhere, at the next round.
    void adopt(Form form);

    /// About `count` expansions that do not depend on each other.
    [[nodiscard]] std::vector<Expansion> plan(std::size_t count);
    /// Callable from several threads at once.
    void run(Expansion& expansion, Budget& budget) const;
    void absorb(std::vector<Expansion> expansions);
    /// A whole round, on the run's threads.
    void step(std::size_t count, Budget& budget);

    /// Moves the most promising forms to other rows or weights of the same inputs, and forgets the rest.
    void rebase(Rows rows, std::shared_ptr<const Banks> banks, Budget& budget);

    [[nodiscard]] const Rows& rows() const { return m_rows; }
    /// Cheapest first, each more accurate than the one before.
    [[nodiscard]] std::vector<const Candidate*> front() const;
    [[nodiscard]] double lowestError() const { return m_lowestError; }
    [[nodiscard]] bool foundExact() const { return m_lowestError <= m_rows.exactError; }
    [[nodiscard]] std::size_t expansions() const { return m_expansions; }

private:
    struct Entry {
        Candidate candidate;
        std::uint64_t shape = 0;
        double logError = 0;
        int visits = 0;
        double lag = 0;  ///< The nats that it costs beyond what the front needs for the same error.
    };

    void insert(Candidate candidate);
    [[nodiscard]] Entry& select();
    void measureLags();
    void keepMostPromising(std::size_t count);

    Rows m_rows;
    std::shared_ptr<const Banks> m_banks;
    FunctionSet m_functions;
    Random m_random;
    std::vector<Expansion> m_pending;
    std::vector<Entry> m_entries;
    std::unordered_map<std::uint64_t, std::size_t> m_entryOfShape;
    std::unordered_set<std::uint64_t> m_seen;
    double m_lowestError = std::numeric_limits<double>::infinity();
    std::size_t m_expansions = 0;
};

}  // namespace blockfit
