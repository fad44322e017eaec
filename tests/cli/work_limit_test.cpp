#include "tests/cli/cli_runner.h"

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class TestWorkLimit : public QObject {
    Q_OBJECT

private slots:
    void evaluationsKeepToTheirLimitOnAnyThreads_data() {
        QTest::addColumn<QString>("arguments");
        QTest::newRow("the catalogue of laws") << "hard.csv --input a";
        QTest::newRow("long formulas") << "hard.csv";
        QTest::newRow("one engine") << "hard.csv --engine gp --no-decompose";
        QTest::newRow("factors side by side") << "--expr sin(exp(x)*y)^3*cos(z*w^x)+sin(exp(u^2))*gamma(u) --var x=1:3 "
                                                 "--var y=1:3 --var z=1:3 --var w=1:3 --var u=1:2";
    }

    void evaluationsKeepToTheirLimitOnAnyThreads() {
        QFETCH(QString, arguments);
        constexpr int limit = 30'000;
        const CliFolder folder;
        folder.write("hard.csv", CliFolder::tableOf("a,b,c,y", 200, [](double a, double b, double c) {
                         return std::sin(std::exp(a) + std::pow(b, c) / 9) * std::log(a + b * c);
                     }));
        const QString command = QString("discover --time 900 --max-evaluations %1 %2").arg(limit).arg(arguments);
        const QJsonDocument alone = folder.json(command + " --threads 1");
        const QJsonDocument together = folder.json(command + " --threads 3");
        QCOMPARE(alone["stop_reason"], "evaluation_limit");
        QVERIFY2(alone["evaluations"].toInt() < limit + limit / 8,
                 qUtf8Printable(QString::number(alone["evaluations"].toInt())));
        QCOMPARE(together["evaluations"], alone["evaluations"]);
        QCOMPARE(together["expression"], alone["expression"]);
    }
};

BLOCKFIT_TEST(TestWorkLimit);
#include "work_limit_test.moc"
