#include "core/export/code_helpers.h"

#include "core/base/code_points.h"
#include "core/formula/groups.h"

#include <algorithm>
#include <array>
#include <fmt/format.h>

namespace blockfit {
namespace {

struct CodeHelper {
    ExportFormat language;
    std::string_view name;
    std::string_view source;  ///< In Fortran only its value, in `a` or in `a` and `b`.
};

// Unlike the languages' own, these are undefined wherever an argument is.
constexpr auto codeHelpers = std::to_array<CodeHelper>({
    {ExportFormat::Matlab, "nonNegative", "function x = nonNegative(x)\n    x(x < 0) = NaN;\nend\n"},
    {ExportFormat::Matlab, "withinOne", "function x = withinOne(x)\n    x(abs(x) > 1) = NaN;\nend\n"},
    {ExportFormat::Matlab, "realPower",
     "function y = realPower(x, p)\n    x = x + zeros(size(p));\n    x(x < 0 & p ~= round(p)) = NaN;\n    y = "
     "real(x.^p);\nend\n"},
    {ExportFormat::Matlab, "lesser",
     "function y = lesser(a, b)\n    y = min(a, b);\n    y(isnan(a) | isnan(b)) = NaN;\nend\n"},
    {ExportFormat::Matlab, "greater",
     "function y = greater(a, b)\n    y = max(a, b);\n    y(isnan(a) | isnan(b)) = NaN;\nend\n"},
    {ExportFormat::Matlab, "unitStep",
     "function y = unitStep(x)\n    y = double(x > 0);\n    y(isnan(x)) = NaN;\nend\n"},
    {ExportFormat::Matlab, "modulo", "function y = modulo(a, b)\n    y = a - b.*floor(a./b);\nend\n"},
    {ExportFormat::C, "lesser", "static double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }\n"},
    {ExportFormat::C, "greater", "static double greater(double a, double b) { return a > b || isnan(a) ? a : b; }\n"},
    {ExportFormat::C, "unitStep", "static double unitStep(double x) { return x > 0 ? 1 : x <= 0 ? 0 : x; }\n"},
    {ExportFormat::C, "modulo", "static double modulo(double a, double b) { return a - b*floor(a/b); }\n"},
    {ExportFormat::Fortran, "lesser", "merge(a, b, a < b .or. ieee_is_nan(a))"},
    {ExportFormat::Fortran, "greater", "merge(a, b, a > b .or. ieee_is_nan(a))"},
    {ExportFormat::Fortran, "unit_step", "merge(a, merge(1d0, 0d0, a > 0), ieee_is_nan(a))"},
    {ExportFormat::Fortran, "cube_root", "sign(abs(a)**(1d0/3d0), a)"},
    {ExportFormat::Fortran, "whole_below", "aint(a) - merge(1d0, 0d0, aint(a) > a)"},
    {ExportFormat::Fortran, "remainder", "a - b*(aint(a/b) - merge(1d0, 0d0, aint(a/b) > a/b))"},
    // pandas reads the labels 1.0 and TRUE as a number and a truth value.
    {ExportFormat::Python, "groupNumber", R"(def groupNumber(label, labels):
    def isRead(text):
        if isinstance(label, (bool, np.bool_)):
            return text.lower() == str(label).lower()
        try:
            return float(text) == label
        except (TypeError, ValueError):
            return text == str(label)

    found = [i for i, text in enumerate(labels) if (text == label if isinstance(label, str) else isRead(text))]
    if len(found) > 1:
        raise ValueError(f"{label} could be any of {[labels[i] for i in found]}: give the labels as text.")
    return found[0] if found else len(labels)

)"},
    {ExportFormat::Python, "gammaOf",
     "@np.vectorize\ndef gammaOf(x):\n    try:\n        return math.gamma(x)\n    except ValueError:\n        return "
     "math.nan\n    except OverflowError:\n        return math.inf\n\n"},
});

std::string sourceOf(const CodeHelper& helper) {
    if (helper.language != ExportFormat::Fortran) return std::string(helper.source);
    const bool hasTwo =
        helper.source.find("a, b") != std::string_view::npos || helper.source.find("/b") != std::string_view::npos;
    return fmt::format("  elemental double precision function {0}({1})\n    double precision, intent(in) :: {1}\n"
                       "    {0} = {2}\n  end function\n",
                       helper.name, hasTwo ? "a, b" : "a", helper.source);
}

}  // namespace

std::string wordsTakenBy(const Expression& formula, ExportFormat language) {
    const auto isRare = [](const Node& node) { return infoOf(node.op).wordUse == WordUse::Shared; };
    std::string words = "|";
    if (std::ranges::any_of(formula.nodes(), isRare))
        words += language == ExportFormat::Python ? "math|gammaOf|" : "lesser|greater|unitStep|modulo|floor|tgamma|";
    if (language == ExportFormat::Matlab && std::ranges::count(formula.nodes(), Op::Gamma, &Node::op) > 0)
        words += "gamma|";
    if (hasGroupParameters(formula))
        words += "group_labels|group_number|strcmp|ismember|cellstr|isnumeric|reshape|str|groupNumber|str2double|sum|";
    return words;
}

std::string helpersCalledBy(std::string_view code, ExportFormat language) {
    std::string text;
    for (const CodeHelper& helper : codeHelpers)
        if (helper.language == language && code.find(std::string(helper.name) + "(") != std::string_view::npos)
            (text += sourceOf(helper)) += '\n';
    return text;
}

std::string stringLiteral(std::string_view text, ExportFormat language) {
    constexpr char32_t firstBeyondAscii = 127;
    std::string literal;
    if (language == ExportFormat::Matlab) {
        for (const char c : text)
            literal += c == '\''                             ? "''"
                       : static_cast<unsigned char>(c) < ' ' ? fmt::format("' char({}) '", int{c})
                                                             : std::string(1, c);
        return literal.find("' char(") == std::string::npos ? "'" + literal + "'" : "['" + literal + "']";
    }
    if (language == ExportFormat::Fortran) {
        for (const char c : text)
            literal += c == '\''                             ? "''"
                       : static_cast<unsigned char>(c) < ' ' ? fmt::format("'//achar({})//'", int{c})
                                                             : std::string(1, c);
        return "'" + literal + "'";
    }
    const auto isPlain = [](char32_t c) {
        return c >= ' ' && c < firstBeyondAscii && c != '"' && c != '\\' && c != '?';
    };
    if (language == ExportFormat::Python)
        for (const char32_t c : toCodePoints(text))
            literal += isPlain(c) ? std::string(1, static_cast<char>(c)) : fmt::format("\\U{:08x}", std::uint32_t{c});
    else
        for (const unsigned char c : text)
            literal += isPlain(c) ? std::string(1, static_cast<char>(c)) : fmt::format("\\{:03o}", c);
    return '"' + literal + '"';
}

}  // namespace blockfit
