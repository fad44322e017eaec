#pragma once

#include "app/cli/arguments.h"
#include "app/cli/option_kit.h"

namespace blockfit::cli {

inline constexpr const char* tableHelp = "CSV, TSV, text, .xlsx, .xls or .ods; - is standard input";

void addReading(CLI::App& app, ReadOptions& options);
void addColumns(CLI::App& app, ColumnChoices& columns);

}  // namespace blockfit::cli
