#include "core/form/rewriting/rewriter.h"
#include "core/formula/groups.h"
#include "core/formula/parameters.h"
#include "core/problem/typed_expression.h"
#include "core/search/discover.h"
#include "core/search/final_fit.h"
#include "core/structure/structure.h"
#include "tests/support/planted_blocks.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

#include <fmt/ranges.h>

using namespace blockfit;
using namespace blockfit::testing;

class PlainWritingTest : public QObject {
    Q_OBJECT

    static constexpr std::uint64_t ampleEvaluations = 100000;

    static Summary discovered(const Problem& problem) {
        return discover(problem, {.seconds = 1000, .maxEvaluations = ampleEvaluations});
    }

    static std::set<std::vector<int>> joined(const std::vector<Part>& parts) {
        std::set<std::vector<int>> groups;
        for (const Part& part : parts) {
            std::set<int> whole(part.variables.begin(), part.variables.end());
            std::erase_if(groups, [&](const std::vector<int>& group) {
                const bool overlaps = std::ranges::find_first_of(group, part.variables) != group.end();
                if (overlaps) whole.insert(group.begin(), group.end());
                return overlaps;
            });
            groups.emplace(whole.begin(), whole.end());
        }
        return groups;
    }

    /// Blocks that share an input count as one, which shows no factors; and factors likewise.
    static Blocks topOfTree(const Expression& formula) {
        const Part tree = decompose(formula);
        Blocks blocks;
        for (const std::vector<int>& group : joined(tree.children)) {
            std::vector<Part> own;
            for (const Part& block : tree.children)
                if (std::ranges::binary_search(group, block.variables.front())) own.push_back(block);
            blocks.insert(own.size() == 1 ? joined(own[0].children) : std::set{group});
        }
        return blocks;
    }

    static Blocks byExactBict(const Expression& formula, const Samples& pool) {
        const Surface surface{Source::TypedExpression,
                              [&](const Columns& points) { return evaluate(formula, points, points[0].size()); },
                              {exactTolerance}};
        const Structure root = detectStructure(surface, exactTolerance, pool.inputs, {}, 1, Budget());
        std::size_t inChildren = 0;
        for (const Structure& child : root.children) inChildren += child.variables.size();
        const bool adds = root.kind == Structure::Kind::Sum && inChildren == root.variables.size();
        Blocks blocks;
        for (const Structure& block : adds ? root.children : std::vector{root}) {
            std::set<std::vector<int>> factors;
            if (block.kind == Structure::Kind::Product)
                for (const Structure& factor : block.children) factors.insert(factor.variables);
            blocks.insert(factors.empty() ? std::set{block.variables} : factors);
        }
        return blocks;
    }

    /// A sum of one to three blocks, each spelled so as to hide how it separates, or to feign that it does.
    static std::pair<std::string, std::vector<VariableRange>> disguisedBlocks(std::uint64_t seed) {
        // In up to three inputs, with the whole numbers {3} and {4}.
        constexpr std::array disguises = {"sin({3}*{0} + {1}) - sin({3}*{0} - {1})",
                                          "cos({0} - {3}*{1}) + cos({0} + {3}*{1})",
                                          "{0}*{1} + {3}*{0} + {4}*{1}",
                                          "({0} + {3}*{1})^2 - ({0} - {3}*{1})^2",
                                          "({0} + {1})^2 - 2*{0}*{1}",
                                          "{0}*sin({1}) + {3}*{0}^2*sin({1})",
                                          "({0} + {3}*{1})/({0}*{1})",
                                          "log({0}^{3}*{1})",
                                          "{0}/({1} + {3}*{0}*{1})",
                                          "{0}*{2} + {3}*{1}*{2}",
                                          "{0}*{1}*exp({2}) - {4}*{0}*exp({2})",
                                          "{0}*({1}/{0} + {3}*{0})",
                                          "sin({0}*{1}) + {3}*{0}"};
        Random random(seed);
        std::string formula = "1";
        std::vector<VariableRange> ranges;
        for (int blocks = 1 + random.below(3); blocks > 0; --blocks) {
            const std::string disguise = disguises[random.below(disguises.size())];
            std::vector<std::string> names(disguise.find("{2}") == std::string::npos ? 2 : 3);
            for (std::string& name : names) {
                name = fmt::format("x{}", ranges.size());
                ranges.push_back({name, 1, 3});
            }
            random.shuffle(names);
            const auto first = 2 + random.below(3);
            const auto second = 2 + random.below(5);
            const std::string block =
                fmt::format(fmt::runtime(disguise), names[0], names[1], names.back(), first, second);
            formula += fmt::format(" + {}*({})", 1 + random.below(4), block);
        }
        return {formula, ranges};
    }

