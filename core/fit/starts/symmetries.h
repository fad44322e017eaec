#pragma once

#include "core/fit/starts/trials.h"

// Other values of a formula's parameters that give the very same curve. They are found by trial, so no formula is
// special.

namespace blockfit {

/// Of those, the ones that people expect: widths and frequencies are positive, then amplitudes, and a phase lies within
/// one turn. A start that was given decides otherwise. If `ordered`, parameters that can swap go by their names: rates
/// from fast to slow, and others from low to high.
[[nodiscard]] std::vector<double> plainestOf(const FitTask& task, const Samples& rows, std::vector<double> values,
                                             bool ordered);

/// Two parameters that can exchange their values, as ka and ke can.
struct Swap {
    std::size_t first = 0;
    std::size_t second = 0;
    std::vector<double> values;  ///< Once they have, with any others changed to suit.
};

[[nodiscard]] std::vector<Swap> swapsOf(const FitTask& task, const Samples& rows, const std::vector<double>& values);

}  // namespace blockfit
