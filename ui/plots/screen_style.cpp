#include "ui/plots/screen_style.h"

#include "ui/plots/drawing_painter.h"
#include "ui/theme/theme.h"
#include "ui/widgets/basics.h"

#include <QFontInfo>
#include <QFontMetrics>

#include <algorithm>

namespace blockfit {

static_assert(Theme::seriesCount == seriesColourCount);

QFont screenFont() {
    QFont font = scaledFont(0.92);
    font.setPixelSize(QFontInfo(font).pixelSize());
    return font;
}

PlotStyle screenStyle() {
    const auto rgbOf = [](const QColor& colour) -> Rgb { return colour.rgb() & 0xffffff; };
    const Theme& colours = theme();
    PlotStyle style{{.paper = rgbOf(colours.card),
                     .grid = rgbOf(colours.grid),
                     .axis = rgbOf(colours.border),
                     .text = rgbOf(colours.text),
                     .label = rgbOf(colours.muted),
                     .muted = rgbOf(colours.muted),
                     .outlier = rgbOf(colours.bad),
                     .bandOpacity = colours.dark ? 0.22 : 0.16}};
    std::ranges::transform(colours.series, style.palette.series.begin(), rgbOf);
    const QFont font = screenFont();
    const QFontMetrics metrics(font);
    style.font.size = font.pixelSize();
    style.font.lineHeight = metrics.height();
    style.font.ascent = metrics.ascent();
    style.font.widthInEms = [font](std::span<const TextRun> runs) { return advanceOf(runs, font) / font.pixelSize(); };
    return style;
}

}  // namespace blockfit
