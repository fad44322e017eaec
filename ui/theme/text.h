#pragma once

#include "core/base/note.h"

#include <QString>
#include <QStringList>

#include <filesystem>
#include <span>
#include <string>

// How numbers and the user's own words are written on screen. None of it depends on the desktop's locale.

namespace blockfit {

[[nodiscard]] QString toQt(std::string_view utf8);
[[nodiscard]] QStringList toQt(std::span<const std::string> texts);
[[nodiscard]] QStringList toQt(std::span<const Note> notes);
[[nodiscard]] std::filesystem::path toPath(const QString& path);

/// To `digits` significant digits, with a true minus sign: "−0.25", "1.2e−9", "∞".
[[nodiscard]] QString figureText(double value, int digits = 4);
/// The shortest text that reads back as the same number, for editing.
[[nodiscard]] QString exactText(double value);
/// A share of 1: "12%", "0.034%", or "under 0.01%".
[[nodiscard]] QString shareText(double share);

/// With its first letter in upper case. Not for the user's own words.
[[nodiscard]] QString capitalised(QString text);
/// The chosen names, with commas between.
[[nodiscard]] QString nameList(std::span<const int> indices, const QStringList& names);

/// Tooltips guess whether their text is markup. This makes one that shows `text` as it is, wrapped if long.
[[nodiscard]] QString plainTip(const QString& text);
/// For menus, tabs and buttons, which read an ampersand as a shortcut.
[[nodiscard]] QString withoutShortcut(QString text);

}  // namespace blockfit
