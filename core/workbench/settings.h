#pragma once

#include "core/fit/formula_fit.h"
#include "core/runs/run_settings.h"
#include "core/search/options.h"
#include "core/table/selection.h"
#include "core/workbench/dynamics.h"

namespace blockfit {

/// Who reads the messages: each has its own way to write an option's name.
enum class FrontEnd { Library, CommandLine, Python };

/// All that the options of one search or fit ask for. option_table.cpp has the options.
struct CallSettings {
    SearchOptions search;
    RunSettings runs;
    ReadOptions reading;
    ColumnChoices columns;
    std::vector<std::string> targets;  ///< Several, in place of columns.target.
    DynamicsChoices dynamics;

    std::string recipe;  ///< The file of a project whose steps are taken first.
    std::vector<RecipeStep> units;
    std::vector<RecipeStep> derived;
    std::vector<RecipeStep> filters;

    Knowledge knowledge;
    std::string from;  ///< The file of a project whose best formulas are guesses.

    std::string formula;
    std::string law;
    ParameterStarts starts;

    FrontEnd frontEnd = FrontEnd::Library;
};

}  // namespace blockfit
