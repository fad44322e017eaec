#include "core/formula/decomposition.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class DecompositionTest : public QObject {
    Q_OBJECT

    /// Blocks are joined by + and factors by *; a nested sum is in brackets, and a shared variable in capitals.
    static QString outline(const Part& part) {
        QStringList pieces;
        for (const Part& child : part.children) pieces << outline(child);
        if (part.kind != PartKind::Factor) return pieces.join(part.kind == PartKind::Sum ? " + " : "*");
        if (!pieces.empty()) return "(" + pieces.front() + ")";
        for (const int variable : part.variables) {
            const QString symbol = QString::fromStdString(plantedSymbols[variable]);
            pieces << (std::ranges::count(part.shared, variable) > 0 ? symbol.toUpper() : symbol);
        }
        return pieces.join("");
    }

private slots:
    void readsTheTree_data() {
        QTest::addColumn<QString>("formula");
        QTest::addColumn<QString>("tree");
        QTest::newRow("a constant") << "2.5"
                                    << "";
        QTest::newRow("blocks and factors") << "1.2 + 2*x*cos(y) - exp(z)/w"
                                            << "x*y + z*w";
        QTest::newRow("like factors join") << "exp(x)*y*sin(x)"
                                           << "x*y";
        QTest::newRow("like terms join") << "x + y - x^3"
                                         << "(X + X) + y";
        QTest::newRow("a lone product is one factor") << "sin(3*x*y)*z"
                                                      << "xy*z";
        QTest::newRow("one variable is never split") << "(x + x^2)*y"
                                                     << "x*y";
        QTest::newRow("a varying exponent") << "sin(2*x^y)"
                                            << "xy";
        QTest::newRow("a sum in a product") << "x*(y + z*sin(w))"
                                            << "x*(y + z*w)";
        QTest::newRow("a sum in a function") << "exp(-(x - y)^2/2)"
                                             << "(x + y)";
        QTest::newRow("shared between blocks") << "x*y + sin(x)"
                                               << "X*y + X";
        QTest::newRow("shared with an outer factor") << "x/(x + y)"
                                                     << "X*(X + y)";
    }
    void readsTheTree() {
        QFETCH(QString, formula);
        QFETCH(QString, tree);
        QCOMPARE(outline(decompose(formulaIn(formula))), tree);
    }

    void likeTermsAreOneFactorWithTheirSigns() {
        const Expression formula = formulaIn("1 - 2*x + y - x^3 + sin(x)");
        const Part tree = decompose(formula);
        QCOMPARE(factorsIn(tree).size(), 2U);
        QCOMPARE(evaluateAt(factorsIn(tree).front()->expression, std::vector{2.0}), -12 + std::sin(2.0));
        QCOMPARE(termsJoinedIn(tree.children.front()).size(), 3U);
        QCOMPARE(decomposeByTerms(formula).children.size(), 4U);
    }

    void aNegatedSumKeepsTheSignsThatTheFormulaShows() {
        const Part tree = decompose(formulaIn("exp(-(2*x + 3*y - 4))"));
        QCOMPARE(textIn(factorsIn(tree).front()->children.at(0).children.at(0).expression), "2*x");
    }

    void blocksKeepTheirCoefficientsAndFactorsDoNot() {
        const Expression formula = formulaIn("1 - 3*sin(x)/y");
        const Part block = decompose(formula).children.at(0);
        QCOMPARE(evaluateAt(block.expression, std::vector{1.0, 2.0}), -1.5 * std::sin(1.0));
        QCOMPARE(textIn(block.children.at(0).expression), "sin(x)");
        QCOMPARE(textIn(block.children.at(1).expression), "1/y");
        QCOMPARE(textIn(formula.subtree(block.children.at(1).nodes.at(0))), "y");
    }
};

BLOCKFIT_TEST(DecompositionTest);
#include "decomposition_test.moc"
