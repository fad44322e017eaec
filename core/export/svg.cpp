#include "core/export/svg.h"

#include "core/export/markup.h"

#include <algorithm>
#include <array>
#include <fmt/format.h>
#include <utility>

namespace blockfit {
namespace {

/// As rectangles, which every viewer draws alike. A fine image is thinned to keep the file small.
std::string svgImage(const DrawnImage& image) {
    constexpr std::size_t mostCellsASide = 48;
    constexpr double overlap = 0.6;  // hides the seams
    const std::size_t rows = image.pixels.size() / image.columns;
    const std::size_t stride = (std::max(rows, image.columns) - 1) / mostCellsASide + 1;
    const auto corner = [&](std::size_t column, std::size_t row) {
        return Point2{image.box.left +
                          image.box.width() * static_cast<double>(column) / static_cast<double>(image.columns),
                      image.box.top + image.box.height() * static_cast<double>(row) / static_cast<double>(rows)};
    };
    std::string svg;
    for (std::size_t row = 0; row < rows; row += stride)
        for (std::size_t column = 0; column < image.columns; column += stride) {
            const std::uint32_t pixel = image.pixels[row * image.columns + column];
            const Point2 from = image.clip.clamped(corner(column, row));
            const Point2 size =
                image.clip.clamped(corner(column + stride, row + stride) + Point2{overlap, overlap}) - from;
            if (pixel != 0 && size.x > 0 && size.y > 0)
                svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="#{:06x}"/>)",
                                   from.x, from.y, size.x, size.y, pixel & 0xffffff);
        }
    return svg;
}

std::string svgShape(const DrawnShape& shape) {
    using enum DrawnShape::Kind;
    const std::string_view element = shape.kind == Dot ? "circle" : "path";
    std::string svg = fmt::format("<{} ", element);
    if (shape.kind == Dot) {
        svg += fmt::format(R"(cx="{:.2f}" cy="{:.2f}" r="{}")", shape.points[0].x, shape.points[0].y, shape.size);
    } else {
        std::string path;
        for (const Point2& point : shape.points)
            path += fmt::format("{}{:.2f} {:.2f}", path.empty() ? 'M' : 'L', point.x, point.y);
        svg += fmt::format(R"(d="{}{}")", path, shape.kind == Area ? "Z" : "");
    }
    if (shape.kind == Dot || shape.kind == Area)
        svg += fmt::format(R"( fill="#{:06x}")", shape.ink.rgb);
    else
        svg += fmt::format(R"( fill="none" stroke="#{:06x}" stroke-width="{}")", shape.ink.rgb, shape.size);
    if (shape.kind == DashedLine)
        svg += fmt::format(R"( stroke-dasharray="{} {}" stroke-linecap="butt")", 4 * shape.size, 2 * shape.size);
    if (shape.ink.opacity < 1) svg += fmt::format(R"( opacity="{}")", shape.ink.opacity);
    return svg + (shape.tip.empty() ? "/>" : fmt::format("><title>{}</title></{}>", htmlText(shape.tip), element));
}

std::string svgText(const DrawnText& text, double fontSize) {
    constexpr std::array anchors = {"start", "middle", "end"};
    std::string svg = fmt::format(
        R"svg(<text transform="translate({:.2f} {:.2f}){}" text-anchor="{}" fill="#{:06x}" xml:space="preserve">)svg",
        text.at.x, text.at.y, text.upwards ? " rotate(-90)" : "", anchors[static_cast<std::size_t>(text.anchor)],
        text.colour);
    double drop = 0;
    for (const TextRun& run : text.runs)
        svg += fmt::format(R"(<tspan dy="{:.2f}" font-size="{:.2f}"{}{}>{}</tspan>)",
                           fontSize * (run.drop() - std::exchange(drop, run.drop())), fontSize * run.size(),
                           run.italic ? R"( font-style="italic")" : "", run.heading ? R"( font-weight="600")" : "",
                           htmlText(run.text));
    return svg + "</text>";
}

}  // namespace

std::string toSvg(const Drawing& drawing, SvgUnit unit) {
    const auto length = [unit](double value) {
        return unit == SvgUnit::Point ? fmt::format("{:.1f}mm", value / pointsInAMillimetre) : fmt::format("{}", value);
    };
    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="0 0 {:.2f} {:.2f}" )"
        R"(font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round" stroke-linecap="round" role="img">)"
        "\n<desc>{}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#{:06x}\"/>\n",
        length(drawing.width), length(drawing.height), drawing.width, drawing.height, htmlText(drawing.description),
        drawing.paper);
    for (const DrawnImage& image : drawing.images) svg += svgImage(image) + '\n';
    for (const DrawnShape& shape : drawing.shapes) svg += svgShape(shape) + '\n';
    for (const DrawnText& text : drawing.texts) svg += svgText(text, drawing.fontSize) + '\n';
    return svg + "</svg>\n";
}

}  // namespace blockfit
