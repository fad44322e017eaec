#include "core/base/memory.h"
#include "core/base/unfinished_files.h"
#include "ui/window/main_window.h"

#include <QApplication>

#include <iostream>

namespace {

bool hasDisplay() {
#if defined(Q_OS_UNIX) && !defined(Q_OS_MACOS)
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
#else
    return true;
#endif
}

}  // namespace

int main(int argc, char** argv) {
    // These are answered before Qt starts, since it aborts where there is no display.
    const std::string_view first = argc > 1 ? argv[1] : "";
    if (first == "--help" || first == "-h") {
        std::cout
            << "Usage: blockfit [TABLE or PROJECT]\nOpens the BlockFit window. In a terminal, use blockfit-cli.\n";
        return 0;
    }
    if (first == "--version") {
        std::cout << "BlockFit " BLOCKFIT_VERSION "\n";
        return 0;
    }
    if (!hasDisplay() && first != "-platform") {
        std::cerr << "There is no display to open a window on. blockfit-cli does the same work in a terminal.\n";
        return 2;
    }

    blockfit::keepFreedMemory();
    blockfit::protectFilesFromSignals();
    const QApplication application(argc, argv);
    QApplication::setOrganizationName("BlockFit");
    QApplication::setApplicationName("BlockFit");
    QApplication::setDesktopFileName("blockfit");
    blockfit::MainWindow window;
    window.show();
    if (QApplication::arguments().size() > 1) window.open(QApplication::arguments().at(1));
    return QApplication::exec();
}
