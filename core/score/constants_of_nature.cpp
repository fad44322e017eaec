#include "core/score/constants_of_nature.h"

#include "core/score/prior.h"

#include <array>
#include <cmath>
#include <numbers>

namespace blockfit {
namespace {

struct ConstantOfNature {
    std::string_view name;
    double value = 0;
};

constexpr double speedOfLight = 299792458;
constexpr double planck = 6.62607015e-34;
constexpr double reducedPlanck = planck / (2 * std::numbers::pi);
constexpr double boltzmann = 1.380649e-23;
constexpr double elementaryCharge = 1.602176634e-19;
constexpr double permittivity = 8.854187819e-12;

constexpr std::array constantsOfNature = {
    ConstantOfNature{"the speed of light", speedOfLight},
    ConstantOfNature{"the square of the speed of light", speedOfLight* speedOfLight},
    ConstantOfNature{"Planck's constant", planck},
    ConstantOfNature{"the reduced Planck constant", reducedPlanck},
    ConstantOfNature{"Boltzmann's constant", boltzmann},
    ConstantOfNature{"the elementary charge", elementaryCharge},
    ConstantOfNature{"the elementary charge over Boltzmann's constant", elementaryCharge / boltzmann},
    ConstantOfNature{"Planck's constant over Boltzmann's", planck / boltzmann},
    ConstantOfNature{"the reduced Planck constant over Boltzmann's", reducedPlanck / boltzmann},
    ConstantOfNature{"the permittivity of the vacuum", permittivity},
    ConstantOfNature{"Coulomb's constant", 1 / (4 * std::numbers::pi * permittivity)},
    ConstantOfNature{"the gravitational constant", 6.6743e-11},
    ConstantOfNature{"the Stefan-Boltzmann constant", 5.670374419e-8},
    ConstantOfNature{"Avogadro's constant", 6.02214076e23},
    ConstantOfNature{"the mass of the electron", 9.109383714e-31}};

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

Agreement agreementWithNature(Form form, const Rows& rows, double evidence) {
    // An extreme coefficient is one of them, or its inverse, at these odds. Else its logarithm lies anywhere in a span.
    constexpr double odds = 0.5;
    constexpr double spanOfLogarithms = 160;
    constexpr double mostNats = 4;
    constexpr double leastError = 1e-4;  // to which the least certain of them is known
    constexpr double mostError = 0.25;
    Agreement all;
    double strongest = 0;
    for (const auto& [number, relativeError] : relativeErrorsOf(form, rows, evidence)) {
        if (!isExtreme(*number) || !(relativeError < mostError)) continue;
        const double error = std::max(relativeError, leastError);
        Agreement best;
        for (const auto& [name, value] : constantsOfNature) {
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
