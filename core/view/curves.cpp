#include "core/view/curves.h"

#include "core/base/statistics.h"
#include "core/formula/groups.h"
#include "core/view/axis.h"
#include "core/view/tolerance_plots.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit {
namespace {

constexpr std::size_t mostCurvePanels = 12;
constexpr std::size_t mostGroupsDrawn = 24;
constexpr std::size_t mostGroupsWithBands = 6;

/// The range of some values, which others may stretch only so far.
class Extent {
public:
    explicit Extent(bool logarithmic) : m_logarithmic(logarithmic) {}

    void include(double value) {
        if (const double place = placeOf(value); std::isfinite(place)) {
            m_low = std::min(m_low, place);
            m_high = std::max(m_high, place);
        }
    }
    /// Whether a value lies within so many times the extent beyond it.
    [[nodiscard]] bool isNear(double value, double times) const {
        const double reach = times * (m_high - m_low);
        return m_low > m_high || (placeOf(value) >= m_low - reach && placeOf(value) <= m_high + reach);
    }
    [[nodiscard]] CurveAxis axis() const {
        if (m_low > m_high) return {};
        return m_logarithmic ? CurveAxis{std::pow(10, m_low), std::pow(10, m_high), true} : CurveAxis{m_low, m_high};
    }

private:
    [[nodiscard]] double placeOf(double value) const { return m_logarithmic ? std::log10(value) : value; }

    bool m_logarithmic;
    double m_low = std::numeric_limits<double>::infinity();
    double m_high = -std::numeric_limits<double>::infinity();
};

/// All the ordinary rows, and as much of the outliers and the curves as does not squash them.
CurveAxis axisOverRows(const CurvePlot& plot, double CurveRow::*value, bool logarithmic) {
    constexpr double curveReach = 0.3;
    const bool ofTarget = value == &CurveRow::y;
    Extent rows(logarithmic);
    if (!ofTarget) rows.include(0);
    for (const CurvePanel& panel : plot.panels)
        for (const CurveRow& row : panel.rows)
            if (!row.outlier) rows.include(row.*value);
    Extent all = rows;
    const auto stretch = [&](double to, double times) {
        if (rows.isNear(to, times)) all.include(to);
    };
    for (const CurvePanel& panel : plot.panels) {
        for (const CurveRow& row : panel.rows) {
            stretch(row.*value, 1);
            if (ofTarget)
                for (const double side : {-row.errorBar, row.errorBar}) stretch(row.y + side, curveReach);
        }
        if (!ofTarget) continue;
        for (const Curve& curve : panel.curves)
            for (const auto* line : {&curve.values, &curve.band.lower, &curve.band.upper})
                for (const double y : *line) stretch(y, curveReach);
    }
    return all.axis();
}

}  // namespace

bool CurvePlot::hasBand() const {
    const auto isNumber = [](double value) { return !std::isnan(value); };
    return !panels.empty() && std::ranges::any_of(panels.front().curves, [&](const Curve& curve) {
        return std::ranges::any_of(curve.band.lower, isNumber);
    });
}

std::vector<int> numericInputsOf(const Problem& problem, const Expression& formula) {
    std::vector<int> inputs = formula.variables();
    std::erase(inputs, problem.groupInput().value_or(-1));
    return inputs;
}

ModelCurves::ModelCurves(Study study, const ModelAverage& average, CurveDetail detail)
    : m_study(std::move(study)), m_model(average.model), m_inputs(numericInputsOf(problem(), m_model.expression)) {
    constexpr std::size_t rowsForMedians = 2000;
    const std::size_t rowsOnScreen = m_inputs.size() > 2 ? 600 : defaultPlotPoints;
    const std::size_t rows = detail == CurveDetail::Print ? 4 * rowsOnScreen : rowsOnScreen;
    m_rows = residualsAgainst(m_study, m_model.expression, std::nullopt, rows).points;
    m_sample = problem().samples.select(m_study.split().firstRows(rowsForMedians));
    if (detail != CurveDetail::Quick && !problem().knowledge.tolerance) m_intervals.emplace(average, problem());
}

CurvePlot ModelCurves::plot(const CurveRequest& request) const {
    std::vector<int> inputs = request.inputs;
    if (inputs.empty()) {
        inputs = m_inputs;
        inputs.resize(std::clamp<std::size_t>(inputs.size(), 1, mostCurvePanels), 0);
    }
    CurvePlot plot{.rowsSampled = m_rows.size() < problem().samples.rows()};
    plot.rowsMoved = m_inputs.size() > 1 || (!m_inputs.empty() && m_inputs != inputs);
    for (const std::vector<double>& column : m_sample.inputs) plot.held.push_back(quantile(column, 0.5));
    for (const auto& [input, value] : request.held) plot.held.at(input) = value;
    if (const std::optional<int> input = problem().groupInput()) {
        const std::size_t groups = problem().inputs[*input].groups.size();
        plot.groups.resize(request.group ? 1 : std::min(groups, mostGroupsDrawn));
        std::iota(plot.groups.begin(), plot.groups.end(), request.group.value_or(0));
    }
    const bool logarithmic =
        problem().target.min > 0 && request.logarithmicY.value_or(callsForLogarithm(m_sample.target));
    plot.residualsInPercent = logarithmic && m_model.noise.relative > 0 &&
                              std::ranges::all_of(m_rows, [](const PlotPoint& row) { return row.x > 0; });
    for (const int input : inputs) plot.panels.push_back(panelOf(input, plot, request));
    if (m_intervals && plot.hasBand()) plot.bandCaption = m_intervals->caption("The band");
    plot.y = axisOverRows(plot, &CurveRow::y, logarithmic);
    plot.residual = axisOverRows(plot, &CurveRow::residual, false);
    plot.residualTitle = plot.residualsInPercent ? "Residual (%)" : "Residual";
    if (problem().knowledge.tolerance) showErrorsIn(plot);
    return plot;
}

