#pragma once

#include "core/base/random.h"
#include "core/fit/starts/trials.h"

namespace blockfit {

/// A periodic function in a typed formula, whose phase is a straight line in one input.
class TypedSinusoid {
public:
    /// The sinusoids of a formula, as they are at these values.
    [[nodiscard]] static std::vector<TypedSinusoid> allIn(const ParametricFormula& formula, const Samples& rows,
                                                          std::span<const double> values);

    [[nodiscard]] int input() const { return m_input; }
    /// The parameter that its frequency is a power of, and the one that only shifts it.
    [[nodiscard]] std::optional<std::size_t> frequency() const { return m_frequency; }
    [[nodiscard]] std::optional<std::size_t> shift() const { return m_shift; }

    /// In radians for a unit of the input, with its sign.
    [[nodiscard]] double rateAt(std::span<const double> values) const;
    /// By how much shift() must change for one more turn.
    [[nodiscard]] double turnAt(std::span<const double> values) const;
    /// Where shift() usually starts its one turn: at -π for an angle, and at the first row for a place on the input.
    [[nodiscard]] double firstTurnAt(std::span<const double> values) const;
    [[nodiscard]] std::vector<double> withRate(std::vector<double> values, double rate) const;
    [[nodiscard]] std::vector<double> turned(std::vector<double> values, double turns) const;

private:
    TypedSinusoid(const ParametricFormula& formula, int node, int input, const Samples& rows);
    [[nodiscard]] double phaseAt(std::span<const double> values, double share) const;
    bool findParameters(const ParametricFormula& formula, int node, std::vector<double> values);

    Expression m_phase;           ///< In the inputs and the parameters.
    std::vector<double> m_point;  ///< The inputs of a row.
    int m_input;
    double m_low;
    double m_high;
    std::optional<std::size_t> m_frequency;
    double m_power = 1;
    std::optional<std::size_t> m_shift;
};

/// Starts for the sinusoids of a formula, from periodograms. Least squares has a minimum at every frequency, so no
/// slope leads to the right one.
class SinusoidStarts {
public:
    /// Scans the trials' rows, up to the frequencies that `all` the rows can show. Keeps a reference to the trials.
    SinusoidStarts(const Trials& trials, const Samples& all, const GivenStarts& given);

    [[nodiscard]] bool empty() const { return m_sinusoids.empty(); }
    /// Gives most sinusoids a likely frequency and any phase.
    [[nodiscard]] std::vector<double> drawn(std::vector<double> values, Random& random) const;
    /// For each sinusoid in turn, tries the strongest frequencies of the rows and of what the fit leaves.
    [[nodiscard]] ParameterFit rescanned(ParameterFit best) const;
    /// On a grid, many frequencies fit alike. Takes the slowest.
    [[nodiscard]] ParameterFit withSlowestAliases(ParameterFit best) const;

private:
    struct Scanned {
        TypedSinusoid sinusoid;
        double highest = 0;
        double gridStep = 0;
        std::vector<double> ofTarget;  ///< Its likeliest frequencies.
    };

    const Trials& m_trials;
    std::vector<Scanned> m_sinusoids;
};

/// Nearly regular places have near aliases, and among so many one fits a little better by chance. So a sinusoid that is
/// faster than the rows' mean spacing can show must beat the best slow one, under a prior of 1 over the frequency.
[[nodiscard]] ParameterFit withLikeliestPeriods(const Trials& trials, ParameterFit best);

}  // namespace blockfit
