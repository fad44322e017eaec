#pragma once

#include "core/inference/compare.h"
#include "core/project/equation.h"
#include "ui/widgets/grid_model.h"

namespace blockfit {

/// An equation's models as a table: the short list, the user's own, and then the rest from short to accurate.
struct ModelList {
    enum Column { Number, Formula, Probability, Size, Worst, Error, ValidatedError, Aicc, Note };

    /// `shown` are equation.models(), perhaps rounded, and `blank` has the names and digits for them. The `standings`
    /// are empty until they are known. `rows` names those that the errors were measured on.
    ModelList(const Equation& equation, std::span<const Model> shown, const Standings& standings,
              const ShownFormula& blank, const QString& rows);

    std::vector<std::size_t> order;  ///< For each row, its index in equation.models().
    Grid grid;
};

[[nodiscard]] std::vector<GridCell> modelHeadings(const Standings& standings, const QString& rows);

}  // namespace blockfit
