#pragma once

#include "core/workbench/option.h"

#include <functional>

class QBoxLayout;
class QFormLayout;

namespace blockfit {

/// The widgets of one option of the search, as the texts that Option::apply reads.
struct OptionEditor {
    const Option* option = nullptr;
    std::function<void(const OptionTexts&)> show;
    std::function<OptionTexts()> texts;

    /// Throws an InputError that names the field, and the line of a list.
    void applyTo(CallSettings& asked) const;
};

/// Chooses the widgets by the option's kind of value. A single value gets a row of `form`, and a list goes in `lists`.
[[nodiscard]] OptionEditor addOptionEditor(const Option& option, QFormLayout* form, QBoxLayout* lists);

}  // namespace blockfit
