#pragma once

#include "core/runs/runner.h"
#include "core/score/summary.h"

namespace blockfit {

/// What a search says of its formula that fresh runs could confirm.
enum class Claim { None, Exact, ToLastDigit, WithinNoise, WithinTolerance };

[[nodiscard]] Claim claimOf(const Summary& summary, const Samples& rows);

/// Whether a formula misses no row by more than a unit in the last digit that was printed, as by %g or %f. Values with
/// under four digits of their spread show too little for that.
[[nodiscard]] bool meetsLastDigit(const Expression& formula, const Samples& rows);

/// How a formula did on runs that were made after it was fixed.
struct FreshCheck {
    Claim claim = Claim::None;
    std::size_t runs = 0;   ///< That gave a value.
    double worstError = 0;  ///< Of the kind of the model's tolerance, if it has one.
    bool isRelative = false;
    bool holds = false;
};

/// `searched` are the rows that the model was fitted to.
[[nodiscard]] FreshCheck checkedOn(std::span<const SimulatorRun> fresh, const Model& model, Claim claim,
                                   const Samples& searched);

/// The model with its worst error raised to that on any of the runs. It has a tolerance.
[[nodiscard]] Model withWorstOn(std::span<const SimulatorRun> runs, Model model);

/// The lack-of-fit test: whether replicates differ by clearly less than the noise that the model takes there to be.
[[nodiscard]] bool lacksFit(const Model& model, std::span<const Replicate> replicates);

/// For the user. `claim` is what is said of the formula, checked or not.
[[nodiscard]] std::string checkSentence(const std::optional<FreshCheck>& check, Claim claim);

}  // namespace blockfit
