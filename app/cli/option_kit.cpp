#include "app/cli/option_kit.h"

#include "core/base/input_error.h"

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

void addOverride(CLI::App& app, const std::string& name, std::optional<bool>& value, const std::string& help) {
    app.add_flag_function(
        "--" + name + ",!--no-" + name, [&value](std::int64_t votes) { value = votes > 0; }, help);
}

void startGroup(CLI::App& app, const std::string& heading) {
    app.option_defaults()->group(heading);
}

}  // namespace blockfit::cli
