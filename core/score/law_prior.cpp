#include "core/score/law_prior.h"

#include <algorithm>
#include <utility>

namespace blockfit {

LawPrior::LawPrior(std::shared_ptr<const Catalogue> laws) : m_laws(std::move(laws)) {
    constexpr double shareOfCommonLaws = 0.85;
    const auto count = [this](Law::Standing standing) {
        return static_cast<double>(std::ranges::count(m_laws->laws(), standing, &Law::standing));
    };
    m_ofCommon = shareOfCommonLaws / count(Law::Standing::Common);
    m_ofRare = (1 - shareOfCommonLaws) / count(Law::Standing::Rare);
}

double LawPrior::chanceOf(const Form& shape, const Law* written, int /*input*/) const {
    std::optional<Law::Standing> standing = m_laws->standingOf(shape);
    if (written != nullptr) standing = std::min(written->standing, standing.value_or(Law::Standing::Rare));
    if (!standing) return 0;
    return standing == Law::Standing::Common ? m_ofCommon : m_ofRare;
}

}  // namespace blockfit
