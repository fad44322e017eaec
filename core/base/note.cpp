#include "core/base/note.h"

#include <fmt/format.h>

#include <utility>

namespace blockfit {

Note::Note(std::string sentences, NoteKind ofKind, std::string ofColumn)
    : text(std::move(sentences)), kind(ofKind), column(std::move(ofColumn)) {}

Note::Note(std::string sentences, Remedy advice) : text(std::move(sentences)), remedy(std::move(advice)) {}

std::string Note::worded(std::string_view means) const {
    if (remedy.action.empty()) return text;
    return fmt::format("{}{}{}{}{}.", text, text.empty() ? "" : " ", remedy.action, means.empty() ? "" : ", with ",
                       means);
}

std::string paragraphOf(std::span<const Note> notes) {
    std::string paragraph;
    for (const Note& note : notes) (paragraph += paragraph.empty() ? "" : " ") += note.worded();
    return paragraph;
}

}  // namespace blockfit
