#pragma once

#include "core/base/random.h"
#include "core/search/run.h"

#include <functional>
#include <memory>

namespace blockfit {

/// A search that poses smaller problems of its own, has each searched, and offers what it makes of the answers.
class SideSearch {
public:
    explicit SideSearch(Run& run, std::uint64_t seed) : m_run(run), m_random(seed) {}
    SideSearch(const SideSearch&) = delete;
    SideSearch& operator=(const SideSearch&) = delete;
    virtual ~SideSearch() = default;

    /// Takes about so many evaluations.
    virtual void step(std::uint64_t effort) = 0;
    /// Whether a further step could find nothing new.
    [[nodiscard]] virtual bool isDone() const { return false; }

protected:
    /// The front that a short search of another problem finds, within the run's limits, with the recommended formula
    /// first. Its parameters have no names, unless the problem has a partial formula.
    [[nodiscard]] std::vector<Expression> formulasFor(const Problem& problem, std::uint64_t effort);
    /// The target over a scale, in other variables, on the rows where all are defined.
    [[nodiscard]] Problem problemIn(std::span<const Expression> variables, const Expression& scale) const;

    [[nodiscard]] Run& run() const { return m_run; }
    [[nodiscard]] Archive& archive() const { return m_run.archive(); }
    [[nodiscard]] Random& random() { return m_random; }

private:
    Run& m_run;
    Random m_random;
};

/// One shape for all the groups, with each of its constants shared or by group.
[[nodiscard]] std::unique_ptr<SideSearch> groupSearch(Run& run, std::uint64_t seed);

/// Fills in the unknown functions of a partial formula, each in turn against what the rest leaves.
[[nodiscard]] std::unique_ptr<SideSearch> partialSearch(Run& run, std::uint64_t seed, const std::string& formula,
                                                        std::string source);

/// Picks the few inputs of a wide table that the best formula's residuals depend on, and searches them afresh. `offer`
/// takes what it finds. Null unless the table is wide.
[[nodiscard]] std::unique_ptr<SideSearch> screenedSearch(Run& run, std::uint64_t seed,
                                                         std::function<void(std::vector<Offer>)> offer);
/// Reads from a close formula which inputs act only together, or as a plain power, and searches in the fewer variables
/// that this leaves. `offer` takes what it finds. Null unless a formula may have made the table.
[[nodiscard]] std::unique_ptr<SideSearch> symmetrySearch(Run& run, std::uint64_t seed,
                                                         std::function<void(std::vector<Offer>)> offer);
/// Searches among the dimensionless groups of the inputs, which are fewer, and in which every formula is consistent.
/// `offer` takes what it finds. Null if the dimensions are of no help.
[[nodiscard]] std::unique_ptr<SideSearch> dimensionlessSearch(Run& run, std::uint64_t seed,
                                                              std::function<void(std::vector<Offer>)> offer);

}  // namespace blockfit
