#include "core/engines/input_choice.h"
#include "tests/support/test_registry.h"

#include <map>
#include <set>

using namespace blockfit;

class InputChoiceTest : public QObject {
    Q_OBJECT
    using Pairs = std::vector<std::pair<int, int>>;

private slots:
    void takesAllOfAFew() {
        Random random(1);
        QCOMPARE(someInputs(3, 3, random), (std::vector{0, 1, 2}));
        QCOMPARE(somePairs(4, 10, random), (Pairs{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}));
        QVERIFY(somePairs(1, 10, random).empty());
        QVERIFY(somePairs(0, 10, random).empty());
    }

    void everyPairGetsItsTurn() {
        Random random(1);
        std::map<std::pair<int, int>, int> counts;
        for (int draw = 0; draw < 1000; ++draw)
            for (const auto& pair : somePairs(5, 3, random)) ++counts[pair];
        QCOMPARE(counts.size(), 10U);
        for (const auto& [pair, count] : counts) QVERIFY(count > 240 && count < 360);
    }

    void choosesAmongMorePairsThanMemoryHolds() {
        constexpr int inputs = 1000000;
        Random random(1);
        const Pairs pairs = somePairs(inputs, 60, random);
        QCOMPARE(std::set(pairs.begin(), pairs.end()).size(), 60U);
        for (const auto& [first, second] : pairs) QVERIFY(0 <= first && first < second && second < inputs);
    }
};

BLOCKFIT_TEST(InputChoiceTest);
#include "input_choice_test.moc"
