#pragma once

#include "core/fit/formula_fit.h"
#include "core/search/options.h"
#include "core/table/selection.h"
#include "core/workbench/dynamics.h"

namespace blockfit {

/// The command line's options without their dashes, as the library and Python say them: {"group", "batch"}.
using SettingWords = std::vector<std::pair<std::string, std::string>>;

enum class CallKind { Search, Fit, BlackBox, Dynamics };

/// All that one call of the library or of Python asks for.
struct CallSettings {
    SearchOptions search;
    ColumnChoices columns;
    DynamicsChoices dynamics;
    std::vector<RecipeStep> units;
    Knowledge knowledge;
    std::string from;  ///< An earlier project's file.
    std::string law;
    ParameterStarts starts;
};

/// Throws InputError for an unknown word, one that does not apply to the call, or a bad value.
[[nodiscard]] CallSettings readSettings(const SettingWords& words, CallKind call, SearchOptions search = {});

}  // namespace blockfit
