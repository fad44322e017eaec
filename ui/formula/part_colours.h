#pragma once

#include <QColor>

namespace blockfit {

/// Of a factor, in the theme in use. They come round again after ten, which is safe since a name always goes with one.
[[nodiscard]] QColor partColour(int index);

}  // namespace blockfit
