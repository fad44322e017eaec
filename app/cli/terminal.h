#pragma once

#include "core/base/note.h"
#include "core/view/progress_text.h"

namespace blockfit::cli {

/// To standard error, a line each.
void printLines(std::span<const std::string> lines);
void printNotes(std::span<const Note> notes);
void printError(std::string_view message);

/// One line on standard error that rewrites itself, and is wiped at the end. It shows only on a terminal.
class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { wipe(); }

    [[nodiscard]] bool visible() const { return m_visible; }
    /// `text` is ASCII. It is cut to the terminal's width.
    void show(std::string_view text);
    void wipe();

private:
    bool m_visible;
    std::string m_shown;
};

}  // namespace blockfit::cli
