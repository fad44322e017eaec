#pragma once

#include "core/base/random.h"
#include "core/score/summary.h"
#include "core/structure/surface.h"

namespace blockfit {

using Group = std::vector<int>;

/// The bi-correlation test (BiCT). One group of inputs is swept while another is held at one anchor, then at a second;
/// how the two responses are related tells how the groups combine. Each test pools several anchors, since any one may
/// sit on a zero, a pole or a symmetry. All misfits are relative: 0 is a perfect fit, and about 1 none at all.
class Bict {
public:
    /// Every value that an input takes is one that it has in `pool`, so a grid is only asked for its own cells.
    Bict(PointFunction function, const Columns& pool, Random& random)
        : m_function(std::move(function)), m_pool(pool), m_random(random) {}

    /// How much the function moves with a group, beyond rounding error.
    [[nodiscard]] double influence(const Group& group);

    /// The misfit of "the responses differ by a constant": the groups are in different blocks.
    [[nodiscard]] double additiveMisfit(const Group& swept, const Group& held);
    /// The misfit of "less `offset`, the responses are proportional": the groups are in different factors.
    [[nodiscard]] double productMisfit(const Group& swept, const Group& held, double offset);
    /// The one offset, over all anchors, that best makes the groups multiply.
    [[nodiscard]] double productOffset(const Group& swept, const Group& held);

    /// Both tests of two inputs, with the responses at the first anchors. The product test takes an offset of its own
    /// at each anchor, as the other blocks add one.
    [[nodiscard]] PairTest testPair(int first, int second);

private:
    /// The function along one sweep, with the held group at each of two anchors. All values are finite.
    struct Responses {
        std::vector<double> a;
        std::vector<double> b;
    };

    [[nodiscard]] std::vector<Responses> respond(const Group& swept, const Group& held, std::size_t points);

    PointFunction m_function;
    const Columns& m_pool;
    Random& m_random;
};

/// The connected components of the graph that `interact` defines, by adaptive group testing: a whole group is tested at
/// once, and halved only when it interacts.
[[nodiscard]] std::vector<Group> connectedGroups(const Group& inputs,
                                                 const std::function<bool(const Group&, const Group&)>& interact);

/// The tests of each pair, for the user to inspect. With many inputs, of those in `first` alone.
[[nodiscard]] PairTests testPairsOn(const Surface& surface, const Columns& pool, const Group& first, std::uint64_t seed,
                                    const std::function<bool()>& interrupted);

}  // namespace blockfit
