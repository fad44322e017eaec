#pragma once

#include "core/form/form.h"
#include "core/laws/law.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

namespace blockfit {

/// The named laws: the user's own, and then those of catalogue.txt.
///
/// Laws are one *curve* if they differ only in their names and those of their parameters, as Michaelis-Menten's and
/// Monod's do. They have one *shape* if they are one curve or have one outline, as growth and decay do. Each curve and
/// shape is numbered by the first law that has it.
class Catalogue {
public:
    /// The laws that have the outline of a form.
    struct Match {
        std::size_t shape = 0;
        std::vector<const Law*> laws;  ///< Those of them whose parameters could give its signs too.
    };

    /// `ownLaws` is in the format of that file. Throws InputError for a mistake in it.
    [[nodiscard]] static std::shared_ptr<const Catalogue> with(std::string_view ownLaws = {});

    [[nodiscard]] const std::vector<Law>& laws() const { return m_laws; }
    [[nodiscard]] bool isOwn(const Law& law) const { return law.index < m_ownLaws; }
    [[nodiscard]] std::vector<const Law*> peaks() const;
    /// Those that a cycle may be added to.
    [[nodiscard]] std::vector<Law> trends() const;
    /// By its whole name in any case, or by a part that only one has, or only one begins with. Throws InputError
    /// otherwise.
    [[nodiscard]] const Law& called(std::string_view name) const;

    [[nodiscard]] std::size_t curveOf(const Law& law) const { return m_curves[law.index]; }
    [[nodiscard]] std::size_t shapeOf(const Law& law) const { return m_shapes[law.index]; }
    /// The law's curve without a name, in parameters that are called as withNeutralNames() calls them.
    [[nodiscard]] const Law& unnamed(const Law& law) const { return m_unnamed.at(curveOf(law)); }

    /// The law, the unnamed curve, the sum of peaks or the trend with a cycle that a formula is written as.
    [[nodiscard]] std::optional<Law> lawWrittenAs(const Expression& formula) const;
    /// For a normalized form, however it is written.
    [[nodiscard]] std::optional<Match> matchOf(const Form& form) const;

private:
    Catalogue(std::vector<Law> laws, std::size_t ownLaws);
    void addCurve(const Law& law);
    void addOutlines(const Law& law);
    void joinShapes(std::size_t one, std::size_t other);

    std::vector<Law> m_laws;
    std::size_t m_ownLaws;
    std::vector<std::size_t> m_curves;                           ///< For each law.
    std::vector<std::size_t> m_shapes;                           ///< For each law.
    std::map<std::size_t, Law> m_unnamed;                        ///< By curve.
    std::map<std::uint64_t, std::size_t> m_outlines;             ///< The first law that has each.
    std::multimap<std::uint64_t, std::size_t> m_signedOutlines;  ///< Every law that can have each.
};

}  // namespace blockfit
