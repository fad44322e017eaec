#include "core/view/bare_names.h"

#include "core/base/phrases.h"
#include "core/formula/symbols.h"
#include "core/units/unit.h"

namespace blockfit {

std::string unitBeside(const Variable& variable, std::string_view shownName) {
    return variable.unit == "1" || variable.unit == unitInName(shownName) ? "" : variable.unit;
}

std::string unitsSentence(const Expression& formula, const Problem& problem) {
    const std::vector<std::string> names = bareNames(problem);
    std::vector<std::string> phrases;
    for (const int input : formula.variables()) {
        const std::string unit = unitBeside(problem.inputs[input], names[input]);
        if (!unit.empty() && !problem.inputs[input].time) phrases.push_back(names[input] + " in " + unit);
    }
    const std::string unit = unitBeside(problem.target, names.back());
    if (unit.empty()) return phrases.empty() ? "" : "The formula takes " + listText(phrases) + ".";
    return "The formula gives " + names.back() + " in " + unit +
           (phrases.empty() ? "" : ", with " + listText(phrases)) + ".";
}

}  // namespace blockfit