void ModelCurves::showErrorsIn(CurvePlot& plot) const {
    Extent extent(false);
    for (CurvePanel& panel : plot.panels) {
        PlotContent content =
            errorContent(m_study, m_model.expression, panel.input, std::max(m_rows.size(), defaultPlotPoints));
        for (const PlotSeries& series : content.series)
            for (const Point2& point : series.points) extent.include(point.y);
        panel.errors = std::move(content.series);
        plot.residualTitle = content.y.title;
    }
    plot.residual = extent.axis();
}

CurvePanel ModelCurves::panelOf(int input, const CurvePlot& plot, const CurveRequest& request) const {
    const int steps = m_inputs.size() > 1 || plot.groups.size() > mostGroupsWithBands ? 200 : 500;
    const Variable& variable = problem().inputs[input];
    const bool logarithmic =
        variable.min > 0 && !variable.time && request.logarithmicX.value_or(callsForLogarithm(m_sample.inputs[input]));
    CurvePanel panel{.input = input, .x = {variable.min, variable.max, logarithmic}, .rows = rowsIn(input, plot)};
    for (int step = 0; step <= steps; ++step) {
        const double share = static_cast<double>(step) / steps;
        panel.xs.push_back(logarithmic ? std::exp(std::lerp(std::log(variable.min), std::log(variable.max), share))
                                       : std::lerp(variable.min, variable.max, share));
    }
    panel.curves = curvesOf(m_model.expression, plot, panel);
    if (m_intervals && m_intervals->known() && request.band && panel.curves.size() <= mostGroupsWithBands)
        for (Curve& curve : panel.curves)
            curve.band = m_intervals->at(sweep(plot, panel, curve.group), panel.xs.size(), {usualLevel, *request.band});
    return panel;
}

std::vector<CurveRow> ModelCurves::rowsIn(int input, const CurvePlot& plot) const {
    const Samples& samples = problem().samples;
    const std::optional<int> groupInput = problem().groupInput();
    Columns columns(problem().inputs.size());
    for (const int used : m_model.expression.variables())
        for (const PlotPoint& point : m_rows)
            columns[used].push_back(used == input || used == groupInput ? samples.inputs[used][point.row]
                                                                        : plot.held[used]);
    const std::vector<double> onCurve = evaluate(m_model.expression, columns, m_rows.size());
    const NoiseEstimate& noise = m_model.noise;
    std::vector<CurveRow> rows;
    for (std::size_t i = 0; i < m_rows.size(); ++i) {
        const auto& [predicted, residual, number, role] = m_rows[i];
        // Noise that grows with the value is moved in proportion.
        const double scale = plot.rowsMoved && noise.relative > 0 && noise.deviationAt(predicted) > 0
                                 ? noise.deviationAt(onCurve[i]) / noise.deviationAt(predicted)
                                 : 1;
        const CurveRow row{.x = samples.inputs[input][number],
                           .y = plot.rowsMoved ? onCurve[i] + scale * residual : samples.target[number],
                           .residual = plot.residualsInPercent ? 100 * residual / predicted : residual,
                           .errorBar = problem().samples.hasErrorBars && !samples.weights.empty()
                                           ? scale / samples.weights[number]
                                           : 0,
                           .row = number,
                           .group = groupInput ? static_cast<int>(samples.inputs[*groupInput][number]) : -1,
                           .outlier = role == RowRole::Outlier};
        if (std::isfinite(row.y) && (!groupInput || std::ranges::count(plot.groups, row.group) > 0))
            rows.push_back(row);
    }
    return rows;
}

Columns ModelCurves::sweep(const CurvePlot& plot, const CurvePanel& panel, int group) const {
    Columns columns;
    for (const double value : plot.held) columns.emplace_back(panel.xs.size(), value);
    columns[panel.input] = panel.xs;
    if (const std::optional<int> input = problem().groupInput()) std::ranges::fill(columns[*input], std::max(group, 0));
    return columns;
}

std::vector<Curve> ModelCurves::curvesOf(const Expression& formula, const CurvePlot& plot,
                                         const CurvePanel& panel) const {
    std::vector<Curve> curves;
    for (const int group : hasGroupParameters(formula) ? plot.groups : std::vector{-1}) {
        curves.push_back({group, evaluate(formula, sweep(plot, panel, group), panel.xs.size())});
        for (double& value : curves.back().values)
            if (std::isinf(value)) value = std::numeric_limits<double>::quiet_NaN();
    }
    return curves;
}

}  // namespace blockfit
