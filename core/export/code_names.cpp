#include "core/export/code_names.h"

#include "core/base/code_points.h"
#include "core/base/word_list.h"
#include "core/formula/symbols.h"

#include <set>

namespace blockfit {
namespace {

constexpr std::size_t longestInMatlab = 63;

// Beyond the keywords that no symbol is. Python's callers may use the names, so its list is kept as it is.
constexpr std::string_view takenEverywhere = "|np|float|pow|fabs|nthroot|zeros|size|linux|unix|i386|NULL|NAN|INFINITY|"
                                             "HUGE_VAL|HUGE_VALF|HUGE_VALL|main|MAXFLOAT|"
                                             "typeof|asm|varargin|varargout|math_errhandling|";
constexpr std::string_view takenInC =
    "|erf|isfinite|HUGE|SNAN|SNANF|SNANL|alignas|alignof|constexpr|nullptr|static_assert|thread_local|typeof_unqual|";
constexpr std::string_view takenInMatlab =
    "|erf|isfinite|NaN|real|round|nonNegative|withinOne|realPower|until|unwind_protect|unwind_protect_cleanup|"
    "end_unwind_protect|end_try_catch|endif|endfor|endparfor|endwhile|endswitch|endfunction|endspmd|endclassdef|"
    "arguments|endarguments|enumeration|endenumeration|events|endevents|methods|endmethods|properties|endproperties|";

constexpr std::string_view takenInFortran =
    "|erf|gamma|merge|sign|aint|achar|lesser|greater|unit_step|cube_root|whole_below|remainder|group_number|unused|";

// An argument may hide a library's function, but the exported function cannot share its name.
constexpr std::string_view commonMathFunctions =
    "|y0|y1|yn|j0|j1|jn|gamma|lgamma|tgamma|erf|erfc|round|floor|ceil|trunc|rint|hypot|exp2|exp10|expm1|log2|log1p|"
    "logb|remainder|drem|fmod|fmin|fmax|fdim|fma|modf|frexp|ldexp|atan2|asinh|acosh|atanh|nan|finite|significand|";
constexpr std::string_view otherMathFunctions =
    "|pow|fabs|copysign|nearbyint|nextafter|nexttoward|nextup|nextdown|remquo|scalb|scalbn|scalbln|ilogb|llogb|lrint|"
    "llrint|lround|llround|roundeven|sincos|pow10|canonicalize|fromfp|fromfpx|ufromfp|ufromfpx|fmaxmag|fminmag|"
    "fmaximum|fminimum|totalorder|totalordermag|getpayload|setpayload|fadd|fsub|fmul|fdiv|ffma|fsqrt|dadd|dsub|dmul|"
    "ddiv|dfma|dsqrt|acospi|asinpi|atanpi|atan2pi|cospi|sinpi|tanpi|compoundn|exp2m1|exp10m1|log2p1|log10p1|logp1|pown|"
    "powr|rootn|rsqrt|isnan|isinf|signbit|cabs|carg|creal|cimag|conj|cproj|cexp|clog|clog10|cpow|csqrt|csin|ccos|ctan|"
    "casin|cacos|catan|csinh|ccosh|ctanh|casinh|cacosh|catanh|";
/// What else math.h declares, and the functions of the C library that compilers know without a header.
constexpr std::string_view otherCNames =
    "|fpclassify|isnormal|issubnormal|iszero|issignaling|iscanonical|iseqsig|isgreater|isgreaterequal|isless|"
    "islessequal|islessgreater|isunordered|signgam|float_t|double_t|gamma_r|lgamma_r|lgammaf_r|lgammal_r|abort|exit|"
    "labs|llabs|imaxabs|div|rand|time|free|malloc|calloc|realloc|alloca|aligned_alloc|index|rindex|bcmp|bcopy|bzero|"
    "ffs|"
    "fork|execl|execv|printf|fprintf|sprintf|snprintf|vprintf|scanf|fscanf|sscanf|puts|putc|putchar|fputs|fputc|fwrite|"
    "gettext|memchr|memcmp|memcpy|memmove|memset|strcat|strchr|strcmp|strcpy|strdup|strlen|strncat|strncmp|strncpy|"
    "strrchr|strspn|strcspn|strpbrk|strstr|strftime|isalnum|isalpha|isascii|isblank|iscntrl|isdigit|isgraph|islower|"
    "isprint|ispunct|isspace|isupper|isxdigit|toascii|tolower|toupper|";

bool isMathMacro(std::string_view name) {
    return (name.starts_with("M_") || name.starts_with("FP_") || name.starts_with("MATH_ERR")) &&
           !name.ends_with('_') && name.find_first_of("abcdefghijkmnopqrstuvwxyz") == std::string::npos;
}

/// Each function of math.h comes for every type of number: sin, sinf, sinl, sinf64.
bool isInCLibrary(std::string_view name) {
    for (const std::string_view type :
         {"", "f", "l", "f16", "f32", "f64", "f128", "f32x", "f64x", "d32", "d64", "d128"}) {
        if (!name.ends_with(type)) continue;
        const std::string_view stem = name.substr(0, name.size() - type.size());
        if (isReservedFunction(stem) || isListed(stem, commonMathFunctions) || isListed(stem, otherMathFunctions))
            return true;
    }
    return isListed(name, otherCNames);
}

/// Fortran has no reserved words, but tells no capital from a small letter.
std::vector<std::string> fortranNames(std::span<const std::string> names, std::size_t longest) {
    std::vector<std::string> identifiers = makeSymbols(names);
    std::set<std::string> taken;
    for (std::string& identifier : identifiers) {
        const bool needsLead = identifier.starts_with('_') || lowerCased(identifier).starts_with("ieee_");
        const std::string stem = (needsLead ? "x" : "") + identifier;
        identifier = stem.substr(0, longest);
        const auto isFree = [&](const std::string& word) {
            return !isReservedFunction(word) && !isListed(word, takenInFortran) && taken.insert(word).second;
        };
        for (int repeat = 2; !isFree(lowerCased(identifier)); ++repeat) {
            const std::string number = "_" + std::to_string(repeat);
            identifier = stem.substr(0, longest - number.size()) + number;
        }
    }
    return identifiers;
}

}  // namespace

std::vector<std::string> variableNames(std::span<const std::string> names, ExportFormat language,
                                       std::string_view alsoTaken) {
    constexpr std::size_t longestInFortran = 56;  // of 63, since a module's name adds to its function's
    if (language == ExportFormat::Fortran) return fortranNames(names, longestInFortran);
    const bool matlab = language == ExportFormat::Matlab;
    const std::size_t longest = matlab ? longestInMatlab : std::string::npos;
    const std::string_view ownWords = matlab ? takenInMatlab : language == ExportFormat::C ? takenInC : "";
    std::vector<std::string> identifiers = makeSymbols(names);
    std::set<std::string> taken(identifiers.begin(), identifiers.end());
    for (std::string& identifier : identifiers) {
        std::string stem = identifier;
        if (stem.starts_with('_'))  // not a name in MATLAB
            stem.insert(0, "x");
        else if (isListed(stem, takenEverywhere) || isListed(stem, ownWords) || isListed(stem, alsoTaken) ||
                 isMathMacro(stem))
            stem += '_';
        else if (stem.size() <= longest)
            continue;
        identifier = stem.substr(0, longest);
        for (int repeat = 2; !taken.insert(identifier).second; ++repeat) {
            const std::string number = "_" + std::to_string(repeat);
            if (identifier.size() < longest)
                identifier += '_';
            else
                identifier.replace(longest - number.size(), number.size(), number);
        }
    }
    return identifiers;
}

std::string routineName(const std::string& wanted, ExportFormat language, std::string_view alsoTaken) {
    std::string name = variableNames({&wanted, 1}, language, alsoTaken)[0];
    if (isListed(name, commonMathFunctions) || (language == ExportFormat::C && isInCLibrary(name))) name += '_';
    return name;
}

}  // namespace blockfit
