#include "app/cli/option_kit.h"

#include "core/base/input_error.h"

namespace blockfit::cli {

void addRepeated(CLI::App& app, const std::string& name, std::vector<std::string>& values, const std::string& kind,
                 const std::string& help) {
    app.add_option(name, values, help + " (repeatable)")->type_name(kind)->allow_extra_args(false)->type_size(1);
}

CLI::Option* addText(CLI::App& app, const std::string& name, std::string& value, const std::string& kind,
                     const std::string& help) {
    return app.add_option(name, value, help)->type_name(kind);
}

CLI::Option* addParsed(CLI::App& app, const std::string& name, const std::string& kind, const std::string& help,
                       const std::function<void(const std::string&)>& read) {
    const auto readOrExplain = [name, read](const std::string& text) {
        try {
            read(text);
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
