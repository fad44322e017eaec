#pragma once

#include "core/workbench/settings.h"

namespace blockfit {

/// What takes options. An option lists its calls as a sum of these bits.
enum Call : std::uint8_t {
    SearchCall = 1,
    SimulatorCall = 2,  ///< A search of a command or a function.
    FitCall = 4,
    DynamicsCall = 8,
    TargetsCall = 16,  ///< A search for several targets.
    ReadingCall = 32   ///< The reading of a table's file.
};

enum class ValueKind {
    Flag,     ///< No value.
    YesOrNo,  ///< "yes" or "no": --name or --no-name.
    Text,
    Formula,
    Number,
    Count,
    Range,   ///< LOW:HIGH.
    Choice,  ///< One of the choices.
    Subset   ///< Any of the choices, between commas.
};

enum class Occurs {
    Once,
    Repeatedly,
    PerName  ///< Repeatedly, as NAME=VALUE.
};

struct OptionValue {
    ValueKind kind = ValueKind::Flag;
    std::string_view name;  ///< In --help: "SECONDS".
    Occurs occurs = Occurs::Once;
    std::vector<std::string_view> choices;
    std::vector<std::string_view> titles;  ///< Of a Choice's choices, in the window.
};

using OptionTexts = std::vector<std::string>;

/// An option of the search as a field of the window's settings.
struct OptionField {
    /// The inverse of Option::apply: the values that turn the default options into these.
    OptionTexts (*values)(const SearchOptions& options) = nullptr;
    std::string_view label;
    std::string_view tip;
    std::string_view caption;      ///< Beside a check box, or above a list.
    std::string_view placeholder;  ///< Shown for no value.
    std::string_view unit;         ///< "%" shows a share as a percentage.
    double least = 0;
    double most = 0;  ///< Above 0, a number gets a spin box.
};

/// A row of the table of options.
struct Option {
    std::string_view name;  ///< The library's setting, and the command line's flag without its dashes.
    OptionValue value;
    int calls = 0;
    std::string_view help;
    /// Throws an InputError that says what is allowed.
    void (*apply)(CallSettings& asked, const std::string& text) = nullptr;
    /// Python's keyword, if that is not the name with underscores. Empty if Python has none.
    std::optional<std::string_view> keyword;
    OptionField field;

    /// "--max-size", "max-size" or "max_size".
    [[nodiscard]] std::string nameIn(FrontEnd frontEnd) const;
    /// Of a number of the search. Otherwise empty.
    [[nodiscard]] std::string defaultNumber() const;
    /// apply(), with the option's name before any error, and a mark under a formula's mistake.
    void read(CallSettings& asked, const std::string& text) const;
};

/// The first option of that name that one of the `calls` takes. Throws InputError if there is none.
[[nodiscard]] const Option& optionNamed(std::string_view name, int calls = ~0);

/// Options by name, each with a value: {"group", "batch"}, {"no-poles", ""}.
using SettingWords = std::vector<std::pair<std::string, std::string>>;

/// Adds the words to `asked`. Throws InputError for an unknown option, one that the call does not take, or a bad value.
[[nodiscard]] CallSettings readSettings(const SettingWords& words, Call call, CallSettings asked = {});

}  // namespace blockfit
