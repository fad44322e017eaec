#pragma once

#include <algorithm>

namespace blockfit {

struct Point2 {
    double x = 0;
    double y = 0;

    friend Point2 operator+(Point2 a, Point2 b) { return {a.x + b.x, a.y + b.y}; }
    friend Point2 operator-(Point2 a, Point2 b) { return {a.x - b.x, a.y - b.y}; }
    friend Point2 operator*(double factor, Point2 a) { return {factor * a.x, factor * a.y}; }
    bool operator==(const Point2&) const = default;
};

/// A rectangle on a page, where y grows downwards.
struct PageBox {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;

    [[nodiscard]] double width() const { return right - left; }
    [[nodiscard]] double height() const { return bottom - top; }
    [[nodiscard]] Point2 centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
    [[nodiscard]] bool contains(Point2 at, double slack = 0) const {
        return at.x >= left - slack && at.x <= right + slack && at.y >= top - slack && at.y <= bottom + slack;
    }
    [[nodiscard]] Point2 clamped(Point2 at) const {
        return {std::max(left, std::min(at.x, right)), std::max(top, std::min(at.y, bottom))};
    }
};

}  // namespace blockfit
