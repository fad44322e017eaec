#include "ui/formula/part_colours.h"

#include "ui/theme/theme.h"

namespace blockfit {

QColor partColour(int index) {
    constexpr std::array<QRgb, 4> onLight = {0x7a5bd0, 0x8c6d31, 0x5a8f00, 0xc0334d};
    constexpr std::array<QRgb, 4> onDark = {0xb39dff, 0xc9a27a, 0x9ccc65, 0xff7b8b};
    const int place = index % (Theme::seriesCount + static_cast<int>(onLight.size()));
    if (place < Theme::seriesCount) return theme().series[place];
    return (theme().dark ? onDark : onLight)[place - Theme::seriesCount];
}

}  // namespace blockfit
