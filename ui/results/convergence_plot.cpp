#include "ui/results/convergence_plot.h"

#include "ui/control/inspection.h"

#include <algorithm>

namespace blockfit {
namespace {

/// The search's record of an error, and then the figure on show, which is measured on more rows.
PlotSeries convergenceLine(const Inspection& inspection, int item, std::optional<double> figure, double now) {
    constexpr double earliest = 1e-4;  // seconds
    const Outline& outline = inspection.outline();
    PlotSeries line{item < 0 ? "Whole model" : outline[item].title.toStdString(), SeriesStyle::Steps,
                    item < 0 ? -1 : outline[item].colour};
    const FactorReport* report = inspection.report(item);
    if (report == nullptr || report->trace.empty()) return line;
    for (const TracePoint& point : report->trace)
        line.points.push_back({std::max(point.seconds, earliest), point.error});
    if (figure) line.points.push_back({std::max(now, line.points.back().x), *figure});
    line.ids.assign(line.points.size(), item);
    return line;
}

}  // namespace

PlotContent convergenceContent(const Inspection& inspection, std::optional<int> only) {
    constexpr double widestLinear = 100;  // the last time over the first
    const Outline& outline = inspection.outline();
    const Equation& equation = inspection.equation();
    const double now = equation.summary.seconds.total;
    PlotContent content{{"Seconds"},
                        {only ? "Error" : "Relative error on " + inspection.rowsMeasured().toStdString(), true}};
    content.message = !inspection.outlinesSearch()       ? "The search's progress shows with the recommended model."
                      : inspection.session().searching() ? "Waiting for the first factor…"
                      : only                             ? "This part has no record from a search."
                                                         : "This model has no record from a search.";
    if (!only && equation.hasModel())
        content.series.push_back(convergenceLine(inspection, -1, equation.model().overall().relative, now));
    for (int item = 0; item < outline.size(); ++item) {
        // Of the factors that are left without a colour, one at a time has a line.
        const bool hasLine = outline[item].colour < seriesColourCount || item == inspection.current();
        if (!outline[item].isFactor() || !hasLine || !outline.isWithin(item, only.value_or(-1))) continue;
        PlotSeries& line = content.series.emplace_back(convergenceLine(inspection, item, inspection.figure(item), now));
        line.strong = !only && std::ranges::any_of(inspection.selection(),
                                                   [&](int chosen) { return outline.isWithin(item, chosen); });
        line.faint = !only && !line.strong && !inspection.selection().empty();
    }
    std::erase_if(content.series, [](const PlotSeries& line) { return line.points.empty(); });
    if (content.series.empty()) return content;
    PlotRange times{content.series.front().points.front().x, 0};
    for (const PlotSeries& line : content.series)
        times = {std::min(times.low, line.points.front().x), std::max(times.high, line.points.back().x)};
    times.high = std::max(times.high, 2 * times.low);
    content.x.logarithmic = times.high > widestLinear * times.low;
    content.x.range = times;
    return content;
}

}  // namespace blockfit
