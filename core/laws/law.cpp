#include "core/laws/law.h"

#include "core/base/atomic_file.h"
#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/formula/parse.h"
#include "core/laws/pieces.h"
#include "core/notation/print.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fstream>

namespace blockfit {
namespace {

constexpr std::array<std::string_view, 17> roleWords = {"linear",   "amount", "rate",  "slope",     "scale", "barrier",
                                                        "place",    "onset",  "limit", "delay",     "width", "power",
                                                        "exponent", "number", "share", "frequency", "phase"};
constexpr std::array<std::string_view, 4> standingWords = {"usual", "common", "rare", "respelling"};
constexpr std::array<std::string_view, 3> courseWords = {"y rises", "y falls", "y turns"};

std::string freeName(std::string name, std::span<const std::string> taken) {
    while (std::ranges::count(taken, name) > 0) name += '_';
    return name;
}

std::size_t placeAmong(std::span<const std::string_view> words, std::string_view word) {
    const auto found = std::ranges::find(words, trimmedText(word));
    if (found == words.end())
        throw InputError(fmt::format("{} is none of {}.", inQuotes(trimmedText(word)), fmt::join(words, ", ")));
    return found - words.begin();
}

/// "Km scale: the input at half of it"
LawParameter parameterFrom(std::string_view text) {
    const std::size_t colon = std::min(text.find(':'), text.size());
    const std::string_view head = trimmedText(text.substr(0, colon));
    const std::size_t space = std::min(head.find(' '), head.size());
    return {std::string(head.substr(0, space)),
            static_cast<LawParameter::Role>(placeAmong(roleWords, head.substr(space))),
            std::string(trimmedText(text.substr(std::min(colon + 1, text.size()))))};
}

/// "time usual", or "time>concentration usual" for one kind of target.
Law::Use useFrom(std::string_view text) {
    const std::size_t space = std::min(text.rfind(' '), text.size());
    const std::vector<std::string_view> kinds = itemsOf(text.substr(0, space), '>');
    const auto standing = static_cast<Law::Standing>(placeAmong(standingWords, text.substr(space)));
    if (kinds.empty() || kinds.size() > 2 || standing == Law::Standing::Reparametrized)
        throw InputError("write a kind of table as 'time common' or 'time>size usual'.");
    return {QuantityKind::called(kinds[0]), kinds.size() > 1 ? QuantityKind::called(kinds[1]) : QuantityKind(),
            standing};
}

Law lawFrom(std::string_view heading, std::string_view parameters) {
    constexpr std::size_t mostParameters = 8;
    const std::vector<std::string_view> cells = piecesOf(heading, '|');
    if (cells.size() < 4 || cells.size() > 5 || trimmedText(cells[0]).empty())
        throw InputError("write a law as: name | field | standing | formula.");
    Law law{std::string(trimmedText(cells[0])), std::string(trimmedText(cells[1])),
            static_cast<Law::Standing>(placeAmong(standingWords, cells[2]))};
    const std::vector<std::string_view> uses = itemsOf(cells.size() > 4 ? cells[4] : "", ',');
    law.isOfAnyInput = uses.empty() || std::ranges::count(uses, "any") > 0;
    for (const std::string_view text : uses)
        if (text != "any") law.uses.push_back(useFrom(text));
    for (const std::string_view text : itemsOf(parameters, ';')) {
        if (text == "x absolute")
            law.absoluteInput = true;
        else if (std::ranges::count(courseWords, text) > 0)
            law.course = static_cast<Law::Course>(1 + placeAmong(courseWords, text));
        else
            law.parameters.push_back(parameterFrom(text));
    }
    const ParsedFormula parsed = parseFormula(trimmedText(cells[3]), {.symbols = std::array{std::string("x")}});
    std::vector<int> places{0};
    for (const std::string& name : parsed.parameters) {
        const auto found = std::ranges::find(law.parameters, name, &LawParameter::name);
        if (found == law.parameters.end())
            throw InputError(fmt::format("the next line gives no role for {}.", inQuotes(name)));
        places.push_back(1 + static_cast<int>(found - law.parameters.begin()));
    }
    law.formula = parsed.expression.renumbered(places);
    if (law.formula.variables().size() != 1 + law.parameters.size() || law.parameters.empty() ||
        law.parameters.size() > mostParameters)
        throw InputError(fmt::format(
            "the formula must use x, and each of 1 to {} parameters on the next line once or more.", mostParameters));
    return law;
}

/// An input, or an input plus or minus a plain number, or one in kelvins or radians.
bool isInputAt(const Expression& formula, int node) {
    return formula[withinUsualConversion(formula, node)].op == Op::Variable ||
           (node > 0 && isOrigin(formula, node - 1) && formula[node - 1].name.empty() && !formula[node - 1].fitted);
}

}  // namespace

bool LawParameter::allows(double value) const {
    switch (role) {
    case Role::Linear:
    case Role::Slope:
    case Role::Place:
    case Role::Onset:
    case Role::Limit:
    case Role::Delay:
    case Role::Exponent:
    case Role::Phase: return true;
    case Role::Share: return value >= 0 && value <= 1;
    default: return value > 0;
    }
}

const Law::Use* Law::useFor(QuantityKind input, QuantityKind target) const {
    const auto found =
        std::ranges::find_if(uses, [&](const Use& use) { return input.isA(use.input) && target.isA(use.target); });
    return found == uses.end() ? nullptr : &*found;
}

Expression Law::at(std::span<const double> values, const Expression& input, std::span<const std::string> taken) const {
    std::vector<Expression> parts{input};
    for (std::size_t k = 0; k < parameters.size(); ++k)
        parts.push_back(Expression::parameter(values[k], ParameterName(freeName(parameters[k].name, taken))));
    return formula.substituted(parts);
}

std::string Law::textIn(const std::string& symbol, std::span<const std::string> taken, const Conversion& ofInput,
                        const Conversion& ofTarget) const {
    std::vector<std::string> names{symbol};
    std::vector<Expression> parts{ofInput.applied(Expression::variable(0))};
    for (const LawParameter& parameter : parameters) {
        parts.push_back(Expression::variable(static_cast<int>(names.size())));
        names.push_back(freeName(parameter.name, taken));
    }
    return toText(ofTarget.undone(formula.substituted(parts)), names);
}

const LawParameter* Law::parameterCalled(std::string_view nameInFormula) const {
    while (nameInFormula.ends_with('_')) nameInFormula.remove_suffix(1);
    const auto found = std::ranges::find(parameters, nameInFormula, &LawParameter::name);
    return found == parameters.end() ? nullptr : &*found;
}

bool Law::isWrittenAs(const Expression& written) const {
    return isSpelledAs(written) && std::ranges::all_of(written.nodes(), [this](const Node& node) {
               if (node.name.empty()) return true;
               const LawParameter* parameter = parameterCalled(node.name.text());
               const auto allows = [&](double value) { return parameter->allows(value); };
               return parameter == nullptr || (allows(node.value) && std::ranges::all_of(node.byGroup.all(), allows));
           });
}

bool Law::isSpelledAs(const Expression& written) const {
    if (const int inner = withinUsualConversion(written, written.root());
        inner != written.root() && isSpelledAs(written.subtree(inner)))
        return true;
    Expression input;
    int place = written.root();
    for (int node = formula.root(); node >= 0; --node) {
        if (place < 0) return false;
        const Node& wanted = formula[node];
        const Node& found = written[place];
        if (wanted.op != Op::Variable) {
            if (found.op != wanted.op || found.value != wanted.value || found.fitted) return false;
            --place;
            continue;
        }
        if (wanted.variable == 0) {
            if (!isInputAt(written, place) || (!input.empty() && input != written.subtree(place))) return false;
            input = written.subtree(place);
        } else if (parameterCalled(found.name.text()) != &parameters[wanted.variable - 1]) {
            return false;
        }
        place -= found.length;
    }
    return place < 0;
}

Expression withNeutralNames(const Expression& formula, std::span<const std::string> taken) {
    std::vector<Node> nodes = formula.nodes();
    std::vector<ParameterName> names;
    for (Node& node : nodes) {
        if (node.name.empty()) continue;
        if (std::ranges::count(names, node.name) == 0) names.push_back(node.name);
        const auto number = 1 + (std::ranges::find(names, node.name) - names.begin());
        node.name = ParameterName(freeName(fmt::format("c{}", number), taken));
    }
    return Expression(std::move(nodes));
}

std::vector<Law> parseLaws(std::string_view text) {
    const std::vector<std::string_view> lines = piecesOf(text, '\n');
    std::vector<Law> laws;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        if (trimmedText(lines[line]).empty() || trimmedText(lines[line]).starts_with('#')) continue;
        try {
            laws.push_back(lawFrom(lines[line], line + 1 < lines.size() ? lines[line + 1] : ""));
        } catch (const InputError& error) {
            throw InputError(fmt::format("In the law on line {}: {}", line + 1, error.what()));
        }
        ++line;
    }
    return laws;
}

