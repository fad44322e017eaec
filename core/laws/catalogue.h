#pragma once

#include "core/form/form.h"
#include "core/laws/law.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

namespace blockfit {

/// The named laws: the user's own, and then those of catalogue.txt.
class Catalogue {
public:
    /// `ownLaws` is in the format of that file. Throws InputError for a mistake in it.
    [[nodiscard]] static std::shared_ptr<const Catalogue> with(std::string_view ownLaws = {});

    [[nodiscard]] const std::vector<Law>& laws() const { return m_laws; }
    [[nodiscard]] std::vector<const Law*> peaks() const;
    /// Those that a cycle may be added to.
    [[nodiscard]] std::vector<Law> trends() const;
    /// By its whole name in any case, or by a part that only one has. Throws InputError otherwise.
    [[nodiscard]] const Law& called(std::string_view name) const;

    /// The law, the sum of peaks or the trend with a cycle that a formula is written as.
    [[nodiscard]] std::optional<Law> lawWrittenAs(const Expression& formula) const;
    /// Of the law that has the shape of a normalized form, however it is written, and whatever the signs.
    [[nodiscard]] std::optional<Law::Standing> standingOf(const Form& shape) const;

private:
    explicit Catalogue(std::vector<Law> laws);

    std::vector<Law> m_laws;
    std::map<std::uint64_t, Law::Standing> m_outlines;
};

}  // namespace blockfit
