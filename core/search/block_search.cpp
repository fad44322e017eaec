#include "core/search/block_search.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/fit/tighten.h"
#include "core/form/convert.h"
#include "core/form/rewrites.h"

namespace blockfit {
namespace {

bool hasSharedInputs(const Structure& node) {
    std::size_t uses = 0;
    for (const Structure& child : node.children) uses += child.variables.size();
    return uses > node.variables.size();
}

bool sharesInputsAnywhere(const Structure& node) {
    return hasSharedInputs(node) || std::ranges::any_of(node.children, sharesInputsAnywhere);
}

/// Where each of `part` stands in `whole`.
std::vector<int> positionsIn(const Group& whole, const Group& part) {
    std::vector<int> positions;
    for (const int variable : part)
        positions.push_back(static_cast<int>(std::ranges::find(whole, variable) - whole.begin()));
    return positions;
}

/// A block that shares inputs was sliced as h(shared) * (g(own) - g(anchor)). This takes the anchor's constant out.
void dropAnchorConstants(Form& block) {
    for (Term& term : block)
        for (Factor& factor : term.factors)
            if (factor.isBracket() && factor.power.is(1) && factor.argument.size() > 1)
                std::erase_if(factor.argument, [](const Term& inner) { return inner.isConstant(); });
}

}  // namespace

BlockSearch::BlockSearch(Structure structure, double tolerance, const SearchContext& context, std::uint64_t seed)
    : m_structure(std::move(structure)), m_context(context) {
    addLeaves(m_structure, tolerance, seed);
}

void BlockSearch::addLeaves(const Structure& node, double tolerance, std::uint64_t seed) {
    for (const Structure& child : node.children) addLeaves(child, tolerance, seed);
    if (node.kind != Structure::Kind::Leaf || node.variables.empty() || node.slice.rows() < 2) return;
    m_leaves.push_back(&node);
    m_factors.push_back(std::make_unique<FactorSearch>(node, tolerance, m_context, mixBits(seed, m_leaves.size())));
}

bool BlockSearch::step() {
    std::atomic<bool> changed = m_steps++ == 0;
    const auto open = std::ranges::count_if(m_factors, [](const auto& factor) { return !factor->settled(); });
    const std::uint64_t evaluationsEach =
        std::max<std::uint64_t>(m_context.budget.evaluationsLeft() / std::max<std::uint64_t>(open, 1), 1);
    parallelFor(m_factors.size(), [&](std::size_t i) {
        FactorSearch& factor = *m_factors[i];
        if (m_context.budget.spent() || factor.settled()) return;
        const Expression before = factor.choice().expression;
        factor.step(evaluationsEach);
        if (factor.choice().expression != before) changed = true;
    });
    return changed;
}

bool BlockSearch::settled() const {
    return m_steps > 0 && std::ranges::all_of(m_factors, [](const auto& factor) { return factor->settled(); });
}

std::vector<Form> BlockSearch::assembled() const {
    std::vector<Form> forms{renumbered(assemble(m_structure, false), m_structure.variables)};
    if (sharesInputsAnywhere(m_structure))
        forms.push_back(renumbered(assemble(m_structure, true), m_structure.variables));
    return forms;
}

Form BlockSearch::assemble(const Structure& node, bool dropAnchors) const {
    if (node.kind == Structure::Kind::Leaf) {
        const auto leaf = std::ranges::find(m_leaves, &node);
        return leaf == m_leaves.end() ? Form{constantTerm(freeAt(1))} : m_factors[leaf - m_leaves.begin()]->form();
    }
    Form form = combine(node, dropAnchors);
    freeCoefficients(form, false);
    const Rows rows = Rows(node.slice).with(node.slice.target, balancedWeights(node.slice));
    Candidate candidate = fitted(form, rows, screening, m_context.budget);
    if (candidate.form.empty()) return form;
    // An approximate factor leaves the constants biased, so the evidence is counted as few rows.
    constexpr double effectiveRows = 40;
    candidate = tightened(std::move(candidate), rows, {effectiveRows}, m_context.budget);
    if (node.kind == Structure::Kind::Grouped)
        m_context.view.improveFactor(node.variables, toExpression(renumbered(candidate.form, node.variables)),
                                     candidate.error, Source::GroupedVariables);
    return std::move(candidate.form);
}

Form BlockSearch::combine(const Structure& node, bool dropAnchors) const {
    if (node.kind == Structure::Kind::Grouped) {
        const Structure& child = node.children.front();
        const Group upToLast = indicesBelow(node.variables.back() + 1);
        return renumbered(node.symmetry.restored(renumbered(assemble(child, dropAnchors), child.variables)),
                          positionsIn(node.variables, upToLast));
    }
    std::vector<Form> parts;
    parts.reserve(node.children.size());
    for (const Structure& child : node.children)
        parts.push_back(renumbered(assemble(child, dropAnchors), positionsIn(node.variables, child.variables)));
    if (node.kind == Structure::Kind::Wrapped) return node.outer.undone(std::move(parts.front()));
    Form form{constantTerm(freeAt(0))};
    if (node.kind == Structure::Kind::Product) {
        Term product = constantTerm(freeAt(1));
        for (Form& part : parts) product.factors.push_back(bracketFactor(std::move(part)));
        return std::move(form) + std::move(product);
    }
    for (Form& part : parts) {
        if (dropAnchors && hasSharedInputs(node)) dropAnchorConstants(part);
        std::ranges::move(part, std::back_inserter(form));
    }
    return form;
}

}  // namespace blockfit
