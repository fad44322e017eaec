#include "core/problem/error_families.h"

#include "core/formula/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace blockfit {
namespace {

void poissonDeviances(const double* seen, std::span<const double> means, double* out) {
    for (std::size_t i = 0; i < means.size(); ++i) {
        const double excess = means[i] / seen[i] - 1;
        out[i] = !(means[i] >= 0) ? HUGE_VAL
                 : seen[i] == 0
                     ? 2 * means[i]
                     : 2 * seen[i] * (excess - (excess > -0.5 ? std::log1p(excess) : std::log(means[i] / seen[i])));
    }
}

void bernoulliDeviances(const double* seen, std::span<const double> chances, double* out) {
    for (std::size_t i = 0; i < chances.size(); ++i)
        out[i] = chances[i] >= 0 && chances[i] <= 1 ? (seen[i] == 1 ? chances[i] : 1 - chances[i]) : 0;
    kernels().unary[static_cast<std::size_t>(Op::Log)](out, out, chances.size());
    kernels().scale(out, -2, out, chances.size());
}

constexpr std::array tableOfFamilies{
    ErrorFamily{.kind = NoiseKind::Gaussian, .stated = ErrorKind::Absolute, .key = "gaussian"},
    ErrorFamily{.kind = NoiseKind::Logarithmic,
                .stated = ErrorKind::Logarithmic,
                .key = "logarithmic",
                .word = "logarithmic",
                .title = "Logarithmic: alike in the logarithm",
                .method = "maximum likelihood, with log-normal errors",
                .suits = [](double target) { return target > 0; },
                .need = "Logarithmic errors need a target above 0",
                .outOfRange = "is not above 0"},
    ErrorFamily{.kind = NoiseKind::Counts,
                .stated = ErrorKind::Counts,
                .key = "counts",
                .word = "counts",
                .title = "Counts",
                .method = "maximum likelihood for Poisson counts",
                .meaning = "the mean of Poisson counts",
                .suits = [](double target) { return target >= 0 && target == std::floor(target); },
                .need = "Counts must be whole and not negative",
                .outOfRange = "is not above 0",
                .variance = [](double mean) { return mean; },
                .deviances = poissonDeviances,
                .link = ErrorFamily::Link::Log,
                .dispersion = ErrorFamily::Dispersion::AtLeastOne},
    ErrorFamily{
        .kind = NoiseKind::YesOrNo,
        .stated = ErrorKind::YesOrNo,
        .key = "yes_or_no",
        .word = "yes-or-no",
        .title = "Yes or no: the target is 0 or 1",
        .method = "maximum likelihood for yes-or-no outcomes",
        .meaning = "the chance that '{}' is 1",
        .suits = [](double target) { return target == 0 || target == 1; },
        .need = "A yes-or-no target must be 0 or 1",
        .outOfRange = "is no chance between 0 and 1",
        // A chance that has rounded to 1 stands for any within rounding of it.
        .variance = [](double chance) { return chance * std::max(1 - chance, std::numeric_limits<double>::epsilon()); },
        .deviances = bernoulliDeviances,
        .link = ErrorFamily::Link::Logit,
        .dispersion = ErrorFamily::Dispersion::One},
};

/// The Gaussian family is stated in several ways, which come first.
std::vector<std::string_view> withOtherFamilies(std::vector<std::string_view> texts,
                                                std::string_view ErrorFamily::*text) {
    for (const ErrorFamily& family : errorFamilies().subspan(1)) texts.push_back(family.*text);
    return texts;
}

}  // namespace

std::span<const ErrorFamily> errorFamilies() {
    return tableOfFamilies;
}

const ErrorFamily& familyOf(NoiseKind kind) {
    return tableOfFamilies[static_cast<std::size_t>(kind)];
}

const ErrorFamily& familyOf(ErrorKind stated) {
    const auto* found = std::ranges::find(tableOfFamilies, stated, &ErrorFamily::stated);
    return found != tableOfFamilies.end() ? *found : tableOfFamilies.front();
}

const std::vector<std::string_view>& errorKindWords() {
    static const auto words = withOtherFamilies({"guess", "absolute", "relative"}, &ErrorFamily::word);
    return words;
}

const std::vector<std::string_view>& errorKindTitles() {
    static const auto titles = withOtherFamilies(
        {"Judge from the rows", "Absolute: alike on every row", "Relative to the value"}, &ErrorFamily::title);
    return titles;
}

const std::vector<std::string_view>& noiseKindWords() {
    static const auto words = withOtherFamilies({tableOfFamilies.front().key}, &ErrorFamily::key);
    return words;
}

}  // namespace blockfit
