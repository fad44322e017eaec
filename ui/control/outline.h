#pragma once

#include "core/export/named_parts.h"
#include "ui/formula/typesetter.h"

#include <QString>

#include <memory>

namespace blockfit {

/// The blocks and factors of a tree in reading order, so that every view knows each by the same number and colour.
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
        /// "Block 2", "Factor 2.1". Nested blocks are numbered on from the top ones, so no two items are alike.
        QString title;
        int colour = -1;    ///< Of a factor, for Theme::seriesColour(): its own, or grey once those run out.
        int namesakes = 0;  ///< Of a factor: how many before it have the same variables.

        [[nodiscard]] bool isFactor() const { return part->kind == PartKind::Factor; }
    };

    Outline() = default;
    /// The first factors on show get colours, each that of its counterpart in `earlier` if it had one.
    Outline(Part tree, std::vector<std::string> inputNames, const Outline& earlier);

    [[nodiscard]] int size() const { return static_cast<int>(m_items.size()); }
    [[nodiscard]] const Item& operator[](int item) const { return m_items[item]; }
    /// Of -1: the top blocks.
    [[nodiscard]] const std::vector<int>& childrenOf(int item) const;
    [[nodiscard]] bool isWithin(int item, int ancestor) const;

    /// The formula of an item, or of -1 the whole, which can fold the items within it into their titles.
    [[nodiscard]] ShownFormula formulaOf(int item, int digits) const;
    /// What a variable of a folded formula stands for, or -1 for an input.
    [[nodiscard]] int itemOfVariable(int variable) const { return std::max(-1, variable - m_inputs); }

    [[nodiscard]] bool sameShape(const Outline& other) const;
    /// The item here that stands for one of an earlier outline, or -1.
    [[nodiscard]] int counterpart(const Outline& earlier, int item) const;

private:
    void add(const Part& part, int parent);
    void number();
    void colour(const Outline& earlier);

    std::shared_ptr<const Part> m_tree;
    std::vector<Item> m_items;
    std::vector<int> m_blocks;
    int m_inputs = 0;
    std::shared_ptr<const std::vector<std::string>> m_names;  ///< The inputs', and then the items' titles.
    std::shared_ptr<const PartSymbols> m_symbols;
};

}  // namespace blockfit
