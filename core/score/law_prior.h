#pragma once

#include "core/laws/catalogue.h"

namespace blockfit {

/// Which of the named laws a table follows, given that it follows one.
class LawPrior {
public:
    explicit LawPrior(std::shared_ptr<const Catalogue> laws = Catalogue::with());

    /// Of a formula in this one input. `shape` is normalized, or empty if only the writing counts, and `written` is the
    /// law that it is written as, if any. 0 if it is no law. Over the laws, the chances sum to 1.
    [[nodiscard]] double chanceOf(const Form& shape, const Law* written, int input) const;

private:
    std::shared_ptr<const Catalogue> m_laws;
    double m_ofCommon = 0;
    double m_ofRare = 0;
};

}  // namespace blockfit
