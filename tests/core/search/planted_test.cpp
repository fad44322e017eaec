#include "core/data/typed_expression.h"
#include "core/search/discover.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <fmt/format.h>

#include <numeric>
#include <set>

using namespace blockfit;

/// Random sums of products of one- and two-variable factors, with irregular constants, as black boxes.
class PlantedTest : public QObject {
    Q_OBJECT

    using Blocks = std::set<std::set<std::vector<int>>>;

    struct Planted {
        std::string formula;
        Blocks blocks;
    };

    /// In the inputs {0} and {1}, with the numbers {2} and {3}. The last three take both inputs.
    static constexpr std::array factors = {
        "{0}",          "{0}^2",         "sin({2}*{0}+{3})", "exp(-{3}*{0})",        "log({0}+3+{2})",
        "cos({2}*{0})", "1/({0}+3+{2})", "sin({2}*{0}*{1})", "cos({2}*{0}-{3}*{1})", "1/({0}+{3}*{1}+9)"};

    static Planted plant(int variables, Random& random) {
        std::vector<int> unused(variables);
        std::iota(unused.begin(), unused.end(), 0);
        random.shuffle(unused);
        Planted planted{fmt::format("{:.6f}", random.uniform(-5, 5))};
        while (!unused.empty()) {
            planted.formula += fmt::format("{}{:.6f}", random.chance(0.5) ? '+' : '-', random.uniform(0.5, 4));
            std::set<std::vector<int>> block;
            for (int count = 1 + random.below(3); count > 0 && !unused.empty(); --count) {
                const std::size_t kind = random.below(factors.size() - (unused.size() < 2 ? 3 : 0));
                std::vector<int> own(unused.end() - (kind + 3 < factors.size() ? 1 : 2), unused.end());
                unused.resize(unused.size() - own.size());
                const double first = random.uniform(0.7, 2.8);
                planted.formula += "*" + fmt::format(fmt::runtime(factors[kind]), fmt::format("x{}", own.front()),
                                                     fmt::format("x{}", own.back()), first, random.uniform(0.3, 1.2));
                std::ranges::sort(own);
                block.insert(own);
            }
            planted.blocks.insert(block);
        }
        return planted;
    }

    static Blocks blocksOf(const Expression& formula) {
        Blocks blocks;
        for (const Part& block : decompose(formula).children) {
            std::set<std::vector<int>> own;
            for (const Part& factor : block.children) own.insert(factor.variables);
            blocks.insert(own);
        }
        return blocks;
    }

private slots:
    void recoversFormulaAndBlocks_data() {
        QTest::addColumn<int>("variables");
        QTest::addColumn<int>("seed");
        for (const int variables : {2, 3, 5, 8, 12, 20, 30})
            for (int seed = 1; seed <= 4; ++seed)
                QTest::addRow("%d variables, seed %d", variables, seed) << variables << seed;
    }
    void recoversFormulaAndBlocks() {
        QFETCH(int, variables);
        QFETCH(int, seed);
        Random random(seed, variables);
        const Planted planted = plant(variables, random);
        std::vector<VariableRange> ranges(variables);
        for (int v = 0; v < variables; ++v) ranges[v] = {fmt::format("x{}", v), -3, 3};
        const Problem problem = makeTypedProblem(planted.formula, ranges).problem;
        const Summary summary = discover(problem, {.seconds = 1000, .maxEvaluations = 400000});
        const Expression& found = summary.best().expression;
        const std::string both = planted.formula + " came out as " + toText(found, problem.symbols());
        QVERIFY2(summary.finding == Finding::Exact && blocksOf(found) == planted.blocks, both.c_str());

        const Problem unseen = makeTypedProblem(planted.formula, ranges, 99).problem;
        QVERIFY(measureModel(found, unseen.samples, splitRows(unseen.samples.rows(), 0, 1), {}).training.relative <
                1e-9);
    }
};

BLOCKFIT_TEST(PlantedTest);
#include "planted_test.moc"
