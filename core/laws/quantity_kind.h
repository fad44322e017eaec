#pragma once

#include <string_view>

namespace blockfit {

/// What kind of quantity a column is, among those of kinds.txt. Kinds nest: an age is a time.
class QuantityKind {
public:
    /// Unknown.
    QuantityKind() = default;
    /// By its name in that file. Throws InputError if there is none.
    [[nodiscard]] static QuantityKind called(std::string_view name);
    /// What a header says. A unit that is understood overrules a name that contradicts it.
    [[nodiscard]] static QuantityKind of(std::string_view name, std::string_view unit = {});

    [[nodiscard]] bool isKnown() const { return m_index >= 0; }
    /// Whether it is that kind or a narrower one. Every column is of the unknown kind.
    [[nodiscard]] bool isA(QuantityKind broader) const;
    /// Empty if it is unknown.
    [[nodiscard]] std::string_view name() const;
    bool operator==(const QuantityKind&) const = default;

private:
    explicit QuantityKind(int index) : m_index(index) {}

    int m_index = -1;
};

}  // namespace blockfit
