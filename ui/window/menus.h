#pragma once

#include <QString>

#include <functional>

class QMainWindow;

namespace blockfit {

struct Commands;
struct Example;
class Steering;

struct Openers {
    std::function<void(const QString& path)> file;
    std::function<void(const Example& example)> example;
};

void addMenus(QMainWindow* window, const Commands& commands, const Steering& steering, const Openers& openers);

/// Light, dark, or the desktop's, as last chosen in the View menu.
void applySavedAppearance();

}  // namespace blockfit
