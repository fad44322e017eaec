#pragma once

#include "core/view/plot/drawing.h"

#include <string>

namespace blockfit {

/// What a drawing's lengths are.
enum class SvgUnit { Point, Pixel };

/// One <svg> element. A drawing in points states its size in millimetres.
[[nodiscard]] std::string toSvg(const Drawing& drawing, SvgUnit unit = SvgUnit::Point);

}  // namespace blockfit
