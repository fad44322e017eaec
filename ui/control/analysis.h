#pragma once

#include "core/inference/estimates.h"
#include "core/inference/rounding.h"
#include "core/project/equation.h"
#include "core/search/factor_misfit.h"
#include "core/view/plot/plot_content.h"

#include <QHash>
#include <QString>

#include <stop_token>

namespace blockfit {

/// What the rows say of one block or factor.
struct PartFigures {
    std::optional<double> share;  ///< Of a block that has siblings: see blockShares().
    std::optional<Convergence> convergence;
    std::shared_ptr<const PlotContent> panel;
    /// Indices of the dimensionless groups that it holds, and none of the parts within it does.
    std::vector<int> dimensionless;
};

/// What takes a pass over the rows to know about a model.
struct Analysis {
    Study study;
    Draft draft;
    bool thorough = false;  ///< Whether it has the estimates and the warnings, which are left out during a search.
    int digits = 0;
    RoundedModel shown;
    QHash<QString, PartFigures> parts;  ///< By title in the outline.
    std::vector<int> missedInputs;      ///< See FactorMisfits.
    Estimates estimates;
    std::string warnings;                    ///< Sentences on what is unmet or undetermined.
    std::vector<std::string> dimensionless;  ///< The groups of inputs whose dimensions cancel.
};

/// Of the model in hand. After a stop it is incomplete.
[[nodiscard]] Analysis analysisOf(const Equation& equation, bool thorough, const std::stop_token& stop);

/// In each panel, when there are so many.
[[nodiscard]] std::size_t pointsForPanels(std::size_t panels);

}  // namespace blockfit
