#include "core/export/svg_plot.h"

#include "core/export/markup.h"
#include "core/view/axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace blockfit {
namespace {

constexpr double plotWidth = 420;
constexpr double plotHeight = 290;
constexpr double frameLeft = 78;
constexpr double frameRight = 404;
constexpr double frameTop = 8;
constexpr double frameBottom = 246;

SvgAxis withMargin(SvgAxis axis) {
    constexpr double marginShare = 0.04;
    constexpr double finestRange = 1e-12;  // of the values' size: any finer, and ticks would coincide
    if (!std::isfinite(axis.high - axis.low)) axis.low = axis.high = 0;
    const double size = std::max(std::abs(axis.low), std::abs(axis.high));
    double margin = marginShare * (axis.high - axis.low);
    if (!(margin > finestRange * size)) margin = marginShare * size;
    if (!std::isnormal(margin)) margin = 1;
    axis.low -= margin;
    axis.high += margin;
    return axis;
}

std::vector<AxisTick> ticksOf(const SvgAxis& axis) {
    constexpr double wanted = 4;
    return ticksOver({axis.low, axis.high, axis.powersOfTen, false, axis.variable}, wanted);
}

/// From dark blue through green to yellow: a scale that colour-blind readers can order.
std::string heatColour(double share) {
    constexpr std::array<std::array<double, 3>, 4> stops = {
        {{68, 1, 84}, {49, 104, 142}, {53, 183, 121}, {253, 231, 37}}};
    const double place = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    std::string colour = "#";
    for (std::size_t channel = 0; channel < 3; ++channel)
        colour += fmt::format("{:02x}",
                              std::lround(std::lerp(stops[below][channel], stops[below + 1][channel], place - below)));
    return colour;
}

}  // namespace

SvgPlot::SvgPlot(const SvgAxis& x, const SvgAxis& y) : m_x(withMargin(x)), m_y(withMargin(y)) {}

bool SvgPlot::shows(double x, double y) const {
    return x >= m_x.low && x <= m_x.high && y >= m_y.low && y <= m_y.high;
}

double SvgPlot::across(double x) const {
    return std::lerp(frameLeft, frameRight, (x - m_x.low) / (m_x.high - m_x.low));
}

double SvgPlot::down(double y) const {
    return std::lerp(frameBottom, frameTop, (y - m_y.low) / (m_y.high - m_y.low));
}

void SvgPlot::addPoint(double x, double y, std::string_view cssClass, std::string_view tip) {
    if (!shows(x, y)) return;
    m_marks += fmt::format(R"(<circle class="{}" cx="{:.1f}" cy="{:.1f}" )", cssClass, across(x), down(y));
    m_marks += tip.empty() ? "r=\"2\"/>" : "r=\"4\"><title>" + htmlText(tip) + "</title></circle>";
}

void SvgPlot::addCross(double x, double y, std::string_view cssClass, std::string_view tip) {
    if (!shows(x, y)) return;
    m_marks += fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}m-4 -4l8 8m0 -8l-8 8"><title>{}</title></path>)",
                           cssClass, across(x), down(y), htmlText(tip));
}

void SvgPlot::addLine(std::span<const double> xs, std::span<const double> ys, std::string_view cssClass) {
    std::string path;
    for (std::size_t i = 0; i < xs.size(); ++i) {
        if (!shows(xs[i], ys[i])) continue;
        const bool joined = i > 0 && shows(xs[i - 1], ys[i - 1]);
        path += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', across(xs[i]), down(ys[i]));
    }
    m_marks += fmt::format(R"(<path class="{}" d="{}"/>)", cssClass, path);
}

void SvgPlot::addHeatMap(std::span<const double> xs, std::span<const double> ys, std::span<const double> values,
                         double low, double high) {
    constexpr std::size_t mostCellsASide = 48;
    if (xs.size() < 2 || ys.size() < 2) return;
    const std::size_t stride = (std::max(xs.size(), ys.size()) - 1) / mostCellsASide + 1;
    const double width = stride * (across(xs[1]) - across(xs[0]));
    const double height = stride * (down(ys[0]) - down(ys[1]));
    for (std::size_t j = 0; j < ys.size(); j += stride) {
        for (std::size_t i = 0; i < xs.size(); i += stride) {
            const double share = (values[j * xs.size() + i] - low) / (high - low);
            if (!std::isfinite(share)) continue;
            m_marks += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)",
                                   across(xs[i]) - width / 2, down(ys[j]) - height / 2, width + 0.6, height + 0.6,
                                   heatColour(share));
        }
    }
}

std::string SvgPlot::svg() const {
    std::string svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} against {}">)", plotWidth,
                                  plotHeight, htmlText(m_y.title), htmlText(m_x.title));
    for (const auto& [value, label] : ticksOf(m_x))
        svg += fmt::format(R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}">{4}</text>)",
                           across(value), frameTop, frameBottom, frameBottom + 16, htmlText(label));
    for (const auto& [value, label] : ticksOf(m_y))
        svg += fmt::format(R"(<path class="grid" d="M{} {:.1f}H{}"/><text class="y" x="{}" y="{:.1f}">{}</text>)",
                           frameLeft, down(value), frameRight, frameLeft - 6, down(value) + 4, htmlText(label));
    svg += fmt::format(R"(<path class="frame" d="M{} {}V{}H{}"/>)", frameLeft, frameTop, frameBottom, frameRight);
    svg += fmt::format(R"(<text x="{}" y="{}">{}</text>)", (frameLeft + frameRight) / 2, plotHeight - 8,
                       htmlText(m_x.title));
    svg += fmt::format("<text transform=\"translate(13 {}) rotate(-90)\">{}</text>", (frameTop + frameBottom) / 2,
                       htmlText(m_y.title));
    return svg + m_marks + "</svg>";
}

}  // namespace blockfit
