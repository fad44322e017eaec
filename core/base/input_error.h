#pragma once

#include <optional>
#include <stdexcept>
#include <string>

namespace blockfit {

/// Input that cannot be used. what() is a whole message for the user, in UTF-8: where the fault is, and why.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message, std::optional<std::size_t> position = std::nullopt)
        : std::runtime_error(message), m_position(position) {}

    /// In a typed formula: the number of characters (code points) before the mistake.
    [[nodiscard]] std::optional<std::size_t> position() const { return m_position; }

private:
    std::optional<std::size_t> m_position;
};

}  // namespace blockfit
