#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

/// What the user can do about a note or an error. Each front end names the option in its own way: see textFor().
struct Remedy {
    std::string action;               ///< A sentence without its full stop: "Give the time zone".
    std::string_view option;          ///< Its name in workbench/option_table.cpp.
    std::vector<std::string> values;  ///< Any that are suggested, as a user types them.
    bool operator==(const Remedy&) const = default;
};

enum class NoteKind : std::uint8_t {
    Warning,         ///< Something was guessed, converted or left out, or may mislead.
    Restatement,     ///< It only repeats what was asked for, or describes the result.
    ElapsedTime,     ///< How the dates of Note::column were counted.
    UnchosenColumns  ///< Usable columns that play no part.
};

/// A message for the user. Code chooses among notes by their kind, never by their words.
struct Note {
    /// A bare text is a warning.
    Note(std::string sentences, NoteKind ofKind = NoteKind::Warning, std::string ofColumn = {});
    Note(std::string sentences, Remedy advice);

    /// The text, and then the remedy: "Give the time zone, with `means`."
    [[nodiscard]] std::string worded(std::string_view means = {}) const;
    bool operator==(const Note&) const = default;

    std::string text;  ///< Whole sentences, in UTF-8. May be empty if there is a remedy.
    NoteKind kind = NoteKind::Warning;
    std::string column;
    Remedy remedy;
};

using Notes = std::vector<Note>;

/// One paragraph, which names no option.
[[nodiscard]] std::string paragraphOf(std::span<const Note> notes);

}  // namespace blockfit
