#pragma once

#include "core/score/refitter.h"
#include "core/score/residuals.h"

#include <map>
#include <unordered_set>

namespace blockfit {

/// Whether a formula is exact on every row, and too short to be a shorter one in disguise.
[[nodiscard]] bool isPlainAndExact(const Ranked& model);

/// The best formula of each size that any source has offered, refitted on the real rows and ranked by the objective.
class Archive {
public:
    /// It starts with the best constant, and keeps a reference to the objective.
    Archive(const Objective& objective, RowContext context, FunctionSet functions);
    Archive(const Archive&) = delete;
    Archive& operator=(const Archive&) = delete;

    /// Refits, ranks and records each, but for forms that were offered before. Returns the ranked forms of those that
    /// changed the recommendation.
    std::vector<Form> consider(std::vector<Offer> offers, Budget& budget);
    /// The same for a search that steers by the objective: none is skipped, and it returns the one that ranks best.
    std::optional<Ranked> considerEach(std::vector<Offer> offers, Budget& budget);
    /// Adds the linear fit, which then stays on the front as a baseline unless an exact formula turns up.
    void considerPlane(Budget& budget);
    /// Records a formula as the caller has ranked it, if it passes the gate.
    void admit(Ranked model);
    /// For ranking an offer without recording it. Valid until the archive changes.
    [[nodiscard]] Refitter refitter() const;

    /// Prunes, rounds and rewrites the recommended formula, unless that is done. Returns whether it changed.
    bool polishBest(Budget& budget);
    /// The same, more lightly, for the rest of the front.
    void polishFront(Budget& budget);
    /// Takes the fits of the likeliest shapes to their ends, so that two writings of one are seen to be the same.
    void convergeContenders(Budget& budget);

    [[nodiscard]] const Ranked& best() const { return m_bySize.at(m_bestSize); }
    /// Whether the best formula is exact on every row, and not just by a constant for each level of an input.
    [[nodiscard]] bool solved() const {
        return best().noise.exactOnEveryRow() && !best().saturatedInput && best().unmet == 0;
    }

    /// The formula that would rank best but for the constraints, if one that breaks them has been met.
    [[nodiscard]] const std::optional<Ranked>& bestRefused() const { return m_refused; }
    /// Shortest first, each with smaller residuals than the one before. It includes best(), and the linear fit.
    [[nodiscard]] std::vector<const Ranked*> front() const;
    /// The best formula of each shape that is likely enough to count in the posterior, from best() on.
    [[nodiscard]] std::vector<const Ranked*> contenders() const;
    /// With a tolerance: the worst error that a formula of this size must beat to reach the front or to be recommended.
    [[nodiscard]] double errorToBeat(int size) const;
    /// Counts the changes to the front.
    [[nodiscard]] std::uint64_t revision() const { return m_revision; }

    /// The rows, weighted for the noise that the best formula leaves.
    [[nodiscard]] const Rows& rows() const { return m_rows; }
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
    [[nodiscard]] std::vector<Ranked> allRanked(std::vector<Offer> offers, Budget& budget) const;
    [[nodiscard]] std::vector<Offer> withOneOfEachLookalike(const Ranked& model) const;
    /// Returns whether it is the new best.
    bool record(Ranked model);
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
