#pragma once

#include "core/engines/rows/workspace.h"

#include <unordered_set>

namespace blockfit {

/// One node expansion of the best-first search: the children of one form by one kind of move.
struct Expansion {
    enum class Kind : std::uint8_t {
        PlainSeeds,
        ProductSeeds,
        Adopt,
        Edits,
        Monomials,
        Atoms,
        Shapes,
        ReplaceFactor,
        Regrow,
        Resum,
        Promote
    };

    Kind kind = Kind::PlainSeeds;
    Candidate parent;
    std::uint64_t seed = 0;

    std::vector<Candidate> children;   ///< Fitted; the promising ones also tightened.
    std::vector<std::uint64_t> tried;  ///< The startHash of every form that was fitted.
};

/// The highest cost of a form that block building extends, in nats. Beyond it a formula explains nothing to a reader.
[[nodiscard]] double costLimitFor(std::size_t variables);

/// Fills in the children. Forms whose startHash is in `seen` are skipped.
void expand(Expansion& expansion, Workspace space, const std::unordered_set<std::uint64_t>& seen);

}  // namespace blockfit
