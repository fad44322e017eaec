#pragma once

#include "core/formula/decomposition.h"
#include "core/project/study.h"

// What the plots of a model show. Each function looks at no more than some tens of thousands of rows, so it takes a
// few milliseconds on a table of any size. Parts are those of decompose(expression).

namespace blockfit {

enum class RowRole : std::uint8_t {
    Ordinary,
    HeldOut,  ///< One of those that the model's prediction error was measured on.
    Outlier   ///< Set aside by the fit of the study's model.
};

/// A row of the table in a scatter plot. Both coordinates are finite.
struct PlotPoint {
    double x = 0;
    double y = 0;
    std::uint32_t row = 0;  ///< In Problem::samples.
    RowRole role = RowRole::Ordinary;
};

struct Scatter {
    std::vector<PlotPoint> points;  ///< A fair sample, the rows that the model misses most, and the outliers.
    std::size_t undefined = 0;      ///< Examined rows on which the formula has no finite value.
};

constexpr std::size_t defaultPlotPoints = 1500;

/// x is the actual value and y the predicted one.
[[nodiscard]] Scatter predictedAgainstActual(const Study& study, const Expression& expression,
                                             std::size_t maxPoints = defaultPlotPoints);

/// x is the given input, or the prediction if there is none; y is actual minus predicted.
[[nodiscard]] Scatter residualsAgainst(const Study& study, const Expression& expression, std::optional<int> input,
                                       std::size_t maxPoints = defaultPlotPoints);

/// A factor's formula on even steps over its variables' ranges. NaN where it is undefined.
struct FactorGrid {
    std::vector<double> xs;      ///< Of its first variable.
    std::vector<double> ys;      ///< Of its second; empty for a curve.
    std::vector<double> values;  ///< values[j * xs.size() + i] is at xs[i] and ys[j].
};

/// A factor beside what the rows say it should be, with everything else in the model divided out.
struct FactorPlot {
    /// y is what the row says. x is the factor's variable; with several variables, x is the factor's own value, so a
    /// good factor lies on the diagonal. Rows on which the rest of the model all but hides the factor are left out.
    Scatter scatter;
    FactorGrid grid;  ///< A curve for one variable, a heat map for two, and empty for more.
    double low = 0;   ///< A range of values for the axis or the colour scale, which a pole does not stretch.
    double high = 0;
    /// Those of the axes. The groups are one only if there is no other: otherwise each has a curve.
    std::vector<int> variables;
    std::vector<std::vector<double>> groupCurves;  ///< Of the first few groups, in place of the grid's values.
};

/// Works for a Factor at any depth, and for a Block too. Inside a function, "divided out" holds to first order.
[[nodiscard]] FactorPlot plotFactor(const Study& study, const Expression& expression, const Part& factor,
                                    std::size_t maxPoints = defaultPlotPoints, bool withHeatMap = true);

/// Of a factor that is being modelled alone, on FactorReport::slice. It may have no formula yet. With no heat map.
[[nodiscard]] FactorPlot plotSlice(const Problem& problem, const Part& factor, const Samples& slice,
                                   std::size_t maxPoints);

/// The factor by its formula, with no rows.
[[nodiscard]] FactorPlot formulaPlotOf(const Problem& problem, const Part& factor, bool withHeatMap);

}  // namespace blockfit
