#include "core/formula/operators.h"

#include <algorithm>

namespace blockfit {

std::optional<Op> operatorNamed(std::string_view word) {
    const auto* found = std::ranges::find(operatorTable, word, &OperatorInfo::word);
    if (word.empty() || found == operatorTable.end()) return std::nullopt;
    return static_cast<Op>(found - operatorTable.begin());
}

std::optional<Op> functionNamed(std::string_view name) {
    const std::optional<Op> op = operatorNamed(name);
    return op && isFunction(*op) ? op : std::nullopt;
}

bool isReservedFunction(std::string_view name) {
    const std::optional<Op> op = functionNamed(name);
    return op && infoOf(*op).wordUse == WordUse::Reserved;
}

std::vector<Op> allFunctions() {
    std::vector<Op> functions;
    for (int op = 0; op < opCount; ++op)
        if (operatorTable[op].isFunction && operatorTable[op].writtenIn == Op::Constant)
            functions.push_back(static_cast<Op>(op));
    return functions;
}

}  // namespace blockfit
