#include "ui/control/analysis.h"

#include "core/export/knowledge_outline.h"
#include "core/export/outline.h"
#include "core/inference/inspect.h"
#include "core/notation/print.h"
#include "core/units/constant_units.h"
#include "core/view/bare_names.h"
#include "core/view/factor_plots.h"
#include "core/view/fit_wording.h"
#include "ui/control/outline.h"

#include <algorithm>

namespace blockfit {
namespace {

void addShares(Analysis& analysis, const Outline& outline, const Part& sum, const std::vector<int>& blocks) {
    if (blocks.size() < 2) return;
    const std::vector<double> shares = blockShares(analysis.study, sum);
    for (std::size_t i = 0; i < blocks.size(); ++i) analysis.parts[outline[blocks[i]].title].share = shares[i];
}

void addFactors(Analysis& analysis, const Outline& outline, const std::stop_token& stop) {
    constexpr std::size_t mostInputsTested = 60;
    const std::size_t rowsTested = analysis.thorough ? 5000 : 1500;
    const Study& study = analysis.study;
    const Model& model = analysis.draft.model;
    const Samples rows = study.problem().inputs.size() <= mostInputsTested
                             ? study.sample(rowsTested)
                             : study.rows(study.split().firstRows(rowsTested), model.expression.variables());
    const FactorMisfits misfits(model.expression, model.noise, rows);
    analysis.missedInputs = misfits.missedInputs();
    const std::size_t points = pointsForPanels(factorsIn(outline.tree()).size());
    for (int item = 0; item < outline.size() && !stop.stop_requested(); ++item) {
        if (!outline[item].isFactor()) continue;
        const Part& factor = *outline[item].part;
        if (!factor.children.empty()) addShares(analysis, outline, factor.children.front(), outline[item].children);
        if (outline[item].inTerms) continue;
        PartFigures& figures = analysis.parts[outline[item].title];
        figures.convergence = misfits.of(factor);
        figures.panel = std::make_shared<const PlotContent>(panelContent(
            study.problem(), plotFactor(study, model.expression, *outline[outline.drawnAs(item)].part, points, false)));
    }
}

/// Returns the groups that the item holds.
std::vector<Expression> addDimensionless(Analysis& analysis, const Outline& outline, int item) {
    const Problem& problem = analysis.study.problem();
    std::vector<Expression> within;
    for (const int child : outline.childrenOf(item))
        std::ranges::move(addDimensionless(analysis, outline, child), std::back_inserter(within));
    if (item < 0) return within;
    for (Expression& group : dimensionlessGroupsIn(outline[item].part->expression, problem.units())) {
        if (std::ranges::count(within, group) > 0) continue;
        const std::string text = toText(group, problem.symbols(), {Dialect::Readable});
        std::vector<std::string>& all = analysis.dimensionless;
        if (std::ranges::count(all, text) == 0) all.push_back(text);
        analysis.parts[outline[item].title].dimensionless.push_back(
            static_cast<int>(std::ranges::find(all, text) - all.begin()));
        within.push_back(std::move(group));
    }
    return within;
}

}  // namespace

Analysis analysisOf(const Equation& equation, bool thorough, const std::stop_token& stop) {
    Analysis analysis{equation.study(), equation.draftInHand(), thorough};
    const Problem& problem = analysis.study.problem();
    const Model& model = analysis.draft.model;
    analysis.digits = faithfulDigits(model, problem.samples);
    analysis.shown = shownModel(equation, analysis.digits);
    const Outline outline(decompose(model.expression), bareInputNames(problem), {});
    addShares(analysis, outline, outline.tree(), outline.childrenOf(-1));
    addFactors(analysis, outline, stop);
    if (!analysis.thorough) return analysis;
    // A long series can leave only rounding error without being the law, which the verdict knows.
    if (equation.modelIsRecommended() && equation.summary.finding != Finding::Exact)
        for (PartFigures& part : analysis.parts)
            if (part.convergence) part.convergence->exact = false;
    analysis.estimates = estimatesOf(analysis.study, analysis.draft);
    analysis.warnings = unmetSentence(problem, model.expression);
    // An approximation's constants estimate nothing, so it does not matter if they are not determined.
    for (const std::string& sentence :
         problem.knowledge.tolerance ? std::vector<std::string>() : estimateWarnings(model, analysis.estimates))
        analysis.warnings += (analysis.warnings.empty() ? "" : " ") + sentence;
    if (!dimensionlessGroupsIn(model.expression, problem.units()).empty()) addDimensionless(analysis, outline, -1);
    return analysis;
}

std::size_t pointsForPanels(std::size_t panels) {
    constexpr std::size_t inAll = 2400;  // which can be painted several times a second
    return std::clamp<std::size_t>(inAll / std::max<std::size_t>(panels, 1), 100, 500);
}

}  // namespace blockfit
