#include "core/export/json_parts.h"

#include "core/project/store/keywords.h"

namespace blockfit {

ExportedJson errorsJson(const Errors& errors) {
    if (errors.rows == 0) return nullptr;
    return {{"rows", errors.rows},
            {"rmse", errors.rmse},
            {"max_error", errors.maxError},
            {"relative", errors.relative},
            {"r2", errors.r2}};
}

ExportedJson expectedJson(const ExpectedError& expected) {
    ExportedJson json = errorsJson(expected.errors);
    if (json.is_null()) return json;
    json["basis"] = errorBasisWords[static_cast<std::size_t>(expected.basis)];
    json["stderr"] = expected.standardError > 0 ? ExportedJson(expected.standardError) : ExportedJson();
    return json;
}

std::string jsonText(const ExportedJson& json) {
    return json.dump(2, ' ', false, ExportedJson::error_handler_t::replace) + "\n";
}

}  // namespace blockfit
