#pragma once

#include "core/base/random.h"
#include "core/engines/rows/float_panels.h"
#include "core/engines/rows/scored_term.h"
#include "core/engines/rows/tangent.h"
#include "core/engines/templates.h"

namespace blockfit {

/// A dictionary of atoms, as in matching pursuit: every variant of every template on every input and pair, evaluated
/// once on the first `count` rows.
class AtomBank {
public:
    AtomBank(const Rows& rows, std::size_t count, const Vocabulary& vocabulary, Random random, const Budget& budget);

    /// The best atoms by the score test: at most `each` for an insertion point, and one of a template.
    [[nodiscard]] std::vector<ScoredTerm> scan(const Tangent& tangent, std::span<const InsertionPoint> points,
                                               std::size_t each) const;

private:
    struct Atom {
        Term term;
        std::size_t family = 0;
        double scale = 0;
        double cost = 0;
    };

    struct PointScan;

    void scanPanel(std::size_t panel, const Tangent& tangent, PointScan& scan) const;

    std::vector<Atom> m_atoms;
    FloatPanels m_panels;
};

}  // namespace blockfit
