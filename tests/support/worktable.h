#pragma once

#include "core/project/draft.h"
#include "core/project/study.h"
#include "core/workbench/workbench.h"
#include "tests/support/planted_rows.h"

namespace blockfit::testing {

inline Equation equationFor(std::shared_ptr<const Problem> problem) {
    return startEquation(std::move(problem), "a test", {.seconds = 1000, .maxEvaluations = 100000});
}

/// Rows that follow `truth`, and a draft of `formula` as it is written.
struct Worktable {
    Study study;
    Draft draft;

    Worktable(const QString& truth, const QString& formula, const Planting& planting = {})
        : study(equationFor(plantedProblem(truth, planting)).study()), draft{study.measured(formulaIn(formula), {})} {}

    [[nodiscard]] const Expression& formula() const { return draft.model.expression; }
    [[nodiscard]] Part block(int index) const { return decompose(formula()).children.at(index); }
    [[nodiscard]] Part factor(int ofBlock, int index) const { return block(ofBlock).children.at(index); }
    void lock(const Part& part) { draft = withLock(draft, part, true); }

    [[nodiscard]] int nodeOf(double constant) const {
        return static_cast<int>(std::ranges::find(formula().nodes(), constant, &Node::value) -
                                formula().nodes().begin());
    }
};

inline QString shown(const Draft& draft) {
    return textIn(draft.model.expression, 8);
}

inline QString lockedText(const Draft& draft) {
    QStringList parts;
    for (const int node : draft.lockedNodes) parts << textIn(draft.model.expression.subtree(node));
    return parts.join(", ");
}

}  // namespace blockfit::testing
