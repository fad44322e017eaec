#pragma once

#include "core/fit/likelihood/unknowns.h"
#include "core/formula/tape.h"

#include <span>

namespace blockfit {

/// What a fit compares with the rows: a model's predictions as a function of its unknowns, with their derivatives.
/// It knows nothing of the errors. Rows come a chunk at a time, so memory does not grow with their number.
class Residual {
public:
    virtual ~Residual() = default;

    [[nodiscard]] virtual Unknowns unknowns() const = 0;
    /// The point may go on with unknowns that are not its own.
    virtual void moveTo(std::span<const double> point) = 0;
    /// For the rows from `first` on. If there are `slopes`, each column gets the derivative by its unknown.
    virtual void predict(std::size_t first, std::span<double> predicted, ArrayPool* slopes) = 0;
};

}  // namespace blockfit
