#pragma once

#include <algorithm>
#include <limits>
#include <vector>

namespace blockfit {

/// A Pareto front: from simple to complex, each member with less loss than the one before.
template <typename Item>
class Front {
public:
    struct Member {
        Item item;
        double complexity = 0;
        double loss = 0;
    };

    /// The least loss of the members that are no more complex; infinite if there is none.
    [[nodiscard]] double lossWithin(double complexity) const {
        const auto after = std::ranges::upper_bound(m_members, complexity, {}, &Member::complexity);
        return after == m_members.begin() ? std::numeric_limits<double>::infinity() : std::prev(after)->loss;
    }

    /// Takes the item in if no member is as good in both ways, and drops those that it is as good as.
    bool offer(Item item, double complexity, double loss) {
        if (!(loss < lossWithin(complexity))) return false;
        std::erase_if(m_members,
                      [&](const Member& other) { return other.complexity >= complexity && other.loss >= loss; });
        const auto place = std::ranges::upper_bound(m_members, complexity, {}, &Member::complexity);
        m_members.insert(place, {std::move(item), complexity, loss});
        return true;
    }

    [[nodiscard]] const std::vector<Member>& members() const { return m_members; }

    /// The items of the members that each lower the loss of the last one kept by more than `leastGain`, plus `penalty`
    /// for each unit of complexity that they add.
    [[nodiscard]] std::vector<Item> items(double leastGain = 0, double penalty = 0) const {
        std::vector<Item> kept;
        const Member* last = nullptr;
        for (const Member& member : m_members) {
            if (last && last->loss - member.loss <= leastGain + penalty * (member.complexity - last->complexity))
                continue;
            kept.push_back(member.item);
            last = &member;
        }
        return kept;
    }

private:
    std::vector<Member> m_members;
};

}  // namespace blockfit
