#include "core/engines/rows/float_panels.h"

#include "core/base/parallel.h"

#include <cmath>

namespace blockfit {

double storeAsFloats(const double* values, std::size_t count, float* out, std::size_t stride) {
    const double scale = std::sqrt(kernels().dot(values, values, count));
    const bool usable = scale > 0 && std::isfinite(scale);
    // Products of smaller numbers would be subnormal, which is many times slower.
    constexpr double smallest = 1e-9;
    const double inverse = 1 / scale;
    for (std::size_t i = 0; i < count; ++i) {
        const double value = values[i] * inverse;
        out[i * stride] = usable && std::abs(value) > smallest ? static_cast<float>(value) : 0;
    }
    return usable ? scale : 0;
}

void FloatPanels::resize(std::size_t columns) {
    m_panels.resize((columns + width - 1) / width);
    // Touching fresh memory takes about as long as filling it.
    parallelFor(m_panels.size(), [&](std::size_t index) { m_panels[index].resize(m_rows); });
}

}  // namespace blockfit
