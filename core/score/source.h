#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace blockfit {

/// What proposed a formula, or gave the values for a test. source.cpp words each kind.
class Source {
public:
    enum Kind : std::uint8_t {
        Unknown,
        // The user.
        TypedFormula,
        Edit,
        Guess,
        PartialFormula,
        // Strategies.
        Constant,
        LinearFit,
        LogarithmicFit,
        DirectMethod,
        Catalogue,
        BlockBuilding,
        DimensionlessGroups,
        SharedShape,
        LogisticLink,
        LogarithmicLink,
        ResponseSurface,
        Screening,
        Symmetries,
        Thresholds,
        BlocksOnExpression,
        BlocksOnGrid,
        BlocksOnSurrogate,
        AroundLocks,
        SystemSearch,
        ShortApproximations,
        // Engines that model a factor.
        GroupedVariables,
        ClosedForm,
        Ldse,
        Gp,
        MultigeneGp,
        Pme,
        Abcp,
        // What the tests of structure ask for values.
        TypedExpression,
        Grid,
        Surrogate,
        KindCount
    };

    Source(Kind kind = Unknown) : m_kind(kind) {}
    /// The inverse of text(). A project may name a strategy that this release lacks: that text is kept as it is.
    [[nodiscard]] static Source named(std::string_view text);

    /// A few words for the user, as JSON and projects hold them. Empty if nothing is known.
    [[nodiscard]] std::string text() const;
    [[nodiscard]] bool isUser() const { return m_kind >= TypedFormula && m_kind <= PartialFormula; }
    bool operator==(const Source&) const = default;

private:
    Kind m_kind;
    std::string m_storedText;  ///< Of an Unknown one.
};

}  // namespace blockfit
