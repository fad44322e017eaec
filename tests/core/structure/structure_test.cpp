#include "core/structure/kriging.h"
#include "core/structure/structure.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class StructureTest : public QObject {
    Q_OBJECT

    static Surface surfaceFor(const QString& text) {
        const auto values = [formula = formulaIn(text)](const Columns& points) {
            return evaluate(formula, points, points.front().size());
        };
        return {Source::TypedExpression, values, {exactTolerance}};
    }

    /// "(x * y + zw)": a leaf is its variables run together, and f[...] an outer function.
    static QString outline(const Structure& node) {
        QStringList parts;
        for (const Structure& child : node.children) parts << outline(child);
        if (node.kind == Structure::Kind::Sum) return "(" + parts.join(" + ") + ")";
        if (node.kind == Structure::Kind::Product) return parts.join(" * ");
        if (node.kind == Structure::Kind::Wrapped) return "f[" + parts.front() + "]";
        for (const int variable : node.variables) parts << QString::fromStdString(plantedSymbols[variable]);
        return parts.join("");
    }

    static QString outlineOn(const Surface& surface, double tolerance, const Samples& samples, std::uint64_t seed = 1) {
        return outline(detectStructure(surface, tolerance, samples.inputs, {}, seed, Budget()));
    }

private slots:
    void exactBictFindsTheTree_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("expected");
        QTest::newRow("blocks") << "sin(x*z) - y^2"
                                << "(xz + y)";
        QTest::newRow("factors beside an offset") << "7 + exp(x)*sin(y)*z"
                                                  << "x * y * z";
        QTest::newRow("a sum inside a product") << "(x + y)/z"
                                                << "(x + y) * z";
        QTest::newRow("nesting") << "x*(y + z*sin(w))"
                                 << "x * (y + z * w)";
        QTest::newRow("a weak interaction") << "x + y + 0.00001*sin(x*y) + z"
                                            << "(xy + z)";
        QTest::newRow("a faint block") << "1000*x + 0.00001*sin(y)"
                                       << "(x + y)";
        QTest::newRow("an idle input") << "x*z"
                                       << "x * z";
        QTest::newRow("an outer function") << "1/(1/x + z/y)"
                                           << "f[(x + y * z)]";
        QTest::newRow("a shared input") << "x*sin(z) + y*exp(z)"
                                        << "(x * z + y * z + z)";
        QTest::newRow("tiny values") << "1e-34*x*y + 1e-34*z"
                                     << "(x * y + z)";
    }
    void exactBictFindsTheTree() {
        QFETCH(QString, formula);
        QFETCH(QString, expected);
        const Samples samples = plantedRows(formula, {.low = 0.5});
        for (const std::uint64_t seed : {1, 2, 3})
            QCOMPARE(outlineOn(surfaceFor(formula), exactTolerance, samples, seed), expected);
    }

    void groupedVariablesAreFound() {
        const QString formula = "sqrt(x^2 + y^2 - 2*x*y*cos(z - w))";
        const Samples samples = plantedRows(formula, {.low = 0.5});
        const PointFunction function = surfaceFor(formula).values;
        const Symmetry angles = findSymmetry(function, {0, 1, 2, 3}, samples.inputs).value_or(Symmetry());
        QVERIFY(!angles.scaling && angles.removed >= 2 && angles.partners.size() == 1);
        QCOMPARE(angles.partners.front().second, -1.0);
        const Symmetry lengths = findSymmetry(function, {0, 1, 2}, samples.inputs).value_or(Symmetry());
        QVERIFY(lengths.scaling && lengths.removed <= 1 && lengths.degree == 1 && lengths.offset == 0);
        QVERIFY(!findSymmetry(function, {0, 2}, samples.inputs));
    }

    void aGridIsSlicedExactly() {
        Samples grid{Columns(3)};
        for (int cell = 0; cell < 5 * 6 * 4; ++cell)
            for (const auto& [v, level] : {std::pair{0, cell % 5}, {1, cell / 5 % 6}, {2, cell / 30}})
                grid.inputs[v].push_back(0.4 * level + 0.3);
        grid.target = evaluate(formulaIn("x*sin(z) + y^2"), grid.inputs, grid.inputs[0].size());
        const std::optional<Surface> surface = gridSurface(grid);
        QVERIFY(surface);
        QCOMPARE(outlineOn(*surface, exactTolerance, grid), "(x * z + y)");
        grid.inputs[0][0] = grid.inputs[0][1];
        QVERIFY(!gridSurface(grid));
    }

    void theSurrogateOfNoisyRowsShowsTheTree() {
        const Samples samples = plantedRows("x^2*sin(y) + 3*log(z)", {.rows = 400, .low = 0.5, .noise = 0.02});
        const std::optional<Surface> surface = krigingSurface(samples, Budget());
        QVERIFY(surface);
        QStringList outlines;
        for (const double tolerance : surface->tolerances) outlines << outlineOn(*surface, tolerance, samples);
        QVERIFY2(outlines.contains("(x * y + z)"), qPrintable(outlines.join("; ")));
    }

    void noiseHasNoSurrogate() { QVERIFY(!krigingSurface(plantedRows("0*x*y", {.noise = 1}), Budget())); }

    void evidenceTellsSumsFromProducts() {
        const QString formula = "x*sin(y) + z";
        const PairTests evidence =
            testPairsOn(surfaceFor(formula), plantedRows(formula).inputs, {}, 1, [] { return false; });
        QCOMPARE(evidence.pairs.size(), 3U);
        const PairTest& product = evidence.pairs[0];
        QVERIFY(product.additive > 0.1 && product.multiplicative < 1e-9);
        QVERIFY(evidence.pairs[1].additive < 1e-9);
        QVERIFY(product.atAnchorA.size() > 10 && product.atAnchorA.size() == product.atAnchorB.size());
    }
};

BLOCKFIT_TEST(StructureTest);
#include "structure_test.moc"
