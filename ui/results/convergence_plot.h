#pragma once

#include "core/view/plot/plot_content.h"

#include <optional>

namespace blockfit {

class Inspection;

/// A line for the whole model and for each factor that has a colour, which ends at the figure that the tree gives. The
/// ids are outline items. `only` leaves out what is outside one item.
[[nodiscard]] PlotContent convergenceContent(const Inspection& inspection, std::optional<int> only = {});

}  // namespace blockfit
