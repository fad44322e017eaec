#include "app/cli/start_values.h"

#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/workbench/option_texts.h"

#include <fmt/format.h>

namespace blockfit::cli {

std::vector<std::pair<std::string, double>> startValues(std::span<const std::string> assignments) {
    std::vector<std::pair<std::string, double>> values;
    for (const std::string& assignment : assignments) {
        try {
            values.push_back(startValue(assignment));
        } catch (const InputError& error) {
            throw InputError(fmt::format("--start {}: {}", oneLine(assignment), error.what()));
        }
    }
    return values;
}

}  // namespace blockfit::cli
