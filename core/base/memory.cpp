#include "core/base/memory.h"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

namespace blockfit {

void keepFreedMemory() {
#if defined(M_MMAP_THRESHOLD) && defined(M_TRIM_THRESHOLD)
    constexpr int megabyte = 1 << 20;
    constexpr int largestKept = 6 * megabyte;  // the columns of a large table still go back to the system
    constexpr int mostKeptIdle = 64 * megabyte;
    mallopt(M_MMAP_THRESHOLD, largestKept);
    mallopt(M_TRIM_THRESHOLD, mostKeptIdle);
#endif
}

}  // namespace blockfit
