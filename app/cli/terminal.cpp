#include "app/cli/terminal.h"

#include "core/view/wording.h"
#include "core/workbench/note_text.h"

#include <iostream>

#ifdef _WIN32
#include <io.h>
#else
#include <sys/ioctl.h>
#include <unistd.h>
#endif

namespace blockfit::cli {
namespace {

constexpr int errorDescriptor = 2;

std::size_t terminalWidth() {
    constexpr std::size_t usualWidth = 80;
#ifdef TIOCGWINSZ
    if (winsize size{}; ioctl(errorDescriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) return size.ws_col;
#endif
    return usualWidth;
}

}  // namespace

void printLines(std::span<const std::string> lines) {
    for (const std::string& line : lines) std::cerr << oneLine(line) + '\n';
}

void printNotes(std::span<const Note> notes) {
    printLines(textsFor(notes, FrontEnd::CommandLine));
}

void printError(std::string_view message) {
    std::string text = "Error: ";
    while (!message.empty()) {
        const std::string_view line = message.substr(0, message.find('\n'));
        message.remove_prefix(std::min(line.size() + 1, message.size()));
        text += oneLine(line) + '\n';
    }
    std::cerr << text;
}

ProgressLine::ProgressLine() : m_visible(isatty(errorDescriptor) != 0) {}

void ProgressLine::wipe() {
    if (!m_shown.empty()) std::cerr << '\r' + std::string(m_shown.size(), ' ') + '\r';
    m_shown.clear();
}

void ProgressLine::show(std::string_view text) {
    if (!m_visible) return;
    std::string line(text);
    line.resize(terminalWidth() - 1, ' ');  // a full line would wrap on some terminals
    if (line == m_shown) return;
    m_shown = line;
    std::cerr << '\r' + line;
}

}  // namespace blockfit::cli
