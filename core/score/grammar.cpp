#include "core/score/grammar.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <numbers>
#include <numeric>
#include <utility>

namespace blockfit {
namespace {

/// What a sum stands in. The whole formula differs by the number of inputs that it uses.
enum Place : std::uint8_t { WholeOfOne, WholeOfTwo, WholeOfMore, Divisor, Bracket, Exponent, Logarithm, OtherFunction };
constexpr std::array<std::string_view, 8> placeNames = {"the whole, of 1 input", "the whole, of 2 inputs",
                                                        "the whole, of more",    "a divisor",
                                                        "another bracket",       "an exponent",
                                                        "a logarithm",           "another function"};

/// The bases of factors. A function that is not listed has the last outcome.
constexpr std::array grammarBases = {Op::Variable, Factor::bracket, Op::Exp, Op::Log, Op::Sin, Op::Tanh, Op::Abs};
/// Fixed powers. The two outcomes after these are any other simple power, and a fitted one.
constexpr std::array grammarPowers = {1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0, 0.5, -0.5, 1.5, -1.5};
constexpr double otherFunctions = 10;

/// Whole numbers, halves, thirds and quarters. Any other power was fitted once, whoever has fixed it since.
bool isSimplePower(Number power) {
    return !power.free && (isInteger(4 * power.value) || isInteger(3 * power.value));
}

/// Of the simple powers that are not listed, about five lie in each unit on either side of 0, and their chances halve
/// from one unit to the next.
double natsOfOtherPower(double power) {
    constexpr double inAUnit = 5;
    return std::log(2 * inAUnit) + std::ceil(std::abs(power)) * std::numbers::ln2;
}

enum Choice : std::uint8_t { HasConstant, AnotherTerm, AnotherFactor, Base, Power, NewInput };

/// A choice has a context for each place and case.
struct ChoiceInfo {
    std::string_view name;
    int outcomes = 2;
    std::vector<std::string_view> cases{""};
};

const std::vector<ChoiceInfo>& grammarChoices() {
    static const std::vector<ChoiceInfo> choices{
        {"a constant term"},
        {"another term", 2, {" after one", " after more", " while inputs are unused"}},
        {"another factor", 2, {"", " while inputs are unused"}},
        {"the base", static_cast<int>(grammarBases.size()) + 1},
        {"the power", static_cast<int>(grammarPowers.size()) + 2, {" of an input", " of a bracket", " of a function"}},
        {"an unused input"}};
    return choices;
}

int contextOfChoice(Choice choice, Place place, int which = 0) {
    std::size_t before = 0;
    for (int earlier = 0; earlier < choice; ++earlier) before += grammarChoices()[earlier].cases.size();
    return static_cast<int>((before + which) * placeNames.size()) + place;
}

/// The inverse of that, but for the place.
std::pair<const ChoiceInfo*, std::size_t> choiceOfContext(int context) {
    std::size_t which = context / placeNames.size();
    const ChoiceInfo* choice = grammarChoices().data();
    while (which >= choice->cases.size()) which -= choice++->cases.size();
    return {choice, which};
}

Op grammarBaseOf(Op op) {
    return op == Op::Cos ? Op::Sin : op == Op::Log10 ? Op::Log : op == Op::Step ? Op::Abs : op;
}

Place placeWithin(const Factor& factor) {
    if (factor.isBracket()) return factor.power.value < 0 ? Divisor : Bracket;
    return factor.op == Op::Exp ? Exponent : grammarBaseOf(factor.op) == Op::Log ? Logarithm : OtherFunction;
}

/// A shape's rules, and the nats of its choices among equals.
class Derivation {
public:
    explicit Derivation(const Form& shape) : m_inputs(variablesOf(shape).size()) {
        if (m_inputs > 0) sum(shape, m_inputs == 1 ? WholeOfOne : m_inputs == 2 ? WholeOfTwo : WholeOfMore);
    }

    [[nodiscard]] const std::vector<Rule>& rules() const { return m_rules; }
    [[nodiscard]] std::size_t inputs() const { return m_inputs; }
    [[nodiscard]] double uniformNats() const { return m_uniformNats; }

private:
    [[nodiscard]] bool hasUnusedInputs() const { return m_used.size() < m_inputs; }

    void choose(Choice choice, Place place, int which, std::ptrdiff_t outcome) {
        m_rules.push_back({contextOfChoice(choice, place, which), static_cast<int>(outcome)});
    }

    /// Terms and factors may come in any order, so the nth has n places.
    void sum(const Form& terms, Place place) {
        const std::ptrdiff_t varying = std::ssize(terms) - std::ranges::count_if(terms, &Term::isConstant);
        const bool hasConstant = varying < std::ssize(terms);
        choose(HasConstant, place, 0, hasConstant);
        int done = 0;
        for (const Term& term : terms) {
            if (term.isConstant()) continue;
            product(term, place);
            m_uniformNats -= std::log(++done);
            choose(AnotherTerm, place, hasUnusedInputs() ? 2 : done > 1 || hasConstant, done < varying);
        }
    }

    void product(const Term& term, Place place) {
        for (std::size_t done = 1; done <= term.factors.size(); ++done) {
            factor(term.factors[done - 1], place);
            m_uniformNats -= std::log(static_cast<double>(done));
            choose(AnotherFactor, place, hasUnusedInputs(), done < term.factors.size());
        }
    }

