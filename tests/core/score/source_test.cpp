#include "core/score/source.h"

#include "tests/support/test_registry.h"

using namespace blockfit;

class SourceTest : public QObject {
    Q_OBJECT

private slots:
    void eachKindIsFoundByItsText() {
        for (int kind = 0; kind < Source::KindCount; ++kind) {
            const Source source(static_cast<Source::Kind>(kind));
            QVERIFY2(Source::named(source.text()) == source, source.text().c_str());
        }
    }

    void aStoredTextOfNoKindIsKept() {
        const Source stored = Source::named("your old search");
        QCOMPARE(stored.text(), "your old search");
        QVERIFY(stored != Source() && !stored.isUser());
        QVERIFY(Source::named("your edit").isUser());
    }
};

BLOCKFIT_TEST(SourceTest);
#include "source_test.moc"
