#pragma once

#include <span>
#include <string_view>
#include <vector>

// The kinds of error. To add a likelihood, give it a last value in both enums and a row in errorFamilies().

namespace blockfit {

/// How the user says that the measurements scatter about the truth.
enum class ErrorKind {
    Guess,  ///< Absolute, relative or between; or counts or yes-or-no, if the target's values allow and suggest it.
    Absolute,
    Relative,
    Logarithmic,
    Counts,
    YesOrNo
};

/// The distribution that a model was fitted under.
enum class NoiseKind {
    Gaussian,
    Logarithmic,  ///< Gaussian in the logarithm, with the deviation `relative`.
    Counts,       ///< Poisson's, times `absolute` if they scatter more.
    YesOrNo       ///< The target is 0 or 1, and the formula is the chance of 1.
};

/// As in a generalised linear model. Fits, ranking, intervals, options, exports and projects all read these.
struct ErrorFamily {
    enum class Link { Identity, Log, Logit };
    /// The factor on the variance function, as in quasi-likelihood.
    enum class Dispersion { One, AtLeastOne, Free };

    NoiseKind kind;
    ErrorKind stated;
    std::string_view key;   ///< In JSON and projects.
    std::string_view word;  ///< The value of the option.
    std::string_view title;
    std::string_view method;   ///< For a methods paragraph.
    std::string_view meaning;  ///< What the formula is; {} stands for the target.

    bool (*suits)(double target) = nullptr;
    std::string_view need;        ///< Says what suits.
    std::string_view outOfRange;  ///< Says what a mean must not be.

    // The rest is for a family whose variance follows from its mean. The Gaussian ones have a scale of their own.
    double (*variance)(double mean) = nullptr;
    /// The unit deviance of each row. Infinite where the mean is out of range.
    void (*deviances)(const double* seen, std::span<const double> means, double* out) = nullptr;
    Link link = Link::Identity;
    Dispersion dispersion = Dispersion::Free;
};

/// In the order of NoiseKind.
[[nodiscard]] std::span<const ErrorFamily> errorFamilies();
[[nodiscard]] const ErrorFamily& familyOf(NoiseKind kind);
[[nodiscard]] const ErrorFamily& familyOf(ErrorKind stated);

/// In the order of their enums.
[[nodiscard]] const std::vector<std::string_view>& errorKindWords();
[[nodiscard]] const std::vector<std::string_view>& errorKindTitles();
[[nodiscard]] const std::vector<std::string_view>& noiseKindWords();

}  // namespace blockfit
