#include "core/engines/peeling/peeling_tree.h"

#include "core/base/indices.h"
#include "core/base/parallel.h"
#include "core/engines/logarithms.h"
#include "core/engines/peeling/partial_sum.h"
#include "core/engines/peeling/peels.h"
#include "core/fit/form_fitter.h"
#include "core/form/cost.h"
#include "core/form/normalize.h"

#include <algorithm>
#include <cmath>

namespace blockfit {
namespace {

constexpr std::size_t rowsOfSparseFits = PeelingTree::rowsWanted / 2;
constexpr std::size_t rowsOfCompletions = 40;
constexpr std::size_t visitsInAStep = 4;
constexpr std::size_t formulasInAnEvaluation = 10;
constexpr int deepestNode = 6;
constexpr double usualParsimony = 0.8;
/// The largest weight of a node's score against its cost in nats.
constexpr double mostScoreWeight = 60;

std::size_t formulasForSparseFits(const PeelingOptions& options) {
    constexpr double forAnyTable = 400;
    constexpr double forAnInput = 250;
    return static_cast<std::size_t>(options.breadth * (forAnyTable + forAnInput * static_cast<double>(options.inputs)));
}

/// The product, scaled by the median ratio of the target to it.
Form scaledTo(Form product, const Rows& rows) {
    std::vector<double> ratios = valuesOf(product, rows);
    kernels().divide(rows.target.data(), ratios.data(), ratios.data(), ratios.size());
    std::erase_if(ratios, [](double ratio) { return !std::isnormal(ratio); });
    if (ratios.empty()) return product;
    return std::move(product) * freeAt(quantile(std::move(ratios), 0.5));
}

}  // namespace

TargetTransform PeelingTree::Node::wholeTransform() const {
    if (parent == nullptr) return {};
    TargetTransform whole = transform;
    const Node* above = isProduct ? parent : parent->parent;
    if (!isProduct) whole.offset = parent->transform.offset;
    if (above->parent != nullptr) whole.outer = std::make_shared<const TargetTransform>(above->wholeTransform());
    return whole;
}

Form PeelingTree::Node::ofTarget(Form sum) const {
    if (isProduct) sum = scaledTo(exponentiated(sum), rows);
    for (const Node* layer = this; layer != nullptr; layer = layer->parent)
        sum = layer->transform.undone(std::move(sum));
    return sum;
}

PeelingTree::PeelingTree(Rows rows, const PeelingOptions& options, Budget& budget)
    : m_rows(std::move(rows)), m_options(options),
      m_dictionary(m_rows, std::min(m_rows.count(), rowsOfSparseFits), indicesBelow<int>(options.inputs),
                   options.functions, formulasForSparseFits(options), true) {
    budget.charge(2 * formulasForSparseFits(options) / formulasInAnEvaluation);
    Node& root = m_nodes.emplace_back(Node{.rows = m_rows});
    root.best = fittedSparsely(root, usualParsimony, 2, budget);
}

std::vector<Form> PeelingTree::step(Random& random, Budget& budget) {
    std::vector<Visit> visits(visitsInAStep);
    for (Visit& visit : visits) visit = planned(random, budget);
    parallelFor(visits.size(), [&](std::size_t v) { run(visits[v], budget); });
    std::vector<Form> found;
    noteScore(m_nodes.front(), found);
    for (Visit& visit : visits) absorb(visit, found);
    return found;
}

std::optional<TransformedFit> PeelingTree::promisingFit(Random& random) {
    constexpr double leastScoreWeight = 5;
    Node* node = mostPromising(random.logUniform(leastScoreWeight, mostScoreWeight), &Node::handOvers, false);
    if (node == nullptr) return std::nullopt;
    node->handOvers += 1 + node->handOvers / 2;
    TransformedFit made{node->wholeTransform(), node->best.sparseFit.terms};
    normalize(made.form, m_rows.positive());
    return made;
}

/// On a smooth function any layer lowers the error, so the weight of the score against the cost is drawn afresh for
/// each choice. A penalty for each use spreads the search.
PeelingTree::Node* PeelingTree::mostPromising(double scoreWeight, double Node::*uses, bool withProducts) {
    constexpr double natsForUse = 6;
    const double reusePenalty = natsForUse + scoreWeight / 2;
    Node* chosen = nullptr;
    double least = std::numeric_limits<double>::infinity();
    for (Node& node : m_nodes) {
        if (!withProducts && (node.isProduct || node.parent == nullptr)) continue;
        double nats = scoreWeight * node.best.score + node.pathCost;
        if (nats < least && node.*uses > 0) nats += reusePenalty * std::log1p(node.*uses);
        if (nats >= least) continue;
        least = nats;
        chosen = &node;
    }
    return chosen;
}

PeelingTree::Visit PeelingTree::planned(Random& random, Budget& budget) {
    constexpr double chanceToSelectAgain = 0.2;
    constexpr double chanceToComplete = 0.6;
    constexpr double weightOfACompletion = 0.3;
    Visit visit{mostPromising(random.logUniform(1, mostScoreWeight), &Node::visits, true), Random(random.bits())};
    Node& node = *visit.node;
    const Form& terms = node.best.sparseFit.terms;
    visit.selectsAgain = node.visits == 0 || random.chance(chanceToSelectAgain);
    if (m_options.exactToRounding && !variablesOf(terms).empty()) {
        // With so few inputs left, the terms that are missing are likelier to be in a dictionary than to need more
        // peeling.
        const bool nearlyDone = openInputsOf(terms, node.isProduct).size() <= mostInputsOfProxies;
        visit.branches = !(nearlyDone && node.visits > 0 && random.chance(chanceToComplete));
        if (!visit.branches || random.chance(chanceToComplete))
            visit.dictionary = deepDictionaryOf(inputsOfProxies(terms, node.isProduct, random), random, budget);
    }
    node.visits += visit.branches ? 1 : weightOfACompletion;
    return visit;
}

std::shared_ptr<const Dictionary> PeelingTree::deepDictionaryOf(std::vector<int> inputs, Random& random,
                                                                Budget& budget) {
    constexpr std::size_t mostKept = 12;
    constexpr double chanceToReplace = 0.2;
    constexpr double ofFewInputs = 6000;
    constexpr double ofAllInputs = 9000;
    if (inputs.size() > mostInputsOfProxies) inputs = m_dictionary.inputs();
    for (const std::shared_ptr<const Dictionary>& dictionary : m_deepDictionaries)
        if (dictionary->inputs() == inputs) return dictionary;
    if (m_deepDictionaries.size() == mostKept) {
        if (!random.chance(chanceToReplace)) return nullptr;
        m_deepDictionaries.pop_front();
    }
    const auto size =
        static_cast<std::size_t>(m_options.breadth * (inputs.size() > mostInputsOfProxies ? ofAllInputs : ofFewInputs));
    budget.charge(size / formulasInAnEvaluation);
    return m_deepDictionaries.emplace_back(std::make_shared<const Dictionary>(
        m_rows, std::min(m_rows.count(), rowsOfCompletions), std::move(inputs), m_options.functions, size, false));
}

void PeelingTree::run(Visit& visit, Budget& budget) const {
    constexpr double leastParsimony = 0.3;
    constexpr double mostParsimony = 3;
    constexpr double chanceToRefit = 0.3;
    const Node& node = *visit.node;
    visit.scored = node.best;
    if (budget.spent()) return;
    if (visit.selectsAgain) {
        Scored again = fittedSparsely(node, visit.random.logUniform(leastParsimony, mostParsimony), 2, budget);
        // After the first visit, even a worse fit is followed, for diversity.
        if (again.score < node.best.score || node.visits > 1) visit.scored = std::move(again);
    }
    if (visit.dictionary) complete(visit, budget);
    if (!visit.branches || !visit.exact.empty()) return;
    if (node.transform.function.kind != Outer::None && visit.random.chance(chanceToRefit))
        refit(visit, budget);
    else if (node.depth < deepestNode)
        branch(visit, budget);
}

void PeelingTree::complete(Visit& visit, Budget& budget) const {
    const Node& node = *visit.node;
    const PartialSum sum = partialSumOf(visit.scored.sparseFit.terms, node.isProduct, visit.dictionary->inputs(),
                                        m_options.inputs, m_rows, visit.random);
    Completion completion = completed(sum, node.isProduct ? inLogarithms(node.rows) : node.rows,
                                      visit.dictionary->bank(node.isProduct), budget);
    if (completion.form.empty()) return;
    if (completion.exact)
        visit.exact = node.ofTarget(std::move(completion.form));
    else if (Scored grown = scored(node, {std::move(completion.form)}, budget); grown.score < visit.scored.score)
        visit.scored = std::move(grown);
}

void PeelingTree::refit(Visit& visit, Budget& budget) const {
    constexpr double leastGain = 0.05;
    const Node& node = *visit.node;
    Form terms = visit.scored.sparseFit.terms;
    if (variablesOf(terms).empty()) return;
    Node& above = *node.parent->parent;
    const std::optional<TargetTransform> transform =
        refittedTransform({node.parent->transform.offset, node.transform.scale, node.transform.function}, terms,
                          above.rows, visit.random, budget);
    if (!transform) return;
    Node& child = addChild(visit, addChild(visit, above, {transform->offset}, budget),
                           {{}, transform->scale, transform->function}, budget);
    // The old fit may have a term that forward selection cannot find again.
    for (Term& term : terms) term.coefficient.free = true;
    FormFitter& fitter = FormFitter::local();
    fitter.bind(terms, child.rows);
    if (std::isfinite(fitter.minimize(linearOnly, budget)))
        if (Scored same = scored(child, {std::move(terms)}, budget); same.score < child.best.score)
            child.best = std::move(same);
    visit.refitted = true;
    if (!(child.best.score < node.best.score - leastGain)) visit.children.clear();
}

void PeelingTree::branch(Visit& visit, Budget& budget) const {
    constexpr int mostDraws = 4;
    constexpr double chanceOfOffset = 0.8;
    constexpr double chanceOfScale = 0.7;
    Random& random = visit.random;
    Node* node = visit.node;
    const SparseFit* sparseFit = &visit.scored.sparseFit;
    for (int draw = 0; !node->isProduct; ++draw) {
        if (draw == mostDraws) return;
        TargetTransform transform{random.chance(chanceOfOffset) ? settledOffset(*sparseFit, node->rows, random)
                                                                : Form()};
        if (node->transformsTried.contains(transform.hash())) continue;
        node = &addChild(visit, *node, std::move(transform), budget);
        sparseFit = &node->best.sparseFit;
    }
    std::optional<Outer> before;
    if (node->depth > 1 && node->transform.offset.empty()) before = node->parent->transform.function.kind;
    const std::size_t count = visit.children.size();
    for (int draw = 0; draw < mostDraws && visit.children.size() == count; ++draw) {
        TargetTransform transform;
        if (random.chance(chanceOfScale)) transform.scale = settledScale(*sparseFit, m_rows, random);
        std::vector<TargetTransform> transforms;
        for (const OuterFunction function :
             functionsToTry(node->rows, transform.scale, before, m_options.functions, random)) {
            transform.function = function;
            if (!node->transformsTried.contains(transform.hash())) transforms.push_back(transform);
        }
        std::vector<std::optional<Node>> children(transforms.size());
        parallelFor(transforms.size(),
                    [&](std::size_t f) { children[f] = childOf(*node, std::move(transforms[f]), budget); });
        for (std::optional<Node>& child : children) visit.children.push_back(std::move(*child));
    }
}

PeelingTree::Node& PeelingTree::addChild(Visit& visit, Node& parent, TargetTransform transform, Budget& budget) const {
    return visit.children.emplace_back(childOf(parent, std::move(transform), budget));
}

PeelingTree::Node PeelingTree::childOf(Node& parent, TargetTransform transform, Budget& budget) const {
    constexpr double forAFunction = 3;
    const double cost = parent.pathCost + costOf(transform, m_rows.variables()) + (parent.isProduct ? forAFunction : 0);
    Rows rows = transform.balancedRowsFrom(parent.rows);
    Node child{&parent, std::move(transform), std::move(rows), !parent.isProduct, parent.depth + 1, cost};
    child.best = fittedSparsely(child, usualParsimony, 1, budget);
    return child;
}

PeelingTree::Scored PeelingTree::fittedSparsely(const Node& node, double parsimony, int passes, Budget& budget) const {
    constexpr std::size_t mostTerms = 16;
    const TermBank& bank = m_dictionary.bank(node.isProduct);
    const SparseFitOptions options{std::min({mostTerms, 4 + 2 * m_options.inputs, bank.rowCount() / 3}), parsimony,
                                   passes};
    return scored(node, sparseFitOf(node.isProduct ? inLogarithms(node.rows) : node.rows, bank, options, budget),
                  budget);
}

/// The mean log |residual| is robust to outliers, and is taken on the target itself, so it compares fits under any
/// transforms.
PeelingTree::Scored PeelingTree::scored(const Node& node, SparseFit sparseFit, Budget& budget) const {
    constexpr double usualRelativeError = 0.1;
    constexpr double worstResidual = 3;
    constexpr double residualIfUndefined = 0.3;
    constexpr double forANat = 0.004;
    constexpr double forALayer = 0.1;
    constexpr std::uint64_t charge = 8;
    budget.charge(charge);
    if (sparseFit.terms.empty()) return {{}, worstResidual};
    sparseFit.relativeErrors.resize(sparseFit.terms.size(), usualRelativeError);
    const Form form = node.ofTarget(sparseFit.terms);
    const std::vector<double> residuals = residualOf(form, m_rows);
    const std::size_t first = m_rows.count() < rowsWanted ? 0 : rowsOfSparseFits;
    double sum = 0;
    for (std::size_t i = first; i < residuals.size(); ++i) {
        const double residual = std::abs(residuals[i]) * m_rows.weights[i];
        sum += std::log(std::isnan(residual) ? residualIfUndefined
                                             : std::min(residual + m_rows.exactError, worstResidual));
    }
    return {std::move(sparseFit), sum / static_cast<double>(residuals.size() - first) +
                                      forANat * costOf(form, m_rows.variables()) + forALayer * node.depth};
}

void PeelingTree::absorb(Visit& visit, std::vector<Form>& found) {
    if (!visit.exact.empty()) found.push_back(std::move(visit.exact));
    if (visit.scored.score < visit.node->best.score) {
        visit.node->best = std::move(visit.scored);
        noteScore(*visit.node, found);
    }
    Node* first = nullptr;
    for (Node& child : visit.children) {
        if (child.parent == &visit.children.front()) child.parent = first;
        if (child.parent == nullptr) continue;
        if (!child.parent->transformsTried.insert(child.transform.hash()).second && !visit.refitted) continue;
        Node& kept = m_nodes.emplace_back(std::move(child));
        if (kept.isProduct) first = &kept;
        noteScore(kept, found);
    }
}

void PeelingTree::noteScore(const Node& node, std::vector<Form>& found) {
    if (!(node.best.score < m_lowestScore) || node.best.sparseFit.terms.empty()) return;
    m_lowestScore = node.best.score;
    found.push_back(node.ofTarget(node.best.sparseFit.terms));
}

}  // namespace blockfit
