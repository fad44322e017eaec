#include "core/view/plot/plot_style.h"

#include "core/base/code_points.h"
#include "core/base/phrases.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

/// Even steps round the colour wheel, light and dark by turns.
Rgb wheelColour(int place, int count) {
    const double middle = place % 2 == 0 ? 110 : 150;
    Rgb colour = 0;
    for (const double third : {1.7, 0.7, -0.3}) {
        const double turn = static_cast<double>(place) / count + third / 3;
        colour = (colour << 8) | static_cast<Rgb>(middle + 90 * std::cos(2 * std::numbers::pi * turn));
    }
    return colour;
}

}  // namespace

Ink PlotPalette::inkOf(const PlotSeries& of) const {
    if (of.style == SeriesStyle::Guide) return {muted};
    if (of.style == SeriesStyle::Crosses) return {outlier};
    const Rgb rgb = of.colour < 0                   ? text
                    : of.groups > seriesColourCount ? wheelColour(of.colour, of.groups)
                    : of.colour < seriesColourCount ? series[of.colour]
                                                    : muted;
    return {rgb, of.style == SeriesStyle::Band ? bandOpacity : of.faint ? 0.3 : 1};
}

TextRun PlotFont::elided(TextRun run, double room, Ellipsis ellipsis) const {
    run.text = oneLine(run.text);
    if (width(run) <= room) return run;
    const std::u32string whole = toCodePoints(run.text);
    const auto keep = [&](std::size_t count) {
        const std::size_t tail = ellipsis == Ellipsis::InMiddle ? count / 2 : 0;
        run.text = fromCodePoints(whole.substr(0, count - tail) + U'…' + whole.substr(whole.size() - tail));
    };
    std::size_t fits = 0;
    for (std::size_t tooMany = whole.size(); tooMany > fits + 1;) {  // bisection
        const std::size_t count = (fits + tooMany) / 2;
        keep(count);
        (width(run) <= room ? fits : tooMany) = count;
    }
    keep(fits);
    return run;
}

Rgb heatColour(double share) {
    constexpr std::array<Rgb, 5> stops = {0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725};
    const double place = (share > 0 ? std::min(share, 1.0) : 0) * (stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    Rgb colour = 0;
    for (const int shift : {16, 8, 0}) {
        const auto channel = [shift](Rgb stop) { return static_cast<double>((stop >> shift) & 0xff); };
        const double mixed =
            std::lerp(channel(stops[below]), channel(stops[below + 1]), place - static_cast<double>(below));
        colour |= static_cast<Rgb>(std::lround(mixed)) << shift;
    }
    return colour;
}

}  // namespace blockfit
