#pragma once

#include "core/formula/expression.h"
#include "core/laws/quantity_kind.h"
#include "core/units/conversion.h"

#include <algorithm>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace blockfit {

struct LawParameter {
    /// What kind of number it is, which says where to start it from, and which sign it must have.
    enum class Role {
        Linear,
        Amount,
        Rate,
        Slope,
        Scale,
        Barrier,
        Place,
        Onset,
        Limit,
        Delay,
        Width,
        Power,
        Exponent,
        Number,
        Share,
        Frequency,
        Phase
    };

    std::string name;
    Role role = Role::Linear;
    std::string meaning;

    [[nodiscard]] bool isLinear() const { return role == Role::Linear || role == Role::Amount; }
    /// Whether a value keeps the meaning, as a negative half-life would not.
    [[nodiscard]] bool allows(double value) const;
};

/// A curve of one input that textbooks have a name for.
struct Law {
    enum class Standing {
        Usual,
        Common,
        Rare,
        Reparametrized  ///< Another law in other parameters. It can be fitted, and is not searched for.
    };
    /// What its name says of the curve over the rows.
    enum class Course { Any, Rises, Falls, Turns };
    /// How usual it is in tables of one kind.
    struct Use {
        QuantityKind input;
        QuantityKind target;  ///< Unknown stands for any.
        Standing standing = Standing::Rare;
    };

    std::string name;  ///< Empty for a curve whose names do not apply.
    std::string field;
    Standing standing = Standing::Rare;  ///< Where the header says nothing.
    Expression formula;                  ///< Variable 0 is the input, and variable 1 + k is parameter k.
    std::vector<LawParameter> parameters;
    bool absoluteInput = false;  ///< Whether it means something only in kelvins, or in radians.
    Course course = Course::Any;
    std::vector<Use> uses;
    bool isOfAnyInput = true;  ///< Otherwise its name and meanings claim a field, and hold only for its uses.
    std::size_t index = 0;     ///< Its place in its catalogue. A sum of peaks has the peak's.
    /// Of a sum of peaks, its share among all sums of that peak; of a trend with a cycle, among all those. Else 0.
    double shareOfSums = 0;

    /// The first that covers such a table, or null.
    [[nodiscard]] const Use* useFor(QuantityKind input, QuantityKind target) const;
    [[nodiscard]] bool has(LawParameter::Role role) const {
        return std::ranges::count(parameters, role, &LawParameter::role) > 0;
    }
    /// Whether any number of its copies may be summed.
    [[nodiscard]] bool isPeak() const { return field == "peaks"; }

    [[nodiscard]] bool isCycle() const { return field == "cycles"; }

    /// With named, fitted constants. A name that is among `taken` gets an underscore.
    [[nodiscard]] Expression at(std::span<const double> values, const Expression& input,
                                std::span<const std::string> taken = {}) const;
    /// As it can be typed, in an input with this symbol.
    [[nodiscard]] std::string textIn(const std::string& symbol, std::span<const std::string> taken = {},
                                     const Conversion& ofInput = {}, const Conversion& ofTarget = {}) const;
    /// Whether a formula is one that at() gives, of an input or of its distance from an origin, with values that keep
    /// their meanings. Its parameters may be fixed, or by group. Temperatures and angles may be converted.
    [[nodiscard]] bool isWrittenAs(const Expression& written) const;
    /// The same whatever the values.
    [[nodiscard]] bool isSpelledAs(const Expression& written) const;
    /// By its name in such a formula; null if it has none of that name.
    [[nodiscard]] const LawParameter* parameterCalled(std::string_view nameInFormula) const;
};

/// With its named parameters called c1, c2 and so on, which claims nothing. One among `taken` gets an underscore.
[[nodiscard]] Expression withNeutralNames(const Expression& formula, std::span<const std::string> taken = {});

/// Reads laws in the format of catalogue.txt. Throws an InputError that names the line.
[[nodiscard]] std::vector<Law> parseLaws(std::string_view text);

/// The text of a file of laws, once it has been read as that. Throws InputError.
[[nodiscard]] std::string readLaws(const std::filesystem::path& file);

/// How many baselines sumOfPeaks() has, and how many trends a catalogue offers to cycleOn().
constexpr std::size_t baselinesOfPeaks = 3;
constexpr std::size_t trendsOfCycles = 5;

/// A polynomial of so many terms, from none to a straight line, and then so many copies of a peak.
[[nodiscard]] Law sumOfPeaks(const Law& peak, std::size_t peaks, std::size_t baselineTerms);

/// A trend plus a Fourier series of so many harmonics. The trend's parameters come first, then the period, and then an
/// amplitude and a phase for each harmonic.
[[nodiscard]] Law cycleOn(const Law& trend, std::size_t harmonics);

}  // namespace blockfit
