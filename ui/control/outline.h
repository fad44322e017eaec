#pragma once

#include "core/formula/decomposition.h"

#include <QString>

#include <map>
#include <memory>

namespace blockfit {

/// The blocks and factors of a tree in reading order, so that every view knows each by the same number and colour.
/// A nested sum has no entry: its blocks belong to its factor.
class Outline {
public:
    struct Item {
        const Part* part = nullptr;
        int parent = -1;
        int row = 0;  ///< Among its siblings.
        std::vector<int> children;
        QString title;  ///< "Block 2", "Factor 2.1".

        [[nodiscard]] bool isFactor() const { return part->kind == PartKind::Factor; }
    };

    explicit Outline(Part tree = {});

    [[nodiscard]] int size() const { return static_cast<int>(m_items.size()); }
    [[nodiscard]] const Item& operator[](int item) const { return m_items[item]; }
    /// Of -1: the top blocks.
    [[nodiscard]] const std::vector<int>& childrenOf(int item) const;
    /// An index into Theme::series, the same for all factors with these variables; -1 if there is none.
    [[nodiscard]] int colourOf(const std::vector<int>& variables) const;
    [[nodiscard]] bool isWithin(int item, int ancestor) const;

    [[nodiscard]] bool sameShape(const Outline& other) const;
    /// The item here that stands for one of an earlier outline, or -1.
    [[nodiscard]] int counterpart(const Outline& earlier, int item) const;

private:
    void add(const Part& part, int parent, const QString& number);

    std::shared_ptr<const Part> m_tree;
    std::vector<Item> m_items;
    std::vector<int> m_blocks;
    std::map<std::vector<int>, int> m_colours;
};

}  // namespace blockfit
