#include "app/cli/option_kit.h"

#include "core/base/input_error.h"
#include "core/workbench/option_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace blockfit::cli {
namespace {

constexpr char shield = '\x01';

/// Puts a mark before each character that could open CLI11's own notation, and before the mark itself.
std::string shielded(std::string_view typed) {
    std::string text;
    for (const char c : typed) {
        if (c == '[' || c == '{' || c == '%' || c == shield) text += shield;
        text += c;
    }
    return text;
}

std::string unshielded(std::string_view text) {
    std::string typed;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == shield && i + 1 < text.size()) ++i;
        typed += text[i];
    }
    return typed;
}

}  // namespace

void parseVerbatim(CLI::App& app, int argc, char** argv) {
    app.failure_message([](const CLI::App* failed, const CLI::Error& error) {
        return unshielded(CLI::FailureMessage::simple(failed, error));
    });
    std::vector<std::string> lastFirst;
    for (int i = argc - 1; i > 0; --i) lastFirst.push_back(shielded(argv[i]));
    app.parse(lastFirst);
}

void addRepeated(CLI::App& app, const std::string& name, std::vector<std::string>& values, const std::string& kind,
                 const std::string& help) {
    addParsed(app, name, kind, help + " (repeatable)", [&values](const std::string& text) {
        values.push_back(text);
    })->take_all();
}

CLI::Option* addSeveral(CLI::App& app, const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
    return addParsed(app, name, "", help, [&values](const std::string& text) { values.push_back(text); })
        ->expected(1, -1)
        ->allow_extra_args();
}

CLI::Option* addText(CLI::App& app, const std::string& name, std::string& value, const std::string& kind,
                     const std::string& help) {
    return addParsed(app, name, kind, help, [&value](const std::string& text) { value = text; });
}

CLI::Option* addParsed(CLI::App& app, const std::string& name, const std::string& kind, const std::string& help,
                       const std::function<void(const std::string&)>& read) {
    const auto readOrExplain = [name, read](const std::string& text) {
        try {
            read(unshielded(text));
        } catch (const InputError& error) {
            throw InputError(name + ": " + error.what());
        }
    };
    return app.add_option(name)->description(help)->type_name(kind)->each(readOrExplain);
}

CLI::Option* addNumber(CLI::App& app, const std::string& name, std::optional<double>& number, const std::string& kind,
                       const std::string& help) {
    return addParsed(app, name, kind, help, [&number](const std::string& text) { number = numberValue(text); });
}

void addOption(CLI::App& app, const Option& option, CallSettings& asked) {
    const std::string flag = option.nameIn(FrontEnd::CommandLine);
    const OptionValue& value = option.value;
    const auto read = [&option, &asked](const std::string& text) { option.read(asked, unshielded(text)); };
    std::string help(option.help);
    if (value.kind == ValueKind::Choice)
        help += fmt::format(": {} [{}]", fmt::join(value.choices, ", "), value.choices[0]);
    if (const std::string number = option.defaultNumber(); !number.empty()) help += " [" + number + "]";
    if (value.occurs != Occurs::Once) help += " (repeatable)";

    if (value.kind == ValueKind::Flag) {
        app.add_flag_callback(
            flag, [read] { read({}); }, help);
    } else if (value.kind == ValueKind::YesOrNo) {
        const auto readVotes = [read](std::int64_t votes) { read(votes > 0 ? "yes" : "no"); };
        app.add_flag_function(fmt::format("{},!--no-{}", flag, option.name), readVotes, help);
    } else {
        CLI::Option* added = app.add_option(flag)->description(help)->type_name(std::string(value.name))->each(read);
        if (value.occurs != Occurs::Once) added->take_all();
    }
}

void addOptions(CLI::App& app, int calls, CallSettings& asked) {
    for (const OptionSection& section : optionSections()) {
        startGroup(app, section.heading);
        for (const Option& option : section.options)
            if ((option.calls & calls) != 0) addOption(app, option, asked);
    }
}

void startGroup(CLI::App& app, const std::string& heading) {
    app.option_defaults()->group(heading);
}

}  // namespace blockfit::cli
