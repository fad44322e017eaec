#pragma once

namespace blockfit {

/// Has the allocator keep freed memory for reuse. A search makes and frees large arrays all the time, and faulting
/// their pages in afresh can take a fifth of it. This affects the whole process, so only a program may call it.
void keepFreedMemory();

}  // namespace blockfit
