#pragma once

#include "core/inference/intervals.h"
#include "core/view/plot/plot_content.h"
#include "core/view/plots.h"

#include <map>
#include <optional>

namespace blockfit {

/// What the user may choose of a plot of the rows with a model's curve.
struct CurveRequest {
    std::vector<int> inputs;     ///< A panel for each. Empty, they are the first dozen that the formula uses.
    std::map<int, double> held;  ///< Where an input stands in the others' panels, if not at its median.
    std::optional<IntervalKind> band = IntervalKind::Confidence;
    std::optional<bool> logarithmicX;  ///< Unset, the values decide. Only positive ones can have such an axis.
    std::optional<bool> logarithmicY;
    std::optional<int> group;  ///< Leaves out the others.

    bool operator==(const CurveRequest&) const = default;
};

struct CurveAxis {
    double low = 0;
    double high = 1;
    bool logarithmic = false;
};

struct CurveRow {
    double x = 0;
    double y = 0;  ///< With several inputs: as far from the curve as the row is from its own prediction.
    double residual = 0;
    double errorBar = 0;  ///< Of y; 0 if the table has none.
    std::uint32_t row = 0;
    int group = -1;
    bool outlier = false;  ///< Such a row may lie beyond the axes.
};

/// On CurvePanel::xs, and NaN where it is undefined.
struct Curve {
    int group = -1;  ///< -1 if it holds for all.
    std::vector<double> values;
    Bounds band;  ///< May be empty.
};

struct CurvePanel {
    int input = 0;
    CurveAxis x;
    std::vector<PlotSeries> errors;  ///< With a tolerance, those of errorContent(), in place of the residuals.
    std::vector<double> xs;
    std::vector<Curve> curves;
    std::vector<CurveRow> rows;
};

/// The rows, the curve, its band and the residuals, as the window and the figure both show them.
struct CurvePlot {
    std::vector<CurvePanel> panels;
    CurveAxis y;
    CurveAxis residual;
    std::string residualTitle;
    bool residualsInPercent = false;  ///< Of the prediction, as suits a logarithmic axis.
    bool rowsMoved = false;           ///< Whether other inputs are held, and so the rows are not as measured.
    bool rowsSampled = false;
    std::vector<double> held;  ///< For every input.
    std::vector<int> groups;   ///< Those that are drawn: a few dozen at most.
    std::string bandCaption;   ///< Whether the band includes doubt about the shape. Empty if none is drawn.

    [[nodiscard]] bool hasBand() const;
};

enum class CurveDetail {
    Quick,   ///< Without bands, which take a few passes over all the rows.
    Screen,  ///< With no more rows than can be redrawn at once.
    Print
};

/// Makes any number of such plots of one model, each in a few milliseconds.
class ModelCurves {
public:
    ModelCurves(Study study, const ModelAverage& average, CurveDetail detail = CurveDetail::Print);

    [[nodiscard]] const Problem& problem() const { return m_study.problem(); }
    /// numericInputsOf() the formula.
    [[nodiscard]] const std::vector<int>& inputs() const { return m_inputs; }
    [[nodiscard]] CurvePlot plot(const CurveRequest& request) const;
    /// Another formula's curves in a panel of such a plot, without bands.
    [[nodiscard]] std::vector<Curve> curvesOf(const Expression& formula, const CurvePlot& plot,
                                              const CurvePanel& panel) const;

private:
    [[nodiscard]] CurvePanel panelOf(int input, const CurvePlot& plot, const CurveRequest& request) const;
    void showErrorsIn(CurvePlot& plot) const;
    [[nodiscard]] std::vector<CurveRow> rowsIn(int input, const CurvePlot& plot) const;
    [[nodiscard]] Columns sweep(const CurvePlot& plot, const CurvePanel& panel, int group) const;

    Study m_study;
    Model m_model;
    std::vector<int> m_inputs;
    std::vector<PlotPoint> m_rows;  ///< x is the prediction, and y the residual.
    Samples m_sample;               ///< A fair one, for the medians and the choice of axes.
    std::optional<Intervals> m_intervals;
};

/// The inputs that are numbers, of those that a formula uses.
[[nodiscard]] std::vector<int> numericInputsOf(const Problem& problem, const Expression& formula);

}  // namespace blockfit
