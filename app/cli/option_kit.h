#pragma once

#include "core/workbench/option.h"
#include "core/workbench/option_texts.h"

#include <CLI/CLI.hpp>

// The kinds of option that commands are made of.

namespace blockfit::cli {

/// Reads the command line so that the options below get each value as typed. CLI11 alone would take `[H+]` for a list,
/// `{}` for an empty one and `%%` for a separator, in ways that differ between its versions.
void parseVerbatim(CLI::App& app, int argc, char** argv);

/// An option that may be given several times, with one value each time.
void addRepeated(CLI::App& app, const std::string& name, std::vector<std::string>& values, const std::string& kind,
                 const std::string& help);
/// A positional argument of one or more values.
CLI::Option* addSeveral(CLI::App& app, const std::string& name, std::vector<std::string>& values,
                        const std::string& help);
CLI::Option* addText(CLI::App& app, const std::string& name, std::string& value, const std::string& kind,
                     const std::string& help);
/// `read` may throw an InputError, which gets the option's name.
CLI::Option* addParsed(CLI::App& app, const std::string& name, const std::string& kind, const std::string& help,
                       const std::function<void(const std::string&)>& read);

template <typename Count>
void addCount(CLI::App& app, const std::string& name, Count& count, const std::string& help) {
    addParsed(app, name, "N", help, [&count](const std::string& text) { count = countValue<Count>(text); });
}

template <typename Count>
void addCount(CLI::App& app, const std::string& name, std::optional<Count>& count, const std::string& help) {
    addParsed(app, name, "N", help, [&count](const std::string& text) { count = countValue<Count>(text); });
}

CLI::Option* addNumber(CLI::App& app, const std::string& name, std::optional<double>& number, const std::string& kind,
                       const std::string& help);

/// A row of the table of options.
void addOption(CLI::App& app, const Option& option, CallSettings& asked);
/// Every row that one of the `calls` takes, under its heading.
void addOptions(CLI::App& app, int calls, CallSettings& asked);

/// Options added from here on are listed under this heading.
void startGroup(CLI::App& app, const std::string& heading);

}  // namespace blockfit::cli
