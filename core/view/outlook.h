#pragma once

#include "core/project/equation.h"
#include "core/search/factor_misfit.h"

// The few words that stand beside a formula and its tree. The reasons for them are outcomeSentences().

namespace blockfit {

enum class Tone { Neutral, Good, Doubtful, Bad };

struct ShortVerdict {
    Tone tone = Tone::Neutral;
    std::string words;  ///< "Exact", "No relation found".
    std::string aside;  ///< The law, the shape's probability and the outliers, if there are any.
};

/// On the model in hand, once no search is running. With a tolerance it is on the `worst` error, if that is known.
[[nodiscard]] ShortVerdict shortVerdictOn(const Equation& equation, const std::optional<WorstError>& worst);

/// "searching", "settled", "exact", "pattern left".
[[nodiscard]] const char* stateWords(FactorState state);
[[nodiscard]] const char* stateSentence(FactorState state);

struct FactorStanding {
    std::string inputs;
    FactorState state = FactorState::Waiting;
    Convergence convergence;
};

/// How many factors have settled and which are open, first those that leave most of the error.
[[nodiscard]] std::string convergenceSentence(std::vector<FactorStanding> factors, bool searching);
/// On FactorMisfits::missedInputs(), by name. Empty if there are none.
[[nodiscard]] std::string missedInputsSentence(std::vector<std::string> names);
/// Whether a running search is still gaining. Empty before it has a formula.
[[nodiscard]] std::string outlookSentence(const Summary& running);

}  // namespace blockfit
