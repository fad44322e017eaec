#pragma once

#include "core/formula/kernels.h"

namespace blockfit {

/// Stores values as floats of at most 1, `stride` apart, and returns what they were divided by: 0 if they are all zero
/// or one is not finite, and then zeros are stored.
double storeAsFloats(const double* values, std::size_t count, float* out, std::size_t stride);

/// Many columns in single precision, laid out for Kernels::panelDots. Precision enough to rank them.
class FloatPanels {
public:
    static constexpr std::size_t width = Kernels::panelWidth;

    explicit FloatPanels(std::size_t rows) : m_rows(rows) {}

    void resize(std::size_t columns);
    /// As storeAsFloats().
    double store(std::size_t column, const double* values) {
        return storeAsFloats(values, m_rows, m_panels[column / width].front().data() + column % width, width);
    }

    [[nodiscard]] std::size_t panels() const { return m_panels.size(); }
    [[nodiscard]] const float* panel(std::size_t index) const { return m_panels[index].front().data(); }

private:
    /// On a cache line, since a load across two takes twice as long.
    struct alignas(64) PanelRow : std::array<float, width> {};

    std::size_t m_rows;
    std::vector<std::vector<PanelRow>> m_panels;
};

/// The number of probes that panelDots needs room for.
[[nodiscard]] constexpr std::size_t paddedProbes(std::size_t probes) {
    return (probes + Kernels::probeGroup - 1) / Kernels::probeGroup * Kernels::probeGroup;
}

}  // namespace blockfit
