#pragma once

#include "core/base/phrases.h"
#include "core/problem/value_text.h"
#include "core/problem/variable_names.h"
#include "core/score/summary.h"

// A search's outcome in words, the same wherever it is shown. Each sentence is empty if there is nothing to say.

namespace blockfit {

/// "cross-validated RMSE", "held-out RMSE", "leave-one-out RMSE", or else "RMSE on all rows".
[[nodiscard]] const char* errorName(ErrorBasis basis);
/// The error that Model::leading() gives, and the rows that it was measured on. With the problem, it tells whether
/// that is the error of a forecast. Of a model that was checked against a tolerance, it is the worst error.
[[nodiscard]] std::string errorSentence(const Model& model, const Problem* problem = nullptr);
[[nodiscard]] std::string findingSentence(Finding finding, bool ofSystem = false);
[[nodiscard]] std::string stopSentence(StopReason reason);
/// Names the outliers by line. It passes over the rows.
[[nodiscard]] std::string outlierSentence(const Model& model, const Problem& problem);
/// `isNoise` says that what the formula leaves was shown to be noise.
[[nodiscard]] std::string noiseSentence(const NoiseEstimate& noise, const Problem& problem, bool isNoise);
/// Names the inputs that `expression` does not use.
[[nodiscard]] std::string idleSentence(const Expression& expression, const Problem& problem);

/// What each input of dates is counted from, and the periods of the formula's sinusoids in it.
[[nodiscard]] std::vector<std::string> timeSentences(const Expression& expression, const Problem& problem);

/// What Problem::lineOf() counts: "line" or "row".
[[nodiscard]] const char* rowNoun(const Problem& problem);
/// "208.6 ± 5.8": the value to the second digit of its standard error.
[[nodiscard]] std::string estimateText(double value, double standardError);
/// R², with as many decimals as tell it from 1, up to ten.
[[nodiscard]] std::string r2Text(double r2);

}  // namespace blockfit
