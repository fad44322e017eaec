#pragma once

#include "core/base/random.h"
#include "core/form/form.h"

#include <map>
#include <unordered_set>

namespace blockfit {

/// A fitted form whose fixed numbers are small.
struct Approximation {
    Form form;
    Expression written;
    int size = 0;
    int numbers = 0;   ///< See writtenNumbersOf().
    double error = 0;  ///< About its worst, were its constants minimax.
};

/// The most fixed numbers that a formula of a size may have and still be read at a glance.
[[nodiscard]] int mostNumbersFor(int size);

/// The approximations to build on: a few for each size and count of fixed numbers, as in MAP-Elites (Mouret and Clune,
/// 2015). A member's claim to its place fades as it is used, so that others get their turn.
class ApproximationPool {
public:
    /// The error below which a formula would be taken in.
    [[nodiscard]] double thresholdFor(int size, int numbers) const;
    [[nodiscard]] bool hasHad(const Form& form) const { return m_had.contains(shapeHash(form)); }
    void add(Approximation found);

    /// Takes in nothing longer than a few units above this, and draws most from just below it.
    void aimAt(int size) { m_aim = size; }
    [[nodiscard]] int largestSize() const;
    /// The size beyond which its members gain little.
    [[nodiscard]] int sizeOfClosest() const;
    /// Empty if it has no member.
    [[nodiscard]] Form draw(Random& random);

private:
    struct Member {
        Form form;
        std::uint64_t skeleton = 0;
        double claim = 0;  ///< Its error, which grows with each use.
    };
    struct Cell {
        std::vector<Member> members;  ///< The best claim first.
        double least = 0;             ///< The least error that it has had.
    };

    [[nodiscard]] double leastWithin(int size) const;

    std::map<std::pair<int, int>, Cell> m_cells;
    std::vector<double> m_leastBySize;  ///< Of that size or less.
    std::unordered_set<std::uint64_t> m_had;
    int m_aim = 1;
};

}  // namespace blockfit
