#pragma once

#include <cstddef>

namespace blockfit {

/// How the unknowns of a fit lie in a point: each group's own in turn, and then the shared ones. A row meets only its
/// group's and the shared ones, which are its columns, in that order.
struct Unknowns {
    std::size_t groups = 0;  ///< 0 unless they have some of their own.
    std::size_t own = 0;
    std::size_t shared = 0;

    [[nodiscard]] std::size_t count() const { return groups * own + shared; }
    [[nodiscard]] std::size_t columns() const { return own + shared; }
    [[nodiscard]] std::size_t firstShared() const { return groups * own; }
    /// The place in a point of the unknown behind a column.
    [[nodiscard]] std::size_t at(std::size_t group, std::size_t column) const {
        return column < own ? group * own + column : firstShared() + column - own;
    }
};

}  // namespace blockfit
