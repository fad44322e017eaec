#pragma once

#include "core/score/archive.h"

#include "core/engines/law_starts.h"
#include <functional>

namespace blockfit {

/// Offers the catalogue's laws to an archive: as the whole formula, as one of its factors, as sums of peaks, and under
/// a cycle.
class LawSearch {
public:
    enum class Tier {
        Likely,  ///< All that the header makes likely.
        Others   ///< Of the rest, those that fit tolerably.
    };

    /// `symbols` are those of the inputs, which no parameter may share.
    LawSearch(Archive& archive, FunctionSet functions, std::vector<std::string> symbols, Budget& budget);

    /// The laws of that tier in one variable of the archive, each as it fits the rows best, the most promising first.
    /// One has its names only if they apply.
    [[nodiscard]] std::vector<Expression> started(int variable, Tier tier) const;

    /// Returns the same as forms, for other searches to build on.
    std::vector<Offer> offerAsWhole(int variable, Tier tier);
    void offerPeaks(int variable);
    void offerCycles(int variable);
    /// In place of all that the best formula has in one input alone, where that is a factor or a block of it.
    void offerAsParts();

    /// Respells the best formula: as a law, if it is one, and with its kinks by name.
    void nameBest();

private:
    [[nodiscard]] Samples rowsOf(int variable) const;
    [[nodiscard]] Expression inputOf(int variable) const;
    /// The input that a variable is, or is the shifted input of.
    [[nodiscard]] int columnOf(int variable) const;
    [[nodiscard]] bool earnsItsName(const LawFit& fit, int variable) const;
    [[nodiscard]] std::vector<LawFit> fitsTo(int variable, const Samples& rows,
                                             const std::function<bool(const Law&)>& wanted) const;

    Archive& m_archive;
    const Catalogue& m_laws;
    const LawPrior& m_prior;
    FunctionSet m_functions;
    std::vector<std::string> m_symbols;
    Budget& m_budget;
};

}  // namespace blockfit
