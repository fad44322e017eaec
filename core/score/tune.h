#pragma once

#include <cstdlib>

namespace blockfit {

inline double tuneValue(const char* name, double value) {
    const char* text = std::getenv(name);
    return text ? std::atof(text) : value;
}
#define tune(name, value)                                                                                              \
    ([] {                                                                                                              \
        static const double kept = tuneValue(name, value);                                                             \
        return kept;                                                                                                   \
    }())

}  // namespace blockfit
