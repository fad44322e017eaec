#include "core/formula/parse.h"
#include "tests/support/test_registry.h"
#include "ui/formula/typesetter.h"

#include <QApplication>

using namespace blockfit;

class TypesetterTest : public QObject {
    Q_OBJECT

    static TypeBox set(const std::string& text, double width = 10'000) {
        const auto names = std::make_shared<const std::vector<std::string>>(std::vector<std::string>{"a", "b", "c"});
        return typeset({parseExpression(text, {.symbols = *names}), names}, 20, width);
    }

    static TypeBox::Mark markOf(const TypeBox& box, const QString& text) {
        const auto found = std::ranges::find(box.marks, text, &TypeBox::Mark::text);
        return found == box.marks.end() ? TypeBox::Mark() : *found;
    }

private slots:
    void stacksFractionsAndRaisesPowers() {
        const TypeBox box = set("a/b + c^2");
        QVERIFY(markOf(box, "a").bounds.bottom() < markOf(box, "b").bounds.top());
        QVERIFY(std::abs(markOf(box, "a").bounds.center().x() - markOf(box, "b").bounds.center().x()) < 1);
        QVERIFY(markOf(box, "2").origin.y() < markOf(box, "c").origin.y());
        QVERIFY(markOf(box, "2").font.pixelSize() < markOf(box, "c").font.pixelSize());
    }

    void drawsARootOverItsContents() {
        const TypeBox box = set("sqrt(a + b)");
        const TypeBox::Mark sign = markOf(box, {});
        QVERIFY(!sign.shape.isEmpty() && sign.bounds.top() < markOf(box, "b").bounds.top());
        QVERIFY(sign.bounds.right() > markOf(box, "b").bounds.right());
    }

    void breaksALongFractionToFit() {
        const std::string sum = "a + 2*b + 3*c + 4*a^2 + 5*b^2 + 6*c^2";
        const std::string formula = "(" + sum + ")/(7 + " + sum + ")";
        const double width = set(formula).width / 2;
        const TypeBox box = set(formula, width);
        QVERIFY(box.width <= width);
        QCOMPARE(markOf(box, "/").text, "/");
        QCOMPARE(std::ranges::count(box.marks, "(", &TypeBox::Mark::text) +
                     std::ranges::count(box.marks, QString(), &TypeBox::Mark::text) +
                     std::ranges::count(box.marks, ")", &TypeBox::Mark::text),
                 4);  // a pair of brackets above, and one below
    }
};

BLOCKFIT_TEST_IN(QApplication, TypesetterTest);
#include "typesetter_test.moc"
