#include "core/score/constants_of_nature.h"

#include "core/fit/form_fitter.h"

#include <array>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

struct ConstantOfNature {
    std::string_view name;
    double value = 0;
    std::string_view unit;
};

constexpr double speedOfLight = 299792458;
constexpr double planck = 6.62607015e-34;
constexpr double reducedPlanck = planck / (2 * std::numbers::pi);
constexpr double boltzmann = 1.380649e-23;
constexpr double elementaryCharge = 1.602176634e-19;
constexpr double permittivity = 8.854187819e-12;

constexpr std::array constantsOfNature = {
    ConstantOfNature{"the speed of light", speedOfLight, "m/s"},
    ConstantOfNature{"the square of the speed of light", speedOfLight* speedOfLight, "m^2/s^2"},
    ConstantOfNature{"Planck's constant", planck, "J*s"},
    ConstantOfNature{"the reduced Planck constant", reducedPlanck, "J*s"},
    ConstantOfNature{"Boltzmann's constant", boltzmann, "J/K"},
    ConstantOfNature{"the elementary charge", elementaryCharge, "A*s"},
    ConstantOfNature{"Planck's constant over Boltzmann's", planck / boltzmann, "K*s"},
    ConstantOfNature{"the reduced Planck constant over Boltzmann's", reducedPlanck / boltzmann, "K*s"},
    ConstantOfNature{"the permittivity of the vacuum", permittivity, "A*s/(V*m)"},
    ConstantOfNature{"Coulomb's constant", 1 / (4 * std::numbers::pi * permittivity), "V*m/(A*s)"},
    ConstantOfNature{"the gravitational constant", 6.6743e-11, "m^3/(kg*s^2)"},
    ConstantOfNature{"the Stefan-Boltzmann constant", 5.670374419e-8, "W/(m^2*K^4)"},
    ConstantOfNature{"Avogadro's constant", 6.02214076e23, "1/mol"},
    ConstantOfNature{"the mass of the electron", 9.109383714e-31, "kg"}};

/// Each free number of a form, with its standard error as a share of it. Empty if the form is undefined.
std::vector<std::pair<const Number*, double>> relativeErrorsOf(Form& form, const Rows& rows, double evidence) {
    FormFitter& fitter = FormFitter::local();
    fitter.bind(form, rows);
    const double error = fitter.evaluate();
    if (!std::isfinite(error) || !fitter.linearize()) return {};
    fitter.equations().factorize();
    const std::vector<double> covariance = fitter.equations().inverse();
    const std::size_t count = fitter.values().size();
    const double variance =
        error * error * static_cast<double>(rows.count()) / std::max(1.0, evidence - static_cast<double>(count));
    std::vector<std::pair<const Number*, double>> errors;
    errors.reserve(count);
    for (std::size_t p = 0; p < count; ++p)
        errors.emplace_back(fitter.compiled().parameters()[p].number,
                            std::sqrt(variance * covariance[p * count + p]) / std::abs(fitter.values()[p]));
    return errors;
}

bool isExtreme(Number coefficient) {
    constexpr double farFromOne = 1e7;
    const double size = std::abs(coefficient.value);
    return coefficient.free && size > 0 && (size > farFromOne || size < 1 / farFromOne);
}

}  // namespace

bool hasExtremeCoefficient(const Form& form) {
    bool found = false;
    forEachTerm(form, [&](const Term& term) { found = found || isExtreme(term.coefficient); });
    return found;
}

Agreement agreementWithNature(Form form, const Rows& rows, double evidence, const DimensionalConstants& constants) {
    // An extreme coefficient is one of them, or its inverse, at these odds. Else its logarithm lies anywhere in a span.
    constexpr double odds = 0.5;
    constexpr double spanOfLogarithms = 160;
    constexpr double mostNats = 4;
    constexpr double leastError = 1e-4;  // to which the least certain of them is known
    constexpr double mostError = 0.25;
    Agreement all;
    double strongest = 0;
    for (const auto& [number, relativeError] : relativeErrorsOf(form, rows, evidence)) {
        if (!isExtreme(*number) || !constants.fitted.contains(number->value) || !(relativeError < mostError)) continue;
        const double error = std::max(relativeError, leastError);
        Agreement best;
        for (const auto& [name, value, unit] : constantsOfNature) {
            const double power = (std::abs(number->value) > 1) == (value > 1) ? 1 : -1;
            if (!constants.fitted.at(number->value).isSameAs(dimensionOf(unit).value_or(Dimension()) * power)) continue;
            const double apart = (std::abs(std::log(std::abs(number->value))) - std::abs(std::log(value))) / error;
            const double density = std::exp(-apart * apart / 2) / (error * std::sqrt(2 * std::numbers::pi));
            const double nats = std::log1p(odds * density * spanOfLogarithms / (2 * constantsOfNature.size()));
            if (nats > best.nats) best = {name, std::min(nats, mostNats)};
        }
        all.nats += best.nats;
        if (best.nats > strongest) all.name = best.name;
        strongest = std::max(strongest, best.nats);
    }
    return all;
}

}  // namespace blockfit
