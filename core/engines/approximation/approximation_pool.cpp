#include "core/engines/approximation/approximation_pool.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t membersOfACell = 6;

/// Equal for forms that differ only in their numbers, if the powers keep their signs.
std::uint64_t skeletonHash(const Form& form) {
    std::uint64_t ofSum = 0;
    for (const Term& term : form) {
        std::uint64_t ofProduct = 0;
        for (const Factor& factor : term.factors)
            ofProduct += mixBits(factor.isVariable() ? factor.variable : skeletonHash(factor.argument),
                                 2 * static_cast<std::uint64_t>(factor.op) + (factor.power.value < 0 ? 1 : 0));
        ofSum += mixBits(ofProduct, 0);
    }
    return ofSum;
}

}  // namespace

int mostNumbersFor(int size) {
    constexpr int forAnySize = 3;
    constexpr int sizeForOneMore = 6;
    return forAnySize + size / sizeForOneMore;
}

int ApproximationPool::largestSize() const {
    constexpr int aboveAim = 3;
    return m_aim + aboveAim;
}

double ApproximationPool::leastWithin(int size) const {
    return m_leastBySize.empty() ? HUGE_VAL : m_leastBySize[std::min<std::size_t>(size, m_leastBySize.size() - 1)];
}

int ApproximationPool::sizeOfClosest() const {
    constexpr double littleGain = 1.2;
    int size = 0;
    while (size + 1 < std::ssize(m_leastBySize) && !(m_leastBySize[size] <= littleGain * m_leastBySize.back())) ++size;
    return size;
}

double ApproximationPool::thresholdFor(int size, int numbers) const {
    constexpr double behindTheBest = 8;
    if (size > largestSize() || numbers > mostNumbersFor(size)) return 0;
    const double limit = behindTheBest * leastWithin(size);
    const auto cell = m_cells.find({size, numbers});
    if (cell == m_cells.end() || cell->second.members.size() < membersOfACell) return limit;
    return std::min(limit, cell->second.members.back().claim);
}

void ApproximationPool::add(Approximation found) {
    if (!(found.error < thresholdFor(found.size, found.numbers)) || !m_had.insert(shapeHash(found.form)).second) return;
    m_leastBySize.resize(std::max<std::size_t>(m_leastBySize.size(), found.size + 1), leastWithin(found.size));
    for (double& least : std::span(m_leastBySize).subspan(found.size)) least = std::min(least, found.error);
    Cell& cell = m_cells.try_emplace({found.size, found.numbers}, Cell{{}, found.error}).first->second;
    cell.least = std::min(cell.least, found.error);
    const std::uint64_t skeleton = skeletonHash(found.form);
    if (const auto same = std::ranges::find(cell.members, skeleton, &Member::skeleton); same != cell.members.end()) {
        if (same->claim <= found.error) return;
        cell.members.erase(same);
    }
    cell.members.insert(std::ranges::upper_bound(cell.members, found.error, {}, &Member::claim),
                        {std::move(found.form), skeleton, found.error});
    if (cell.members.size() > membersOfACell) cell.members.pop_back();
}

Form ApproximationPool::draw(Random& random) {
    constexpr double fading = 1.1;
    constexpr double belowAim = 0.7;
    constexpr double overAim = 0.5;
    std::vector<Cell*> cells;
    std::vector<double> shares;
    double sum = 0;
    for (auto& [key, cell] : m_cells) {
        const int size = key.first;
        if (size > largestSize()) break;
        cells.push_back(&cell);
        const double standing = cell.least > 0 ? leastWithin(size) / cell.least : 1;
        sum += shares.emplace_back(standing * std::pow(size < m_aim ? belowAim : overAim, std::abs(size - m_aim)));
    }
    if (!(sum > 0)) return {};
    for (double& share : shares) share /= sum;
    std::vector<Member>& members = cells[random.byShares(shares)]->members;
    Form form = members.front().form;
    members.front().claim *= fading;
    std::ranges::stable_sort(members, {}, &Member::claim);
    return form;
}

}  // namespace blockfit
