#pragma once

#include "core/problem/design_points.h"

namespace blockfit {

/// Two rows that lie next to each other.
struct Link {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
};

/// Which rows lie next to which, by the ranks of their inputs. Neither units nor the order of the rows play a part.
class Neighbours {
public:
    /// A table with more inputs has no row near another.
    static constexpr std::size_t mostInputs = 48;

    /// Of the first `inputs` columns. Keeps a reference to the samples.
    Neighbours(const Samples& samples, std::size_t inputs);

    [[nodiscard]] const DesignPoints& designPoints() const { return m_designPoints; }
    /// One row of each design point, in the order of the rows.
    [[nodiscard]] const std::vector<std::uint32_t>& distinctRows() const { return m_distinct; }
    /// How many inputs have an order: all, or none on a wide table.
    [[nodiscard]] std::size_t orderedInputs() const { return m_orders.size(); }
    /// distinctRows(), sorted by one input.
    [[nodiscard]] const std::vector<std::uint32_t>& along(std::size_t input) const { return m_orders[input]; }
    /// The shortest tree through the first few hundred distinctRows(), in all the inputs. With one input it is a chain.
    [[nodiscard]] const std::vector<Link>& links() const { return m_links; }
    /// The same in some of the inputs.
    [[nodiscard]] std::vector<Link> linksIn(std::span<const int> inputs) const;

private:
    const Samples& m_samples;
    DesignPoints m_designPoints;
    std::vector<std::uint32_t> m_distinct;
    std::vector<std::vector<std::uint32_t>> m_orders;
    std::vector<Link> m_links;
};

/// The correlation, about 0, of the values at the two ends of links. `values` has one for each row.
[[nodiscard]] double correlationOver(std::span<const Link> links, std::span<const double> values);

/// Links between each row of an order and the one so many places on.
[[nodiscard]] std::vector<Link> linksAlong(std::span<const std::uint32_t> order, std::size_t lag = 1);

}  // namespace blockfit
