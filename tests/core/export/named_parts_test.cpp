#include "core/export/named_parts.h"
#include "core/formula/evaluator.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class NamedPartsTest : public QObject {
    Q_OBJECT
private slots:
    void foldingKeepsTheValue_data() {
        QTest::addColumn<QString>("text");
        for (const char* text :
             {"1.5 - 2.5*x*sin(y) - z^2/w + exp(x)/(x + 1)/y^2", "-(x*y + z^2)*w^2/exp(-(x - y*z^2)^2/2)",
              "2*-(x^2 + y^2)*sin(z) - log(3 + x*sin(y*z^2 - w^2) - z^3)", "1/(x^2 - y^2/(z^2 + w^2))",
              "2 - 3*x^2 + y^2*z - sin(x)*exp(x^2) + w^2*cos(y^2 - z^2 - y^3) - y/z^2"})
            QTest::newRow(text) << text;
    }
    void foldingKeepsTheValue() {
        QFETCH(QString, text);
        const Part tree = decompose(formulaIn(text));
        std::vector<double> point = {1.1, 1.3, 1.6, 1.9};
        const double expected = evaluateAt(tree.expression, point);
        PartSymbols symbols;
        int size = tree.expression.size();
        for (const Part* part : foldingOrder(tree)) {
            symbols[part] = static_cast<int>(point.size());
            point.push_back(evaluateAt(part->expression, point));
            const Expression folded = writtenWith(tree, symbols);
            QCOMPARE(evaluateAt(folded, point), expected);
            QVERIFY(folded.size() <= size);
            size = folded.size();
        }
        QVERIFY(size <= std::ssize(tree.children) + 1);
    }

    void aFormulaShowsWhatItAddsToAnother() {
        const NewTerms terms =
            termsBeyond(formulaIn("1.5 + 2.5*x - 3.5*y^2 + sin(x)"), formulaIn("0.5 + 1.5*x + z"), 3);
        QCOMPARE(textIn(terms.expression), "w - 3.5*y^2 + sin(x)");
        QCOMPARE(terms.shared, 2);
    }
};

BLOCKFIT_TEST(NamedPartsTest);
#include "named_parts_test.moc"