std::string readLaws(const std::filesystem::path& file) {
    constexpr std::size_t longestFile = 1 << 20;
    std::ifstream in(file, std::ios::binary);
    std::string text(longestFile, ' ');
    in.read(text.data(), std::ssize(text));
    if (!in.eof())
        throw InputError(
            fmt::format("{} cannot be read, or is too long for a list of laws.", inQuotes(pathText(file))));
    text.resize(in.gcount());
    (void)parseLaws(text);
    return text;
}

Law sumOfPeaks(const Law& peak, std::size_t peaks, std::size_t baselineTerms) {
    constexpr std::array<std::string_view, baselinesOfPeaks> baselines = {"", " on a baseline",
                                                                          " on a sloping baseline"};
    Law sum{(peaks == 1 ? peak.name : "Sum of " + countText(peaks, peak.name)) + std::string(baselines[baselineTerms]),
            peak.field};
    sum.index = peak.index;
    sum.shareOfSums = std::exp2(-static_cast<double>(peaks)) / baselinesOfPeaks;
    // Beside others, a peak may be a shoulder, or be cut off by the end of the rows.
    if (peaks == 1) sum.course = Law::Course::Turns;
    const auto another = [&](LawParameter parameter) {
        sum.parameters.push_back(std::move(parameter));
        return Expression::variable(static_cast<int>(sum.parameters.size()));
    };
    const auto add = [&](const Expression& term) {
        sum.formula = sum.formula.empty() ? Expression(term) : std::move(sum.formula) + term;
    };
    if (baselineTerms > 0)
        add(another({"c", LawParameter::Role::Linear, baselineTerms > 1 ? "the baseline at 0" : "the baseline"}));
    if (baselineTerms > 1) add(another({"m", LawParameter::Role::Linear, "its slope"}) * Expression::variable(0));
    for (std::size_t number = 1; number <= peaks; ++number) {
        std::vector<Expression> parts{Expression::variable(0)};
        for (const auto& [name, role, meaning] : peak.parameters)
            parts.push_back(
                another({fmt::format("{}{}", name, number), role, fmt::format("peak {}: {}", number, meaning)}));
        add(peak.formula.substituted(parts));
    }
    return sum;
}

