#pragma once

#include "core/base/input_error.h"
#include "core/workbench/settings.h"

// Notes and errors as a front end shows them: a remedy names its option in the way that the user would give it, or not
// at all if that front end lacks the option. The window has controls in place of names, and shows Note::worded().

namespace blockfit {

[[nodiscard]] std::string textFor(const Note& note, FrontEnd frontEnd);
[[nodiscard]] std::string textFor(const InputError& error, FrontEnd frontEnd);
[[nodiscard]] std::vector<std::string> textsFor(std::span<const Note> notes, FrontEnd frontEnd);

}  // namespace blockfit
