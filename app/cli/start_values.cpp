#include "app/cli/start_values.h"

#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/problem/typed_expression.h"

#include <fmt/format.h>

namespace blockfit::cli {

std::vector<std::pair<std::string, double>> startValues(std::span<const std::string> assignments) {
    std::vector<std::pair<std::string, double>> values;
    for (const std::string& assignment : assignments) {
        const std::size_t sign = assignment.rfind('=');
        try {
            if (sign == 0 || sign == std::string::npos) throw InputError("Write NAME=VALUE, as in b1=0.5.");
            values.emplace_back(assignment.substr(0, sign), parseBound(assignment.substr(sign + 1)));
        } catch (const InputError& error) {
            throw InputError(fmt::format("--start {}: {}", oneLine(assignment), error.what()));
        }
    }
    return values;
}

}  // namespace blockfit::cli
