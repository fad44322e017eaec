#pragma once

#include "core/base/note.h"

#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace blockfit {

/// Input that cannot be used. what() is a whole message for the user, in UTF-8: where the fault is, and why. It names
/// no option as a remedy; textFor() does.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, std::optional<std::size_t> position = std::nullopt)
        : std::runtime_error(message), m_notes{message}, m_position(position) {}
    InputError(std::string message, Remedy remedy) : InputError(Notes{{std::move(message), std::move(remedy)}}) {}
    /// The fault, and then any notes that may explain it.
    explicit InputError(Notes notes) : std::runtime_error(paragraphOf(notes)), m_notes(std::move(notes)) {}

    /// With words before it that say where it arose.
    [[nodiscard]] InputError after(const std::string& context) const {
        Notes notes = m_notes;
        notes.front().text.insert(0, context);
        return InputError(std::move(notes));
    }
    /// With more notes after it.
    [[nodiscard]] InputError with(std::span<const Note> more) const {
        Notes notes = m_notes;
        notes.insert(notes.end(), more.begin(), more.end());
        return InputError(std::move(notes));
    }

    [[nodiscard]] const Notes& notes() const { return m_notes; }
    /// In a typed formula: the number of characters (code points) before the mistake.
    [[nodiscard]] std::optional<std::size_t> position() const { return m_position; }

private:
    Notes m_notes;
    std::optional<std::size_t> m_position;
};

}  // namespace blockfit
