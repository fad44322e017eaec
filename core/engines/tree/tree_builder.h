#pragma once

#include "core/base/random.h"
#include "core/fit/rows.h"

namespace blockfit::tree {

/// The ways to make a tree from one or two smaller ones. Most bring constants along: Sinusoid is sin(a*u + b).
enum class Primitive : std::uint8_t {
    Sum,
    Product,
    Ratio,
    Shift,
    Square,
    Cube,
    Reciprocal,
    Power,
    Root,
    Log,
    Exp,
    Sinusoid,
    Step,
    Abs,
    Rare  ///< Any of the functions that the others leave out.
};

[[nodiscard]] constexpr bool takesTwo(Primitive primitive) {
    return primitive == Primitive::Sum || primitive == Primitive::Product || primitive == Primitive::Ratio;
}

/// Makes random trees. New constants are drawn to suit the values that their operand takes on the rows, so a search
/// does not depend on units, and few trees are undefined.
class TreeBuilder {
public:
    /// Keeps a reference to the rows, which must be in random order.
    TreeBuilder(const Rows& rows, FunctionSet functions);

    [[nodiscard]] std::size_t variables() const { return m_rows.variables(); }
    /// The allowed primitives, each repeated by how often it should be drawn.
    [[nodiscard]] const std::vector<Primitive>& primitives() const { return m_primitives; }
    [[nodiscard]] Primitive anyPrimitive(Random& random) const;
    [[nodiscard]] Primitive anyUnary(Random& random) const;

    /// `v` matters only if the primitive takes two.
    [[nodiscard]] Expression apply(Primitive primitive, Expression u, const Expression& v, Random& random);
    /// A tree with so many primitives in it.
    [[nodiscard]] Expression grow(int primitives, Random& random);
    /// `tree`, with a coefficient if it needs one to be of the size of `model`.
    [[nodiscard]] Expression sizedLike(Expression tree, const Expression& model);
    /// a*tree + b, which equals `model` where `tree` is least and where it is greatest.
    [[nodiscard]] Expression lineLike(const Expression& tree, const Expression& model);

private:
    struct Extent {
        double low = 0;
        double high = 0;
        [[nodiscard]] double width() const { return high - low; }
        [[nodiscard]] double size() const { return std::max(-low, high); }
    };

    Extent extentOf(const Expression& tree);
    Expression sum(Expression u, const Expression& v, Random& random);
    Expression positive(Expression u, Random& random);
    Expression centred(Expression u, Random& random);
    Expression divisor(Expression u, double bareShare, Random& random);
    Expression spanning(const Expression& u, double width, Random& random);
    Expression sinusoid(const Expression& u, Random& random);
    Expression rare(Expression u, Random& random);
    [[nodiscard]] Op either(Op first, Op second, Random& random) const;

    const Rows& m_rows;
    FunctionSet m_functions;
    std::vector<Primitive> m_primitives;
    std::vector<Op> m_rareFunctions;
    std::optional<Rows> m_reciprocal;  ///< Of the target, if that looks like a pole.
    Evaluator m_evaluator;
    std::vector<double> m_values;
};

}  // namespace blockfit::tree