    void factor(const Factor& factor, Place place) {
        const auto* const base = std::ranges::find(grammarBases, grammarBaseOf(factor.op));
        choose(Base, place, 0, base - grammarBases.begin());
        if (base == grammarBases.end()) m_uniformNats += std::log(otherFunctions);
        const auto* const power = std::ranges::find(grammarPowers, factor.power.value);
        // An exponential takes its power into its argument.
        if (factor.op != Op::Exp)
            choose(Power, place,
                   factor.isVariable()  ? 0
                   : factor.isBracket() ? 1
                                        : 2,
                   isSimplePower(factor.power) ? power - grammarPowers.begin() : std::ssize(grammarPowers) + 1);
        if (!factor.power.free && power == grammarPowers.end()) m_uniformNats += natsOfOtherPower(factor.power.value);
        if (!factor.isVariable()) return sum(factor.argument, placeWithin(factor));
        const bool isNew = std::ranges::count(m_used, factor.variable) == 0;
        if (!m_used.empty() && hasUnusedInputs()) choose(NewInput, place, 0, isNew);
        if (isNew)
            m_used.push_back(factor.variable);
        else
            m_uniformNats += std::log(static_cast<double>(m_used.size()));
    }

    std::size_t m_inputs;
    std::vector<int> m_used;
    std::vector<Rule> m_rules;
    double m_uniformNats = 0;
};

}  // namespace

Grammar::Grammar(std::vector<std::vector<double>> counts, double concentration)
    : m_chances(std::move(counts)), m_concentration(concentration) {
    m_chances.resize(contexts());
    for (int context = 0; context < contexts(); ++context) {
        constexpr double jeffreys = 0.5;
        std::vector<double>& chances = m_chances[context];
        chances.resize(outcomesOf(context));
        const double total = std::reduce(chances.begin(), chances.end()) + jeffreys * outcomesOf(context);
        for (double& chance : chances) chance = (chance + jeffreys) / total;
    }
}

const Grammar& Grammar::ofLaws() {
    // clang-format off
    static const Grammar grammar{
#include "core/score/grammar_counts.inc"
    };
    // clang-format on
    return grammar;
}

const Grammar& Grammar::ofSurfaces() {
    static const Grammar grammar = [] {
        Grammar surfaces = ofLaws();
        // The other outcomes share what is left as they did before.
        const auto set = [&](Choice choice, int which, std::ptrdiff_t outcome, double chance) {
            for (const Place place : {WholeOfOne, WholeOfTwo, WholeOfMore}) {
                std::vector<double>& chances = surfaces.m_chances[contextOfChoice(choice, place, which)];
                const double scale = (1 - chance) / (1 - chances[outcome]);
                for (double& each : chances) each *= scale;
                chances[outcome] = chance;
            }
        };
        const auto placeOfPower = [](double power) {
            return std::ranges::find(grammarPowers, power) - grammarPowers.begin();
        };
        set(HasConstant, 0, 1, 0.99);
        set(AnotherTerm, 1, 1, 0.7);
        for (const int whileUnused : {0, 1}) set(AnotherFactor, whileUnused, 1, whileUnused == 0 ? 0.15 : 0.1);
        set(Base, 0, std::ranges::find(grammarBases, Op::Log) - grammarBases.begin(), 0.4);
        set(Base, 0, 0, 0.8);
        set(Power, 0, placeOfPower(-1), 0.02);
        set(Power, 0, placeOfPower(2), 0.2);
        set(Power, 0, placeOfPower(1), 0.75);
        set(NewInput, 0, 1, 0.7);
        return surfaces;
    }();
    return grammar;
}

/// Pólya's urn: each outcome is as likely as its share of the corpus's chances and of the formula's earlier choices.
double Grammar::natsOf(std::span<const Rule> derivation) const {
    double nats = 0;
    for (std::size_t i = 0; i < derivation.size(); ++i) {
        const auto [context, outcome] = derivation[i];
        double all = m_concentration;
        double same = m_concentration * m_chances[context][outcome];
        for (const Rule& earlier : derivation.first(i)) {
            all += earlier.context == context;
            same += earlier.context == context && earlier.outcome == outcome;
        }
        nats += std::log(all / same);
    }
    return nats;
}

double Grammar::natsOf(const Form& shape, std::size_t inputs) const {
    const Derivation derivation(shape);
    // How many inputs it uses is uniform, and so is which, in the order in which they first occur.
    const std::size_t choices = std::max(inputs, derivation.inputs());
    double naming = std::log(static_cast<double>(choices));
    for (std::size_t i = 0; i < derivation.inputs(); ++i) naming += std::log(static_cast<double>(choices - i));
    return naming + natsOf(derivation.rules()) + derivation.uniformNats();
}

std::vector<Rule> Grammar::derivationOf(const Form& shape) {
    return Derivation(shape).rules();
}

int Grammar::contexts() {
    return contextOfChoice(NewInput, OtherFunction) + 1;
}

int Grammar::outcomesOf(int context) {
    return choiceOfContext(context).first->outcomes;
}

std::string Grammar::nameOf(int context) {
    const auto [choice, which] = choiceOfContext(context);
    return fmt::format("{}{}, in {}", choice->name, choice->cases[which], placeNames[context % placeNames.size()]);
}

}  // namespace blockfit
