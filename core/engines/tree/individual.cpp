#include "core/engines/tree/individual.h"

#include "core/form/convert.h"

namespace blockfit::tree {

Form Individual::genes() const {
    return {fit.form.begin() + 1, fit.form.end()};
}

Expression Individual::tree() const {
    return treeOf(genes());
}

Expression treeOf(Form genes) {
    const double first = genes.front().coefficient.value;
    if (std::isnormal(first)) genes = std::move(genes) * freeAt(1 / first);
    genes.front().coefficient = fixedAt(1);
    return toExpression(genes);
}

}  // namespace blockfit::tree
