#pragma once

#include <cstdio>
#include <cstdlib>

namespace blockfit::testing {

/// Stops the fuzzer, which then keeps the input.
inline void require(bool condition, const char* promise) {
    if (condition) return;
    std::fprintf(stderr, "Broken promise: %s\n", promise);
    std::abort();
}

}  // namespace blockfit::testing
