#include "core/workbench/started_law.h"

#include "core/engines/law_starts.h"
#include "core/formula/parameters.h"

namespace blockfit {

StartedFormula startedOn(const Study& study, const Law& law, int input) {
    constexpr std::size_t enoughRows = 300;
    const Samples rows = study.sample(enoughRows);
    const std::vector<std::string> symbols = study.problem().symbols();
    Budget unlimited;
    const LawFit fit = startedLaw(law, {{rows.inputs[input]}, rows.target, rows.weights}, unlimited);
    StartedFormula started{law.textIn(symbols[input], symbols)};
    if (fit.values.empty()) return started;
    started.curve = law.at(fit.values, Expression::variable(input), symbols);
    for (const Parameter& parameter : parametersOf(started.curve)) started.starts[parameter.name] = parameter.value;
    return started;
}

}  // namespace blockfit
