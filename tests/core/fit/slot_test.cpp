#include "core/fit/slot.h"
#include "tests/support/arbitrary_formula.h"
#include "tests/support/planted_rows.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class SlotTest : public QObject {
    Q_OBJECT

    static void collect(const Part& part, std::vector<Part>& parts) {
        if (part.kind != PartKind::Sum) parts.push_back(part);
        for (const Part& child : part.children) collect(child, parts);
    }

private slots:
    void anyPartPutBackInItsPlaceKeepsTheValue() {
        Random random(3);
        int compared = 0;
        for (int trial = 0; trial < 2000; ++trial) {
            const Expression formula = arbitraryFormula(random, 2 + trial % 4);
            const std::vector<double> point = {random.uniform(0.2, 1), random.uniform(0.2, 1)};
            if (!isTameAt(formula, point)) continue;
            const double expected = evaluateAt(formula, point);
            std::vector<Part> parts;
            collect(decompose(formula), parts);
            for (const Part& part : parts) {
                for (const Slot& slot : {slotOf(formula, {&part, 1}), slotAround(formula, {&part, 1})}) {
                    const double value = evaluateAt(withEdits(formula, slot.filledWith(slot.content)), point);
                    QVERIFY2(std::abs(value - expected) < 1e-7 * (1 + std::abs(expected)), qPrintable(textIn(formula)));
                    ++compared;
                }
            }
        }
        QVERIFY(compared > 5000);
    }
};

BLOCKFIT_TEST(SlotTest);
#include "slot_test.moc"
