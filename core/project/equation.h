#pragma once

#include "core/base/input_error.h"
#include "core/project/draft.h"
#include "core/project/study.h"
#include "core/project/validation_record.h"
#include "core/runs/run_settings.h"
#include "core/score/summary.h"
#include "core/search/options.h"

namespace blockfit {

/// A model, with the other shapes that its intervals average over.
struct ModelAverage {
    Model model;
    bool isWeighed = false;  ///< Whether a search has weighed it against others. If not, its shape is taken as right.
    std::vector<Rival> others;

    bool operator==(const ModelAverage&) const = default;
};

/// The work on one formula of a project: that of a target, or of a state's rate. Copying one does not copy its rows.
struct Equation {
    std::shared_ptr<const Problem> problem;  ///< Never null.
    std::string source;                      ///< Where the rows came from, for the user: a file's name, "clipboard".
    /// The typed expression; empty for a table. Its ranges are those of the problem's inputs.
    std::string formula;
    SearchOptions options;                  ///< Of the last search.
    Summary summary;                        ///< Its front is empty until a search has run.
    std::optional<Draft> draft;             ///< The model that the user selected or edited, with its locks.
    std::vector<Model> ownModels;           ///< The user's own formulas and edits, shown beside the front.
    std::shared_ptr<const RowSplit> split;  ///< What the errors were measured on. Set by startEquation().
    std::optional<Validation> validation;   ///< Of the search, if the user asked for one.
    /// Whether the rows are a state's rates, estimated from a log. They serve plots and steering, but they are no
    /// measurements: only integrating the whole system can rank its models, or tell their prediction error.
    bool hasEstimatedRates = false;
    Command command;  ///< Whose runs the rows are, if any. Only searchedByCommand() runs it.

    [[nodiscard]] bool hasModel() const { return draft || !summary.front.empty(); }
    /// What is exported and predicts: the draft, or else the recommended model. Throws InputError if there is neither.
    [[nodiscard]] const Model& model() const;
    [[nodiscard]] Draft draftInHand() const { return draft.value_or(Draft{model()}); }
    /// model(), with the search's posterior if it is the recommended one.
    [[nodiscard]] ModelAverage average() const;
    /// The front, then the user's own, then the rivals that are on neither list.
    [[nodiscard]] std::vector<Model> models() const;
    /// The rows as model() was fitted to them.
    [[nodiscard]] Study study() const { return {problem, split, hasModel() ? model() : Model()}; }
    /// withKnowledge() of its problem, which stays the same object if nothing changes.
    void setKnowledge(Knowledge knowledge);

    /// Measures every model's errors afresh, on all the rows.
    void remeasure();
    /// Whether model() is the one that the summary's finding and noise estimate speak of.
    [[nodiscard]] bool modelIsRecommended() const {
        return !summary.front.empty() && model().expression == summary.best().expression;
    }
    /// Whether the recommended model's error tests the search too, and that of model() was not measured so.
    [[nodiscard]] bool errorIsOnAnotherBasis() const;
};

/// An equation with its rows split, and no model yet.
[[nodiscard]] Equation startEquation(std::shared_ptr<const Problem> problem, std::string source,
                                     const SearchOptions& options, std::string formula = {});

/// A problem with what the user knows of it. Throws InputError for what does not suit it.
[[nodiscard]] Problem withKnowledge(Problem problem, Knowledge knowledge);

}  // namespace blockfit
