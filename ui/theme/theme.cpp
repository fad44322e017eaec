#include "ui/theme/theme.h"

#include <QApplication>
#include <QFile>
#include <QIcon>
#include <QPalette>

namespace blockfit {
namespace {

Theme lightTheme() {
    return {.window = 0xf3f5f8,
            .card = 0xffffff,
            .hover = 0xeef1f5,
            .selection = 0xe2ecfb,
            .border = 0xd8dde5,
            .grid = 0xe9ecf1,
            .text = 0x1b2330,
            .muted = 0x5c6778,
            .disabled = 0x9fa8b5,
            .accent = 0x1f5fbf,
            .onAccent = 0xffffff,
            .good = 0x007a5a,
            .warning = 0x9a6100,
            .bad = 0xb83a10,
            .badTint = 0xfdf0ea,
            .series = {0x0072b2, 0xd98a00, 0x009e73, 0xc2639a, 0xd55e00, 0x3fa2db}};
}

Theme darkTheme() {
    return {.window = 0x15181d,
            .card = 0x1f232b,
            .hover = 0x2a303a,
            .selection = 0x263852,
            .border = 0x383f4b,
            .grid = 0x2c323c,
            .text = 0xe6eaf0,
            .muted = 0x9da8b8,
            .disabled = 0x646e7d,
            .accent = 0x6aa8ff,
            .onAccent = 0x0d1626,
            .good = 0x46cfa4,
            .warning = 0xf0b545,
            .bad = 0xff9068,
            .badTint = 0x3a241e,
            .series = {0x56b4e9, 0xf0ad28, 0x35c79f, 0xe08fbc, 0xf57c36, 0xe8df5a},
            .dark = true};
}

Theme& currentTheme() {
    static Theme current = lightTheme();
    return current;
}

QPalette paletteOf(const Theme& colours) {
    QPalette palette(colours.card, colours.window);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, colours.text);
        palette.setColor(QPalette::Disabled, role, colours.disabled);
    }
    palette.setColor(QPalette::Base, colours.card);
    palette.setColor(QPalette::AlternateBase, colours.hover);
    palette.setColor(QPalette::ToolTipBase, colours.card);
    palette.setColor(QPalette::PlaceholderText, colours.disabled);
    palette.setColor(QPalette::Highlight, colours.accent);
    palette.setColor(QPalette::HighlightedText, colours.onAccent);
    palette.setColor(QPalette::Link, colours.accent);
    return palette;
}

QString styleSheetOf(const Theme& colours) {
    QFile file(":/window.qss");
    QString sheet = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
    const std::initializer_list<std::pair<const char*, QColor>> names = {
        {"@card", colours.card},         {"@hover", colours.hover},       {"@selection", colours.selection},
        {"@border", colours.border},     {"@grid", colours.grid},         {"@text", colours.text},
        {"@muted", colours.muted},       {"@disabled", colours.disabled}, {"@accent", colours.accent},
        {"@onAccent", colours.onAccent}, {"@badTint", colours.badTint},   {"@bad", colours.bad}};
    for (const auto& [name, colour] : names) sheet.replace(name, colour.name());
    return sheet;
}

}  // namespace

const Theme& theme() {
    return currentTheme();
}

void applyAppearance(Appearance appearance) {
    // Read before the first palette of our own hides the desktop's.
    static const bool desktopIsDark = QApplication::palette().color(QPalette::Window).lightness() < 128;
    const bool dark = appearance == Appearance::System ? desktopIsDark : appearance == Appearance::Dark;
    currentTheme() = dark ? darkTheme() : lightTheme();
    if (qApp->styleSheet().isEmpty()) {
        QApplication::setStyle("Fusion");
        QApplication::setWindowIcon(QIcon(":/icons/blockfit.svg"));
    }
    QApplication::setPalette(paletteOf(theme()));
    qApp->setStyleSheet(styleSheetOf(theme()));
}

QColor withAlpha(QColor colour, double alpha) {
    colour.setAlphaF(static_cast<float>(alpha));
    return colour;
}

}  // namespace blockfit
