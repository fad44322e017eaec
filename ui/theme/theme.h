#pragma once

#include <QColor>

#include <array>

namespace blockfit {

enum class Appearance { System, Light, Dark };

/// The colours of one palette. No state is told by colour alone: a word or a shape always goes with it.
struct Theme {
    QColor window, card, hover, selection, border, grid;
    QColor text, muted, disabled;
    QColor accent, onAccent, good, warning, bad, badTint;
    static constexpr int seriesCount = 6;
    std::array<QColor, seriesCount>
        series;  ///< After Okabe and Ito: distinct under the common kinds of colour blindness.
    bool dark = false;

    /// Grey past the last, so that no colour stands for two things.
    [[nodiscard]] QColor seriesColour(int index) const { return index < seriesCount ? series[index] : muted; }
};

/// The palette in use. Widgets ask for it when they paint, so a change needs no more than a repaint.
[[nodiscard]] const Theme& theme();

/// Styles the whole application.
void applyAppearance(Appearance appearance);

[[nodiscard]] QColor withAlpha(QColor colour, double alpha);

}  // namespace blockfit
