#pragma once

#include "core/export/named_parts.h"
#include "ui/formula/typesetter.h"

#include <QStringList>

#include <memory>

namespace blockfit {

/// "₁₂".
[[nodiscard]] QString subscriptDigits(int number);

/// The blocks and factors of a tree in reading order, so that every view knows each by the same name and colour.
/// A nested sum has no entry: its blocks belong to its factor.
class Outline {
public:
    /// Views start with one nested sum open, and not the sums within it.
    static constexpr int levelsOnShow = 4;

    struct Item {
        const Part* part = nullptr;
        int parent = -1;
        int row = 0;  ///< Among its siblings.
        int level = 1;
        std::vector<int> children;
        QString inputs;       ///< "a, θ₁".
        QString briefInputs;  ///< "a", "(a, b)", "(a, b, …)".
        /// "Block in a, b", "Factor in a (2)", "Term 1 in x". No two are alike, and one lasts while formulas change.
        QString title;
        bool inTerms = false;  ///< Whether it lies within a factor that joins like terms.
        int colour = -1;       ///< Of a factor, for partColour(). It goes with its inputs.
        int namesakes = 0;     ///< Of a factor: how many of factorsIn() the tree before it have the same inputs.

        [[nodiscard]] bool isFactor() const { return part->kind == PartKind::Factor; }
    };

    Outline() = default;
    /// Inputs keep the colours that they had in `earlier`, or in any outline before that.
    Outline(Part tree, std::vector<std::string> inputNames, const Outline& earlier);

    /// Not of an empty outline.
    [[nodiscard]] const Part& tree() const { return *m_tree; }
    [[nodiscard]] int size() const { return static_cast<int>(m_items.size()); }
    [[nodiscard]] const Item& operator[](int item) const { return m_items[item]; }
    /// Of -1: the top blocks.
    [[nodiscard]] const std::vector<int>& childrenOf(int item) const;
    [[nodiscard]] bool isWithin(int item, int ancestor) const;

    /// What a factor is drawn as: its block if it is alone in one, so that the sign and the unit are those of the sum.
    [[nodiscard]] int drawnAs(int item) const;

    /// The formula of an item, or of -1 the whole, which can fold the items within it into names such as f(a, b).
    [[nodiscard]] ShownFormula formulaOf(int item, int digits) const;
    /// What a variable of a folded formula stands for, or -1 for an input.
    [[nodiscard]] int itemOfVariable(int variable) const { return std::max(-1, variable - m_inputs); }

    [[nodiscard]] bool sameShape(const Outline& other) const;
    /// -1 if there is none.
    [[nodiscard]] int find(const QString& title) const;

private:
    void add(const Part& part, int parent);
    void name(std::span<const std::string> inputNames);
    void colour();

    std::shared_ptr<const Part> m_tree;
    std::vector<Item> m_items;
    std::vector<int> m_blocks;
    int m_inputs = 0;
    std::map<std::vector<int>, int> m_colours;                ///< By inputs.
    std::shared_ptr<const std::vector<std::string>> m_names;  ///< The inputs', and then the items' when folded.
    std::shared_ptr<const PartSymbols> m_symbols;
};

}  // namespace blockfit
