#include "app/library/columns.h"

#include "core/base/input_error.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace blockfit::api {

Table tableOf(const std::vector<Column>& columns) {
    if (columns.empty()) throw InputError("The table has no columns.");
    Table table;
    table.lines.resize(columns.front().values.size());
    std::iota(table.lines.begin(), table.lines.end(), 1U);
    for (const Column& column : columns) {
        if (column.name.empty() || std::ranges::count(columns, column.name, &Column::name) > 1)
            throw InputError("Each column needs a name of its own.");
        if (column.values.size() != table.rows())
            throw InputError("Column '" + column.name + "' differs in length from the first.");
        table.columns.push_back({.name = column.name, .values = column.values});
        std::ranges::replace_if(
            table.columns.back().values, [](double value) { return std::isinf(value); },
            std::numeric_limits<double>::quiet_NaN());
    }
    return table;
}

}  // namespace blockfit::api
