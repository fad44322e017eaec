#pragma once

#include "core/fit/form_fitter.h"
#include "core/score/gate.h"
#include "core/score/residuals.h"

#include <map>
#include <unordered_set>

namespace blockfit {

/// A formula that a source puts forward.
struct Offer {
    Form form;
    std::string source;
};

[[nodiscard]] std::vector<Offer> offersOf(std::vector<Form> forms, const std::string& source);

/// Whether a formula is exact on every row, and too short to be a roundabout spelling of a shorter one.
[[nodiscard]] bool isPlainAndExact(const Ranked& model);

/// The record of every source's proposals. It refits each on the real rows, has the objective weigh it, and keeps the
/// best of each size.
class Archive {
public:
    /// It starts with the best constant, and keeps a reference to the objective.
    Archive(const Objective& objective, RowContext context, FunctionSet functions);
    Archive(const Archive&) = delete;
    Archive& operator=(const Archive&) = delete;

    /// Returns the ranked forms of those that changed the recommendation.
    std::vector<Form> consider(std::vector<Offer> offers, Budget& budget);
    /// The same for a search that steers by the objective: returns the one of them that ranks best, if any can rank.
    std::optional<Ranked> considerEach(std::vector<Offer> offers, Budget& budget);
    /// Offers forms again as they fit most of the rows, with no heed to the rest. Many outliers pull a plain fit so far
    /// that they no longer stand out.
    void considerRobustly(std::span<const Offer> offers, Budget& budget);
    /// Adds the linear fit, which then stays on the front as a yardstick unless an exact formula turns up.
    void considerPlane(Budget& budget);
    /// For formulas that a form cannot hold: with named or tied parameters, groups or thresholds. Refits each as it is
    /// spelled, less any unnamed number that it can spare, and returns the one that ranks best, if any can rank.
    std::optional<Ranked> considerSpelled(std::span<const Expression> formulas, const std::string& source,
                                          Budget& budget);

    /// One such formula, refitted under its own noise and ranked, but neither shortened nor entered.
    [[nodiscard]] Ranked refittedAsSpelled(const Expression& formula, const std::string& source, Budget& budget) const;

    /// Lets a formula compete exactly as it is.
    void considerAsIs(const Expression& expression, std::string source);
    /// The same for one that the caller has ranked.
    void considerAsRanked(Ranked model) {
        if (m_gate.admits(model.expression)) admit(std::move(model));
    }

    /// Prunes, snaps and respells the recommended formula, unless that is done. Returns whether it changed.
    bool polishBest(Budget& budget);
    /// The same, more lightly, for the rest of the front.
    void polishFront(Budget& budget);

    [[nodiscard]] const Ranked& best() const { return m_bySize.at(m_bestSize); }
    /// Whether the best formula is exact on every row, and not just by a constant for each level of an input.
    [[nodiscard]] bool solved() const {
        return best().noise.exactOnEveryRow() && !best().saturatedInput && best().unmet == 0;
    }

    /// The formula that would rank best but for the constraints, if one that breaks them has been met.
    [[nodiscard]] const std::optional<Ranked>& bestRefused() const { return m_refused; }
    /// Shortest first, each with briefer residuals than the one before. It includes best(), and the yardstick.
    [[nodiscard]] std::vector<const Ranked*> front() const;
    /// Other shapes that rank nearly as well as best(), the nearest first.
    [[nodiscard]] std::vector<const Ranked*> contenders() const;
    /// Counts the changes to the front.
    [[nodiscard]] std::uint64_t revision() const { return m_revision; }

    /// The rows, weighted for the noise that the best formula leaves.
    [[nodiscard]] const Rows& rows() const { return m_rows; }
    /// The same for another formula.
    [[nodiscard]] Rows weightedFor(const Ranked& model) const;
    /// The first `count` of them, weighted so that the largest values do not decide everything.
    [[nodiscard]] Rows firstRowsBalanced(std::size_t count) const;
    /// The rows with the weights that they came with. Like rows(), they have the shifted inputs of Origins.
    [[nodiscard]] const Samples& training() const { return m_objective.samples(); }
    /// The best formula's RMS residual on rows(): 1 is no better than a constant.
    [[nodiscard]] double error() const { return m_error; }
    /// Of the best formula.
    [[nodiscard]] const Residuals& residuals() const;
    /// Whether those show no pattern, on rows enough to look for one.
    [[nodiscard]] bool leavesNoise() const { return m_rows.count() >= handfulOfRows && !residuals().havePattern(); }
    [[nodiscard]] const RowContext& context() const { return m_context; }
    [[nodiscard]] const Objective& objective() const { return m_objective; }

private:
    [[nodiscard]] Ranked refitted(Offer offer, Budget& budget, bool trustsItsNoise = false) const;
    [[nodiscard]] std::vector<Ranked> allRefitted(std::vector<Offer> offers, Budget& budget) const;
    [[nodiscard]] Ranked ranked(Form form, std::string source) const;
    [[nodiscard]] Ranked polishedFrom(const Ranked& model, bool thoroughly, Budget& budget) const;
    [[nodiscard]] Ranked withChanceNumbersFreed(Ranked model, Budget& budget) const;
    [[nodiscard]] std::vector<Offer> withOneOfEachLookalike(const Ranked& model) const;
    [[nodiscard]] Ranked withSpareNumbersFixed(Ranked model, Budget& budget) const;
    bool admit(Ranked model);
    void noteContender(const Ranked& model);

    const Objective& m_objective;
    RowContext m_context;
    Rows m_rows;
    Gate m_gate;
    std::map<int, Ranked> m_bySize;
    std::optional<Ranked> m_plane;
    std::optional<Ranked> m_refused;
    std::map<std::uint64_t, Ranked> m_contenders;  ///< By shapeHash.
    int m_bestSize = -1;
    double m_error = 1;
    std::uint64_t m_revision = 0;
    std::unordered_set<std::uint64_t> m_offered;  ///< By startHash.
    mutable std::optional<Residuals> m_residuals;
};

}  // namespace blockfit
