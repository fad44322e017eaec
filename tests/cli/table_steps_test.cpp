#include "tests/cli/cli_runner.h"

using namespace blockfit;
using namespace blockfit::testing;

class TableStepsTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;

    static double lastNumber(const Outcome& run) { return run.out.trimmed().section(',', -1).toDouble(); }

private slots:
    void initTestCase() {
        std::string growth = "date,cases\n";
        std::string idle = "date,x,cases\n";
        for (int day = 1; day <= 12; ++day) {
            growth += fmt::format("{:02}/03/2024,{}\n", day, 30 * std::exp(0.11 * (day - 1)));
            idle += fmt::format("2024-03-{:02},{},{}\n", day, day * 7 % 5, 3 * day);
        }
        m_folder.write("growth.csv", growth);
        m_folder.write("idle.csv", idle);
    }

    void derivesFiltersAndReplays() {
        const QJsonDocument found = m_folder.json("discover law.csv --unit a=m --unit b=s --derive q=a*b^2 --where \"c "
                                                  "< 2\" --input q --time 20 --save q.blockfit");
        QCOMPARE(found["finding"], "exact");
        QCOMPARE(found["target"]["column"], "y");
        QCOMPARE(found["variables"][0]["unit"], "m s^2");
        QCOMPARE(found["recipe"][3], "Kept only the rows where c < 2.");
        QVERIFY(found["rows"].toInt() < 70);
        QCOMPARE(lastNumber(m_folder.cli("predict q.blockfit -", "b,a\n2,1.5\n")), 16.0);
        const QJsonDocument again = m_folder.json("fit law.csv --recipe q.blockfit --form k*q+c0");
        QCOMPARE(again["rows"], found["rows"]);
    }

    void aRecipeTakesTheSameErrorBars() {
        m_folder.write("bars.csv", "x,y,z,wobble\n1,2.2,1,0.1\n2,3.7,4,0.5\n3,6.4,9,0.2\n4,7.5,16,2\n5,10.9,25,1\n");
        const auto rss = [&](const QString& options) {
            return m_folder.json("fit bars.csv --form y=k*x " + options)["rss"].toDouble();
        };
        const double plain = rss("");
        for (const QString& kind : QStringList{"--error-bars", "--weights"}) {
            const double weighted = rss(kind + " wobble --save bars.blockfit");
            QVERIFY(weighted != plain);
            QCOMPARE(rss("--recipe bars.blockfit"), weighted);
        }
        QCOMPARE(rss("--recipe bars.blockfit --no-error-bars"), plain);
        QCOMPARE(m_folder.json("fit bars.csv --recipe bars.blockfit --target z --form k*x")["rss"],
                 m_folder.json("fit bars.csv --target z --form k*x")["rss"]);
        QCOMPARE(m_folder.cli("discover bars.csv --recipe bars.blockfit --targets y --targets z --time 0.2").code, 0);
    }

    void pointsAtAMistake() {
        const Outcome run = m_folder.cli("discover law.csv --derive q=a*w --save never.blockfit");
        QCOMPARE(run.code, 2);
        VERIFY_CONTAINS(run.err, "--derive q: At character 3: 'w' is not known");
        VERIFY_CONTAINS(run.err, "\n  a*w\n    ^");
        QVERIFY(!std::filesystem::exists(m_folder / "never.blockfit"));
        VERIFY_CONTAINS(m_folder.cli("fit law.csv --form k*a --derive b=2a").err, "already a column 'b'");
        VERIFY_CONTAINS(m_folder.cli("fit law.csv --form k*a --unit a").err, "COLUMN=UNIT");
    }

    void asksForTheOrderOfDatesAndPredictsFromTheSameOrigin() {
        const Outcome refused = m_folder.cli("discover growth.csv");
        QCOMPARE(refused.code, 2);
        VERIFY_CONTAINS(refused.err, "--dates day-first");
        const QJsonDocument found = m_folder.json("discover growth.csv --dates day-first --time 20 --save g.blockfit");
        QCOMPARE(found["variables"][0]["origin"], "2024-03-01");
        for (const char* rows : {"date\n2024-04-02\n", "date\n2 Apr 2024\n", "date\n02/04/2024\n"}) {
            const Outcome run = m_folder.cli("predict g.blockfit -", rows);
            QVERIFY2(std::abs(lastNumber(run) / (30 * std::exp(0.11 * 32)) - 1) < 1e-6,
                     qUtf8Printable(run.out + run.err));
            VERIFY_CONTAINS(run.err, "2024-03-01 to 2024-03-12");
        }
        QCOMPARE(m_folder.json("validate g.blockfit")["scheme"], "last_rows");
    }

    void onlySuggestsDatesBesideOtherInputs() {
        const Outcome unasked = m_folder.cli("discover idle.csv --time 0.2");
        VERIFY_CONTAINS(unasked.err, "with --input 'date'");
        QCOMPARE(m_folder.json("fit idle.csv --form a+k*date --unit date=h")["parameters"]["k"]["value"].toDouble(),
                 0.125);
    }
};

BLOCKFIT_TEST(TableStepsTest);
#include "table_steps_test.moc"