    static void compareWithBict(const Expression& formula, const Problem& problem, const std::string& given) {
        const Blocks shown = topOfTree(formula);
        const Blocks tested = byExactBict(formula, problem.samples);
        QVERIFY2(shown == tested,
                 fmt::format("{} is written {}: {} for {}", given, toText(formula, problem.symbols()), shown, tested)
                     .c_str());
    }

private slots:
    void theTopOfTheTreeAgreesWithExactBict() {
        for (std::uint64_t seed = 1; seed <= 150; ++seed) {
            const auto [text, ranges] = disguisedBlocks(seed);
            const Problem problem = makeTypedProblem(text, ranges).problem;
            const Samples& rows = problem.samples;
            const Expression given = parseExpression(text, {.symbols = problem.symbols()});
            compareWithBict(
                rewritten(given, Spelling::Plain, {rows.inputs, rows.target, Positivity(ranges.size(), true), true}),
                problem, text);
        }
    }

    void soDoesThatOfADiscoveredModel() {
        for (std::uint64_t seed = 1; seed <= 12; ++seed) {
            const auto [text, ranges] = disguisedBlocks(seed);
            const Problem problem = makeTypedProblem(text, ranges).problem;
            const Summary summary = discovered(problem);
            QVERIFY2(summary.finding == Finding::Exact, text.c_str());
            compareWithBict(summary.best().expression, problem, text);
        }
    }

    void discoverWritesPlainly_data() {
        QTest::addColumn<QString>("truth");
        QTest::newRow("a product of waves") << "6*cos(x)*sin(y)";
        QTest::newRow("a polynomial") << "4*x^4 + 3*x^3 + 2*x^2 + x";
    }
    void discoverWritesPlainly() {
        QFETCH(QString, truth);
        const auto problem = plantedProblem(truth);
        const Summary summary = discovered(*problem);
        QCOMPARE(textIn(summary.best().expression), truth);
        QCOMPARE(summary.finding, Finding::Exact);
        const RowSplit split = splitFor(*problem, {});
        for (const Model& model : summary.front)
            QCOMPARE(model.training, measureModel(model.expression, problem->samples, split, {}).training);
    }

    void aMidpointIsOneYear() {
        const Summary summary = discovered(*plantedProblem("6/(1 + exp(-0.068*(x - 1946.3)))",
                                                           {.rows = 40, .low = 1880, .high = 2010, .noise = 0.05}));
        const Expression& found = summary.best().expression;
        const std::vector<double> values = found.fittedValues();
        QVERIFY2(values.size() == 3 && !textIn(found).contains("1800"), qPrintable(textIn(found)));
        BLOCKFIT_NEAR(values[2], 1946.3, 1.0);
    }

    void aGuessKeepsItsSpelling() {
        const auto problem =
            plantedProblem("0.047*x/(176.3 + x)", {.rows = 30, .low = 20, .high = 2000, .noise = 1e-4});
        const RowSplit split = splitFor(*problem, {});
        const Model model{.expression = formulaIn("0.047/(1 + 176.0/x)"), .source = Source::Guess};
        const auto spellingOf = [&](const Model& each) {
            return textIn(rankModels(*problem, split, {}, {&each, 1}).best().expression, 1);
        };
        QCOMPARE(spellingOf(model), "0.05/(1 + 200/x)");
        QCOMPARE(spellingOf({.expression = model.expression, .source = Source::BlockBuilding}), "0.05*x/(200 + x)");
    }

    void aRefitByGroupCrossesNoConstraint() {
        // The third group falls, and the search has seen only the other two.
        Problem problem{.inputs = {{"x", "x", 0, 9}, {"g", "g", 0, 2, {}, {"a", "b", "c"}}},
                        .target = {"y", "y", -9, 30}};
        problem.samples.inputs.resize(2);
        for (int row = 0; row < 30; ++row) {
            problem.samples.inputs[0].push_back(row % 10);
            problem.samples.inputs[1].push_back(row < 10 ? 0 : row < 20 ? 1 : 2);
            problem.samples.target.push_back((row < 10 ? 2 : row < 20 ? 3 : -1) * (row % 10));
        }
        problem.knowledge.increasing = {"x"};
        const RowSplit split = splitRows(30, 0, 1);
        std::vector<std::uint32_t> seen(20);
        std::iota(seen.begin(), seen.end(), 0U);
        const Objective objective(problem.samples.select(seen), Assumptions(problem));
        const Archive archive(objective, {}, {});
        const Ranked ranked{.expression = withGroupValues(withAllNamed(formulaIn("2.5*x"), {}), ParameterName("c1"), 1,
                                                          {2.1, 2.9, 2.5})};
        const SearchedRows rows{problem, split, archive, seen};
        const Expression fitted = finalFitOf(ranked, rows, nullptr).formula;
        QCOMPARE(unmetConstraintsOf(fitted, rows), 0);
        const GroupValues slopes = groupParametersOf(fitted).front().byGroup;
        BLOCKFIT_NEAR(slopes.at(0), 2.0, 0.01);
        BLOCKFIT_NEAR(slopes.at(1), 3.0, 0.01);
        BLOCKFIT_NEAR(slopes.at(2), 0.0, 0.01);
    }
};

BLOCKFIT_TEST(PlainWritingTest);
#include "plain_writing_test.moc"
