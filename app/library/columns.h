#pragma once

#include "app/library/blockfit/blockfit.h"
#include "core/table/table.h"

namespace blockfit::api {

/// Throws InputError unless the columns are equally long, and each has a name of its own.
[[nodiscard]] Table tableOf(const std::vector<Column>& columns);

}  // namespace blockfit::api
