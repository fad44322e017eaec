#pragma once

#include "core/score/model.h"

#include <nlohmann/json.hpp>
#include <string>

namespace blockfit {

using ExportedJson = nlohmann::ordered_json;

/// Null if they were measured on no rows.
[[nodiscard]] ExportedJson errorsJson(const Errors& errors);
[[nodiscard]] ExportedJson expectedJson(const ExpectedError& expected);
/// Indented, with a final line end.
[[nodiscard]] std::string jsonText(const ExportedJson& json);

}  // namespace blockfit
