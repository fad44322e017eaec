#pragma once

#include "core/problem/problem.h"

#include <span>
#include <string>

namespace blockfit {

struct SvgAxis {
    std::string title;  ///< Plain text.
    double low = 0;
    double high = 0;
    bool powersOfTen = false;            ///< The values are base-10 logarithms, and are labelled as powers.
    const Variable* variable = nullptr;  ///< As in AxisStretch.
};

/// A small plot for a web page, whose style sheet colours it by class. Whatever is off the axes is left out.
class SvgPlot {
public:
    /// The ranges get a margin. An empty or undefined range gets a usable one.
    SvgPlot(const SvgAxis& x, const SvgAxis& y);

    /// `tip` is plain text, shown on hover.
    void addPoint(double x, double y, std::string_view cssClass, std::string_view tip = {});
    void addCross(double x, double y, std::string_view cssClass, std::string_view tip);
    /// The line breaks wherever it leaves the axes.
    void addLine(std::span<const double> xs, std::span<const double> ys, std::string_view cssClass);
    /// A heat map of values[j * xs.size() + i] on even steps, from dark at `low` to light at `high`.
    void addHeatMap(std::span<const double> xs, std::span<const double> ys, std::span<const double> values, double low,
                    double high);

    [[nodiscard]] std::string svg() const;

private:
    [[nodiscard]] bool shows(double x, double y) const;
    [[nodiscard]] double across(double x) const;
    [[nodiscard]] double down(double y) const;

    SvgAxis m_x;
    SvgAxis m_y;
    std::string m_marks;
};

}  // namespace blockfit
