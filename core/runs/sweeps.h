#pragma once

#include "core/runs/runner.h"

namespace blockfit {

struct SliceFormula {
    Expression expression;  ///< In all the inputs.
    bool isExact = false;
};

/// Searches rows in which only the given inputs vary.
using SliceSearch = std::function<SliceFormula(const Samples& rows, std::span<const int> inputs)>;

/// About how many runs sweptFormula() needs for so many inputs.
[[nodiscard]] std::size_t runsToSweep(std::size_t inputs);

/// Block building on few runs, for a function with no noise. From one anchor it moves each input and each pair of
/// inputs once, which shows the blocks and their factors. Each factor is then swept alone, until `search` calls its
/// formula exact. It leaves `spared` runs, and takes up any sweeps that the log holds.
/// Returns the assembled formula, or nothing if the function does not split into factors of one or two inputs.
[[nodiscard]] std::optional<Expression> sweptFormula(Runner& runner, std::size_t spared, const SliceSearch& search,
                                                     const std::stop_token& stop);

}  // namespace blockfit