Law cycleOn(const Law& trend, std::size_t harmonics) {
    using Role = LawParameter::Role;
    Law sum{trend.name + " plus a cycle" + (harmonics > 1 ? " of " + countText(harmonics, "harmonic") : ""), "cycles",
            Law::Standing::Rare, trend.formula, trend.parameters};
    sum.shareOfSums = std::exp2(-static_cast<double>(harmonics)) / trendsOfCycles;
    const auto another = [&](LawParameter parameter) {
        sum.parameters.push_back(std::move(parameter));
        return Expression::variable(static_cast<int>(sum.parameters.size()));
    };
    const Expression period = another({"period", Role::Scale, "the length of the cycle"});
    for (std::size_t k = 1; k <= harmonics; ++k) {
        const Expression amplitude =
            another({fmt::format("A{}", k), Role::Amount, fmt::format("harmonic {}: the amplitude", k)});
        const Expression phase =
            another({fmt::format("phi{}", k), Role::Phase, fmt::format("harmonic {}: the phase at 0", k)});
        const Expression angle =
            Expression::number(2 * static_cast<double>(k)) * Expression::pi() * Expression::variable(0) / period;
        sum.formula = std::move(sum.formula) + amplitude * Expression::unary(Op::Sin, angle + phase);
    }
    return sum;
}

}  // namespace blockfit
