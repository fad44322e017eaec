#pragma once

#include "core/formula/expression.h"

#include "core/problem/problem.h"
#include <string>

namespace blockfit {

/// What models the factors. Auto tries the cheap engines first, and also builds blocks on the rows.
enum class EngineChoice { Auto, ClosedForm, Ldse, Gp, Pme, Abcp };

/// "auto", "closed", "ldse", "gp", "pme" or "abcp".
[[nodiscard]] std::string_view engineName(EngineChoice engine);
[[nodiscard]] std::optional<EngineChoice> engineNamed(std::string_view name);

struct SearchOptions {
    double seconds = 10;
    int threads = 0;  ///< 0 uses every core.
    std::uint64_t seed = 1;
    std::uint64_t maxEvaluations = 0;  ///< 0 sets no limit.
    double heldOutShare = 0.2;
    EngineChoice engine = EngineChoice::Auto;
    bool decompose = true;  ///< False runs a tree engine on the whole function.
    FunctionSet functions;
    /// The user's own shapes for a factor. Variables 0 and 1 stand for any input and any other; fitted constants are
    /// searched for, starting from their values.
    std::vector<Expression> templates;
    /// Of a search within another: the evaluations that that one has left. Only those cut a step short, and
    /// maxEvaluations is then an effort, which is checked between steps.
    std::optional<std::uint64_t> outerEvaluations;

    /// With a share of the limits that are left after some work, for one of several searches in a row. The time may be
    /// used up; a limit on evaluations stays at least 1, since 0 is none.
    [[nodiscard]] SearchOptions part(double share, double secondsSpent = 0, std::uint64_t evaluationsSpent = 0) const;
    /// With a limit on evaluations of at most this.
    [[nodiscard]] SearchOptions cappedAt(std::uint64_t evaluations) const;

    /// Names the first bad field and its valid range.
    [[nodiscard]] std::optional<std::string> firstProblem() const;
    bool operator==(const SearchOptions&) const = default;
};

/// The split of a problem's rows that the options ask for. With a tolerance, none is held out. Throws InputError for
/// bad options.
[[nodiscard]] RowSplit splitFor(const Problem& problem, const SearchOptions& options);

}  // namespace blockfit
