#pragma once

#include "core/engines/engine.h"
#include "core/engines/rows/workspace.h"
#include "core/engines/target_transform.h"
#include "core/score/archive.h"
#include "core/search/options.h"
#include "core/search/scheduler.h"

namespace blockfit {

class Run;

/// How many rows are enough to search on, as long as they have no noise.
[[nodiscard]] std::size_t subsampleRows(std::size_t variables);

/// The first of an archive's rows, with the banks of parts that block building scans.
struct Subsample {
    Samples samples;
    Rows rows;
    std::shared_ptr<const Banks> banks;
};

/// What the strategies of one search share: of a whole problem, or of one factor's slice.
struct SearchState {
    SearchState(Archive& itsArchive, const SearchOptions& itsOptions, Budget& itsBudget, Run* itsRun = nullptr);

    Archive& archive;
    const SearchOptions& options;
    Budget& budget;
    Run* run;       ///< Null in the search of a factor.
    bool computed;  ///< See looksComputed().
    /// Shows an engine's progress, from the engine's thread.
    std::function<void(const Proposal&, const Source& engine)> onImprovement;

    // The main island keeps these up, once it has started.
    std::optional<Subsample> fewRows;
    std::optional<Subsample> manyRows;  ///< Once noise calls for them.
    std::vector<Form> closeForms;       ///< The accurate end of its front, the closest last.
    double lowestError = 1;
    double stepCost = 0;  ///< The evaluations of its last step.

    std::vector<Form> migrants;  ///< For the main island to build on at its next turn.
    /// The latest transforms under which the target looks simpler, the newest last.
    std::vector<TransformedFit> transformedFits;
    bool isDecomposed = false;  ///< Whether BiCT has found blocks or factors.
    bool hasOfferedLaws = false;

    /// Has the archive rank the forms, and the main island build on them.
    void offer(std::vector<Offer> offers);
    /// An exact formula does not wait for the turn of polishing, since the search may end on it.
    void polishIfExact();
    /// Has the main island build on the archive's best formula, unless that is too long to lead to a law.
    void shareBest();
    void addTransformedFit(TransformedFit fit);
    /// The archive's present weights, on a subsample.
    [[nodiscard]] std::vector<double> noiseWeights(const Subsample& subsample) const;
    /// Whether the error is so large that a subsample would hide the differences between the leading forms.
    [[nodiscard]] bool hasLargeError() const;
    /// Whether the best formula leaves enough for a curve or a surface that only describes the rows to compete.
    [[nodiscard]] bool mayBeEmpirical() const;
    [[nodiscard]] Regime regime() const;
};

}  // namespace blockfit
