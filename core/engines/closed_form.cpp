#include "core/engines/proposal_list.h"
#include "core/engines/template_engines.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

/// Every product of the inputs up to a total degree, the constant among them.
Form polynomialOf(int variables, int degree) {
    if (variables == 0) return {constantTerm(freeAt(1))};
    Form terms;
    for (int power = 0; power <= degree; ++power)
        for (const Term& term : polynomialOf(variables - 1, degree - power))
            terms.push_back(power == 0 ? term : term * variableFactor(variables - 1, fixedAt(power)));
    return terms;
}

/// A log-linear fit: exp of the sum of `terms` that best fits log|y|.
Form exponentialOf(Form terms, const Rows& rows, Budget& budget) {
    std::vector<double> logs = rows.target;
    std::vector<double> weights(logs.size());
    for (std::size_t i = 0; i < logs.size(); ++i) {
        weights[i] = logs[i] == 0 ? 1e-9 : 1;
        logs[i] = logs[i] == 0 ? 0 : std::log(std::abs(logs[i]));
    }
    Form exponent =
        fitted(std::move(terms) + constantTerm(freeAt(0)), rows.with(logs, weights), linearOnly, budget).form;
    std::erase_if(exponent, [](const Term& term) { return term.isConstant(); });
    return {termOf(functionFactor(Op::Exp, std::move(exponent)))};
}

}  // namespace

std::vector<Proposal> searchByClosedForm(const EngineTask& task) {
    constexpr int highestDegree = 4;
    constexpr std::size_t mostPolynomialTerms = 21;
    constexpr int mostInputs = 200;  // pruning a plane takes the cube of them, and cannot be stopped
    ProposalList found(task);
    const Rows& rows = found.rows();
    const auto variables = static_cast<int>(rows.variables());
    found.add(planeIn(0));
    if (variables > mostInputs) return found.front();
    Form logarithms;
    for (int v = 0; v < variables; ++v)
        if (rows.positive()[v]) logarithms.push_back(termOf(functionFactor(Op::Log, {plainVariable(v)})));
    const Form plane = planeIn(rows.variables());

    found.add(plane);
    for (const Form& terms : {logarithms, Form(plane.begin() + 1, plane.end())}) {
        if (terms.empty() || found.done()) continue;
        Form form = fitted(exponentialOf(terms, rows, task.budget), rows, linearOnly, task.budget).form;
        found.add(form);
        if (!found.done()) found.add(std::move(form) + constantTerm(freeAt(0)));
    }
    for (int degree = 2; degree <= highestDegree && plane.size() < mostPolynomialTerms && !found.done(); ++degree) {
        Form polynomial = polynomialOf(variables, degree);
        if (polynomial.size() > mostPolynomialTerms) break;
        found.add(std::move(polynomial));
    }
    return found.front();
}

}  // namespace blockfit
