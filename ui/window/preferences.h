#pragma once

#include "core/search/options.h"

#include <QStringList>

class QWidget;

// What the window remembers between runs, in QSettings. None of it concerns one table's columns or units.

namespace blockfit {

/// For new data. A stored value that is not valid gives way to the default.
[[nodiscard]] SearchOptions rememberedOptions();
/// What stayed as it was `before` is not taken up, since it may have come with a project.
void rememberOptions(const SearchOptions& before, const SearchOptions& after);
/// The labels of the settings that are not at their defaults.
[[nodiscard]] QStringList changedSettings(const SearchOptions& options);

/// The window's geometry, and the sizes in its named splitters.
void rememberLayout(const QWidget* window);
/// With nothing remembered, they go back to what they were at the first call.
void recallLayout(QWidget* window);

/// All but the list of recent files.
void forgetPreferences();

}  // namespace blockfit
