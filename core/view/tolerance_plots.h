#pragma once

#include "core/project/study.h"
#include "core/view/plot/plot_content.h"

namespace blockfit {

/// The error over the domain: prediction less actual value, as the problem's tolerance measures it, against one input,
/// inside the band of that tolerance. It has no points unless the problem has one. With one input and few rows, it also
/// shows the bound that was estimated between them.
[[nodiscard]] PlotContent errorContent(const Study& study, const Expression& expression, int input,
                                       std::size_t maxPoints = defaultPlotPoints);

/// What an error is multiplied by on an axis, since a relative one is shown in per cent.
[[nodiscard]] double errorScaleOf(const Tolerance& tolerance);

/// Each model's worst error, on that scale. For one that no search has checked, it is that on the first rows.
[[nodiscard]] std::vector<double> worstErrorsOf(std::span<const Model> models, const Study& study);

}  // namespace blockfit
