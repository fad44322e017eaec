#pragma once

#include "core/problem/unit_system.h"
#include "core/search/run.h"

namespace blockfit {

/// Searches a problem in each of otherUnitSystems(), before the search in the user's own units. That one then ranks
/// their formulas beside its own, by description length, at the cost that they have where they are plainest. So a
/// conversion is free, and is kept only where it makes the law shorter. With no such system, all this does nothing.
class ConvertedSearches {
public:
    /// Runs them, each on its part of the limits, of which `keptBack` is a share that no search may use. It keeps
    /// references to the problem, the split and the handler.
    ConvertedSearches(const Problem& problem, const RowSplit& split, const SearchOptions& options, double keptBack,
                      const std::stop_token& stop, const ProgressHandler& onProgress);

    /// With the search in the user's units.
    [[nodiscard]] std::size_t searches() const { return m_searches.size() + 1; }
    /// The limits that are left for that one.
    [[nodiscard]] const SearchOptions& optionsLeft() const { return m_left; }
    /// Its handler, which goes on showing the best formula so far until it has a closer one.
    [[nodiscard]] ProgressHandler progressHandler() const;
    /// The most work that it took one of them to come upon its best formula.
    [[nodiscard]] std::uint64_t evaluationsToBest() const { return m_evaluationsToBest; }

    /// Puts their formulas to the archive of that search. The best also go multiplied out, which may be plainer.
    void offerTo(Run& run) const;
    /// Adds their work to its summary, and what only they know of their own formulas.
    void complete(Summary& summary) const;

private:
    struct Search {
        UnitSystem system;
        Summary summary;            ///< With its models in the user's units.
        std::vector<double> costs;  ///< Of each model of its front.
    };

    void search(UnitSystem system, const SearchOptions& options, const std::stop_token& stop);
    [[nodiscard]] Model inOwnUnits(Model model, const UnitSystem& system) const;
    void show(Progress progress) const;

    const Problem& m_problem;
    const RowSplit& m_split;
    const ProgressHandler& m_onProgress;
    Samples m_fewRows;
    SearchOptions m_left;
    std::vector<Search> m_searches;
    double m_seconds = 0;
    std::uint64_t m_evaluations = 0;
    std::uint64_t m_evaluationsToBest = 0;
    std::uint64_t m_enough = 0;  ///< Evaluations for any further search, once one has ended by itself.
};

/// Enters a formula that has conversions in it as it stands, at the cost that it has without them. False if it has
/// none.
bool considerWithConversions(Run& run, const Model& model);

}  // namespace blockfit
