#pragma once

#include "core/workbench/option.h"

// Every option of a search or a fit. The command line's flags and help, the library's settings, Python's keywords and
// the window's search settings are all made from these rows.

namespace blockfit {

struct OptionSection {
    std::string heading;
    std::vector<Option> options;
};

[[nodiscard]] std::span<const OptionSection> optionSections();
/// The section that sets SearchOptions. Each of its rows has a field.
[[nodiscard]] const OptionSection& searchSection();

}  // namespace blockfit
