#pragma once

#include "core/laws/catalogue.h"
#include "core/problem/problem.h"

namespace blockfit {

/// Those that the user bounded, shared, or made by group or random.
[[nodiscard]] std::vector<std::string> parametersNamedIn(const Knowledge& knowledge);

/// Which of the named laws a table follows, given that it follows one and what its header says. Any thread may call.
class LawPrior {
public:
    /// For a header that says nothing.
    explicit LawPrior(std::shared_ptr<const Catalogue> laws = Catalogue::with());
    LawPrior(std::shared_ptr<const Catalogue> laws, const Problem& problem);

    /// Of a formula in this one input. `shape` is normalized, or empty if only the writing counts, and `written` is the
    /// law that it is written as, if any. 0 if it is no law. Over the laws' distinct shapes, the chances sum to 1.
    /// A formula that breaks the meaning of each law of its shape, by a sign or by showing one flank of a peak, gets a
    /// tenth.
    [[nodiscard]] double chanceOf(const Form& shape, const Law* written, int input) const;
    /// Of the law's shape.
    [[nodiscard]] double chanceOf(const Law& law, int input) const;
    /// Whether the law's shape is at least as likely as a common law that has one to itself.
    [[nodiscard]] bool isLikely(const Law& law, int input) const;

    /// Each curve that is searched for, as the law whose name suits the header best, or else unnamed.
    [[nodiscard]] const std::vector<const Law*>& spellings(int input) const { return beliefsFor(input).spellings; }
    /// Whether a formula in the input runs as the law's name says, over the range of the rows.
    [[nodiscard]] bool runsAs(const Law& law, const Expression& formula, int input) const;

private:
    struct Header {
        QuantityKind input;
        QuantityKind target;
        bool mayBeAbsolute = true;  ///< False for a temperature that is evidently not in kelvins.

        bool operator==(const Header&) const = default;
    };
    struct Beliefs {
        Header header;
        std::vector<double> ofShapes;  ///< Weights, by the number of the shape.
        std::vector<double> ofSums;    ///< Weights of all the sums that are made of a law, by its index.
        double total = 0;
        std::vector<const Law*> spellings;
    };
    struct Input {
        std::size_t beliefs = 0;
        double low = 0;
        double high = 0;
    };

    [[nodiscard]] Beliefs beliefsUnder(const Header& header, std::span<const std::string> askedFor) const;
    [[nodiscard]] const Beliefs& beliefsFor(int input) const;

    std::shared_ptr<const Catalogue> m_laws;
    std::size_t m_sineWave;
    std::vector<Beliefs> m_beliefs;  ///< For each distinct header, the unknown one first.
    std::vector<Input> m_inputs;
};

}  // namespace blockfit
