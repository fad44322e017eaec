#include "core/engines/rows/atom_bank.h"

#include "core/base/parallel.h"
#include "core/engines/input_choice.h"
#include "core/form/cost.h"

namespace blockfit {
namespace {

constexpr std::size_t mostAtomPairs = 60;
/// With more inputs than this, each bank gives only a random choice of them all the templates.
constexpr std::size_t mostFullInputs = 40;

}  // namespace

AtomBank::AtomBank(const Rows& rows, std::size_t count, const Vocabulary& vocabulary, Random random,
                   const Budget& budget)
    : m_panels(count) {
    std::vector<std::pair<int, int>> groups;
    for (const int v : someInputs(rows.variables(), mostFullInputs, random)) groups.emplace_back(v, v);
    for (const auto& pair : somePairs(rows.variables(), mostAtomPairs, random)) groups.push_back(pair);
    std::vector<std::vector<Template>> libraries(groups.size());
    parallelFor(groups.size(), [&](std::size_t g) {
        if (budget.spent()) return;
        const auto [first, second] = groups[g];
        libraries[g] =
            first == second ? templatesOf(rows, vocabulary, first) : templatesOf(rows, vocabulary, first, second);
    });
    std::size_t family = 0;
    for (std::vector<Template>& library : libraries) {
        for (Template& shape : library) {
            for (Term& variant : shape.variants) m_atoms.push_back({std::move(variant), family});
            ++family;
        }
    }
    m_panels.resize(m_atoms.size());
    parallelFor(m_panels.panels(), [&](std::size_t panel) {
        const std::size_t end = budget.spent() ? 0 : std::min(m_atoms.size(), (panel + 1) * FloatPanels::width);
        for (std::size_t a = panel * FloatPanels::width; a < end; ++a) {
            m_atoms[a].scale = m_panels.store(a, valuesOf({m_atoms[a].term}, rows).data());
            m_atoms[a].cost = costOf(m_atoms[a].term, rows.variables());
        }
    });
}

/// One insertion point's probes, and the best atom of each template so far.
struct AtomBank::PointScan {
    struct Scored {
        std::size_t atom = 0;
        double coefficient = 0;
        double merit = 0;
    };

    std::vector<float> effect;
    double effectScale = 0;
    std::size_t vectors = 0;
    std::vector<float> probes;
    std::vector<float> products;
    std::vector<Scored> best;

    PointScan(const Tangent& tangent, const InsertionPoint& point) : effect(tangent.count()) {
        const std::size_t n = tangent.count();
        effectScale = storeAsFloats(point.effect.data(), n, effect.data(), 1);
        // Of a long basis, only the vectors nearest the point's own effect are projected off. The rest matter little.
        const std::size_t mostVectors = point.multiplier.isConstant() ? 20 : 8;
        std::vector<std::pair<double, std::size_t>> nearest{{std::numeric_limits<double>::lowest(), 0}};
        for (std::size_t j = 1; j < tangent.vectors() && effectScale > 0; ++j)
            nearest.emplace_back(-std::abs(kernels().dot(point.effect.data(), tangent.vector(j), n) / effectScale), j);
        std::ranges::sort(nearest);
        vectors = std::min(nearest.size(), mostVectors);
        probes.resize(paddedProbes(vectors) * n);
        products.resize(paddedProbes(vectors) * FloatPanels::width);
        for (std::size_t j = 0; j < vectors; ++j)
            for (std::size_t i = 0; i < n; ++i)
                probes[j * n + i] = effect[i] * static_cast<float>(tangent.vector(nearest[j].second)[i]);
    }
};

std::vector<ScoredTerm> AtomBank::scan(const Tangent& tangent, std::span<const InsertionPoint> points,
                                       std::size_t each) const {
    std::vector<PointScan> scans;
    for (const InsertionPoint& point : points) scans.emplace_back(tangent, point);
    constexpr std::size_t together = 3;  // points that share a panel while it is in the cache
    parallelFor((scans.size() + together - 1) / together, [&](std::size_t batch) {
        for (std::size_t panel = 0; panel < m_panels.panels(); ++panel)
            for (std::size_t s = batch * together; s < std::min(scans.size(), (batch + 1) * together); ++s)
                if (scans[s].effectScale > 0) scanPanel(panel, tangent, scans[s]);
    });
    std::vector<ScoredTerm> shortlist;
    for (std::size_t s = 0; s < points.size(); ++s) {
        std::vector<PointScan::Scored>& best = scans[s].best;
        for (std::size_t taken = 0; taken < each && !best.empty(); ++taken, best.pop_back()) {
            std::swap(*std::ranges::max_element(best, {}, &PointScan::Scored::merit), best.back());
            shortlist.push_back({s, m_atoms[best.back().atom].term, best.back().merit});
            shortlist.back().part.coefficient = freeAt(best.back().coefficient);
        }
    }
    return shortlist;
}

void AtomBank::scanPanel(std::size_t panel, const Tangent& tangent, PointScan& scan) const {
    constexpr std::size_t width = FloatPanels::width;
    const std::size_t n = tangent.count();
    const float* products = scan.products.data();
    std::array<float, width> outside{};
    kernels().panelDots(m_panels.panel(panel), scan.probes.data(), paddedProbes(scan.vectors), scan.products.data(), n);
    kernels().panelNorms(m_panels.panel(panel), scan.effect.data(), outside.data(), n);
    constexpr float lostToRounding = 3e-6F;
    for (float& squares : outside) squares *= 1 + lostToRounding;
    for (std::size_t j = 1; j < scan.vectors; ++j)
        for (std::size_t a = 0; a < width; ++a) outside[a] -= products[j * width + a] * products[j * width + a];
    // A strong gain outweighs any cost; among weak ones, the cheaper atom is the likelier.
    constexpr double leastParsimony = 0.002;
    constexpr double shareOfFullPenalty = 0.6;
    const double parsimony = leastParsimony + shareOfFullPenalty / static_cast<double>(n);
    constexpr float weakestSignificance = 3;
    for (std::size_t a = 0; a < width && panel * width + a < m_atoms.size(); ++a) {
        if (products[a] * products[a] * static_cast<float>(n) <= weakestSignificance * outside[a]) continue;
        const Atom& atom = m_atoms[panel * width + a];
        const Gain gain = tangent.gainOf(products[a], outside[a]);
        if (gain.share == 0) continue;
        const PointScan::Scored scored{panel * width + a, gain.coefficient / (atom.scale * scan.effectScale),
                                       logGain(gain.share) - parsimony * atom.cost};
        if (scan.best.empty() || m_atoms[scan.best.back().atom].family != atom.family)
            scan.best.push_back(scored);
        else if (scored.merit > scan.best.back().merit)
            scan.best.back() = scored;
    }
}

}  // namespace blockfit
