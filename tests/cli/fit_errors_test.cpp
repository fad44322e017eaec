#include "tests/cli/cli_runner.h"

#include <cmath>
#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

/// What a fit says of its errors. tests/bench/fits compares its numbers with those of other programs.
class FitErrorsTest : public QObject {
    Q_OBJECT

    CliFolder m_folder;

    template <typename Row>
    static std::string rowsOf(const std::string& header, int count, const Row& row) {
        Random random(3);
        std::string text = header + "\n";
        for (int i = 0; i < count; ++i) text += row(i, random) + "\n";
        return text;
    }
    [[nodiscard]] QJsonDocument fit(const std::string& table, const QString& arguments) const {
        m_folder.write("rows.csv", table);
        return m_folder.json("fit rows.csv " + arguments);
    }
    static double numberOf(const QJsonDocument& fit, const char* name, const char* key = "value") {
        return fit["parameters"][name][key].toDouble(NAN);
    }
    static bool isNear(double value, double expected, double tolerance) {
        return std::abs(value - expected) <= tolerance;
    }

    static std::string assay() {
        return rowsOf("x,y", 200, [](int i, Random& random) {
            const double y = 0.01 * i + 0.3 * random.normal();
            return y < 0.8 ? fmt::format("{},<0.8", i) : fmt::format("{},{}", i, y);
        });
    }
    static std::string clippedPeak() {
        return rowsOf("x,y", 100, [](int i, Random& random) {
            return fmt::format(
                "{},{}", i,
                std::min(4095.0, std::round(7000 * std::exp(-std::pow((i - 50) / 15.0, 2)) + 20 * random.normal())));
        });
    }
    static std::string subjects() {
        Random between(5);
        double own = 0;
        return rowsOf("who,x,y", 300, [&](int i, Random& random) {
            if (i % 6 == 0) own = 10 + 2 * between.normal();
            return fmt::format("s{},{},{}", i / 6, i % 6, own + 0.5 * (i % 6) + 0.3 * random.normal());
        });
    }

private slots:
    void errorBarsAreBelievedAndOnlyEverWidened() {
        // The sum of x^2 is 55.
        const QJsonDocument close =
            fit("x,y,y_err\n1,2.01,0.5\n2,3.99,0.5\n3,6.02,0.5\n4,7.98,0.5\n5,10.01,0.5\n", "--form a*x");
        QCOMPARE(numberOf(close, "a", "stderr"), 0.5 / std::sqrt(55));
        QCOMPARE(close["standard_errors"], "stated");
        const QJsonDocument far = fit("x,y,y_err\n1,4,0.5\n2,3,0.5\n3,6,0.5\n4,8,0.5\n5,10,0.5\n", "--form a*x");
        QCOMPARE(far["chi_square"].toDouble(), 20.0);
        QCOMPARE(numberOf(far, "a", "stderr"), 0.5 / std::sqrt(55) * std::sqrt(20.0 / 4));
        VERIFY_CONTAINS(arrayText(far["notes"]), "widened 2.24 times");
    }

    void errorBarsAreTakenInTheirOwnUnit() {
        const std::string rows = "1,2.01,500\n2,3.99,500\n3,6.02,500\n4,7.98,500\n5,10.01,500\n";
        QCOMPARE(numberOf(fit("x,y [m],y_err [mm]\n" + rows, "--form a*x"), "a", "stderr"), 0.5 / std::sqrt(55));
    }

    void countsNeverScatterLessThanPoissons() {
        const QJsonDocument even = fit("x,n\n1,25\n2,24\n3,26\n4,25\n", "--form a+0*x --errors counts");
        QVERIFY(isNear(numberOf(even, "a", "stderr"), 2.5, 1e-9));
    }

    void separableClassesAreSaidInWords() {
        const std::string rows =
            rowsOf("x,y", 30, [](int i, Random&) { return fmt::format("{},{}", i - 14.5, i / 15); });
        const QJsonDocument step = fit(rows, "--form 1/(1+exp(-a-b*x)) --errors yes-or-no");
        QCOMPARE(step["converged"], false);
        QVERIFY(step["parameters"]["a"]["stderr"].isNull() && step["parameters"]["b"]["stderr"].isNull());
        VERIFY_CONTAINS(arrayText(step["notes"]), "separable");
    }

    void parametersThatRunOffAreNotDetermined() {
        const std::string rows = rowsOf("x,y", 20, [](int i, Random& random) {
            return fmt::format("{},{}", i, 2 * i + 0.01 * i * i + 0.05 * random.normal());
        });
        const QJsonDocument line = fit(rows, "--form V*x/(K+x) --bound K=0: --errors absolute");
        QCOMPARE(line["converged"], false);
        QCOMPARE(line["parameters"]["K"]["state"], "undetermined");
        VERIFY_CONTAINS(arrayText(line["notes"]), "do not fix K and V");
        VERIFY_CONTAINS(arrayText(fit(rows, "--form R/(1+j*x*C)")["notes"]), "j is not imaginary");
    }

    void aParameterNearZeroIsStillDetermined() {
        const QJsonDocument line = fit("x,y\n-2,-3.9\n-1,-2.1\n1,1.9\n2,4.1\n", "--form a+b*x");
        QCOMPARE(line["converged"], true);
        QVERIFY(isNear(numberOf(line, "a", "stderr"), std::sqrt(0.04 / 2 / 4), 1e-9));
    }

    void scatterThatGrowsIsNoticed() {
        const auto rows = [](double relative, double absolute) {
            return rowsOf("x,y", 40, [=](int i, Random& random) {
                const double x = std::pow(1.25, i);
                return fmt::format("{},{}", x, 3 / x * (1 + relative * random.normal()) + absolute * random.normal());
            });
        };
        const QJsonDocument growing = fit(rows(0.1, 0), "--form A*x^(-B)");
        QVERIFY(isNear(growing["noise"]["relative"].toDouble(), 0.1, 0.03) && isNear(numberOf(growing, "B"), 1, 0.02));
        QCOMPARE(fit(rows(0.1, 0), "--form A*x^(-B) --errors absolute")["noise"]["relative"], 0);
        QCOMPARE(fit(rows(0, 0.01), "--form A*x^(-B)")["noise"]["relative"], 0);
    }

    void errorsInAnInputDoNotFlattenTheSlope() {
        const auto rows = [](bool withBars) {
            return rowsOf(withBars ? "x,x_err,y,y_err" : "x,x_err,y", 400, [=](int, Random& random) {
                const double x = random.uniform(0, 5);
                return fmt::format("{},1,{}{}", x + random.normal(), 2 * x + random.normal(), withBars ? ",1" : "");
            });
        };
        QVERIFY(isNear(numberOf(fit(rows(true), "--form a+b*x"), "b"), 2, 0.2));
        QVERIFY(numberOf(fit(rows(true), "--form y=a+b*x --no-error-bars"), "b") < 1.5);
        const QJsonDocument noBars = fit(rows(false), "--form a+b*x");
        QVERIFY(isNear(noBars["chi_square"].toDouble(), 398, 1e-3) && numberOf(noBars, "b") > 1.5);
    }

    void cellsBelowALimitAreCensoredRows() {
        const QJsonDocument line = fit(assay(), "--form a+b*x --save assay.blockfit");
        QVERIFY(line["censored_rows"].toInt() > 60 && isNear(numberOf(line, "a"), 0, 0.15) &&
                isNear(numberOf(line, "b"), 0.01, 0.001));
        const QJsonDocument opened =
            QJsonDocument::fromJson(m_folder.cli("export assay.blockfit --format json").out.toUtf8());
        QCOMPARE(opened["censored_rows"], line["censored_rows"]);
        QVERIFY(isNear(numberOf(opened, "b", "stderr"), numberOf(line, "b", "stderr"), 1e-12));
        QCOMPARE(fit(assay(), "--form log(y)=a+b*x")["censored_rows"], line["censored_rows"]);
    }

    void aSearchEndsWithTheSameFit() {
        m_folder.write("rows.csv", assay());
        const QJsonDocument found =
            m_folder.json("discover rows.csv --partial a+b*x --max-evaluations 2000 --errors absolute");
        QVERIFY(isNear(numberOf(found, "b"), numberOf(fit(assay(), "--form a+b*x"), "b"), 1e-6));
    }

    void aSearchSeesThroughACeiling() {
        m_folder.write("rows.csv", clippedPeak());
        m_folder.write("top.csv", "x\n50\n");
        const auto topAfter = [&](const QString& options) {
            const QJsonDocument found =
                m_folder.json("discover rows.csv --max-evaluations 30000 --time 200 --save peak.blockfit" + options);
            return found["all_rows"]["rmse"].toDouble() < 21
                       ? m_folder.cli("predict peak.blockfit top.csv").out.trimmed().split(',').last().toDouble()
                       : NAN;
        };
        QCOMPARE(topAfter(""), 4095);
        QVERIFY(isNear(topAfter(" --ceiling 4095"), 7000, 150));
    }

    void aCeilingIsFoundButAPlateauIsNone() {
        const std::string clipped = clippedPeak();
        const QString peak = "--form A*exp(-((x-m)/s)^2)";
        QVERIFY(isNear(numberOf(fit(clipped, peak), "A"), 7000, 100));
        QVERIFY(numberOf(fit(clipped, peak + " --ceiling none --errors absolute"), "A") < 5500);
        const std::string flat = rowsOf("x,y", 40, [](int i, Random& random) {
            return fmt::format("{},{}", i, i < 20 ? i + 0.1 * random.normal() : 20);
        });
        QCOMPARE(fit(flat, "--form min(a*x,c)")["censored_rows"], 0);
        const std::string rounded =
            rowsOf("x,y", 60, [](int i, Random&) { return fmt::format("{},{:.2f}", i, 1 - std::exp(-i / 5.0)); });
        QCOMPARE(fit(rounded, "--form a*(1-exp(-k*x))")["censored_rows"], 0);
    }

    void eachGroupStartsOnItsOwnRows() {
        const std::string rows = rowsOf("g,x,y", 30 * 40, [](int i, Random& random) {
            const int group = i % 30;
            const double x = (i - group) / 120.0;
            return fmt::format("g{},{},{}", group, x,
                               (1 + group % 3) * std::exp(-std::pow((x - 1 - 0.27 * group) / 0.5, 2)) +
                                   0.03 * random.normal());
        });
        const QJsonDocument peaks = fit(rows, "--form A*exp(-((x-m)/s)^2) --group g");
        QVERIFY(peaks["all_rows"]["rmse"].toDouble() < 0.032 && isNear(numberOf(peaks, "s"), 0.5, 0.005));
        QVERIFY(peaks["parameters"]["m"]["by_group"].toBool() && peaks["converged"].toBool());
    }

    void aBoundHoldsInOneGroupAndLeavesTheOthersFree() {
        const std::string rows = rowsOf("g,t,y", 40, [](int i, Random&) {
            const int step = i / 2;
            return fmt::format("{},{},{}", i % 2, step / 8.0, 5 * std::exp(-(i % 2 == 0 ? 0.3 : 2.5) * step / 8));
        });
        const QJsonValue groups =
            fit(rows, "--form 5*exp(-k*t) --group g --by-group k --bound k=0:1 --errors absolute")["groups"];
        QVERIFY(isNear(groups[0]["parameters"]["k"]["value"].toDouble(), 0.3, 1e-7));
        QCOMPARE(groups[1]["parameters"]["k"]["state"], "at_bound");
    }

    void aNewGroupIsPredictedFromThePopulation() {
        const QJsonDocument mixed = fit(subjects(), "--form a+b*x --group who --random a --save mixed.blockfit");
        const double spread = numberOf(mixed, "a", "between_sd");
        QVERIFY(mixed["converged"].toBool() && isNear(spread, 2, 0.4) &&
                isNear(numberOf(mixed, "a", "stderr"), spread / std::sqrt(50), 0.01));
        for (const char* table : {"who,x\nnobody,0\n", "x\n0\n"}) {
            const QStringList cells =
                m_folder.cli("predict mixed.blockfit - --status --interval 0.95", table).out.trimmed().split(',');
            const auto last = [&](int back) { return cells.value(cells.size() - back); };
            QCOMPARE(last(4), "new group");
            QCOMPARE(last(1).toDouble(), numberOf(mixed, "a"));
            QVERIFY(isNear((last(2).toDouble() - last(3).toDouble()) / 2, 1.97 * std::hypot(spread, 0.3), 0.15));
        }
        VERIFY_CONTAINS(m_folder.cli("export mixed.blockfit --format latex --symbolic").out, "SD between groups");
    }

    void choicesThatMakeNoSenseAreRefused() {
        m_folder.write("rows.csv", subjects());
        VERIFY_CONTAINS(m_folder.cli("fit rows.csv --form a+b*x --random a").err, "only if a column names the groups");
        VERIFY_CONTAINS(m_folder.cli("fit rows.csv --form a+b*x --group who --random c").err, "no parameter");
        VERIFY_CONTAINS(m_folder.cli("fit rows.csv --form a+b*x --group who --random a --shared a").err, "both");
        VERIFY_CONTAINS(m_folder.cli("fit rows.csv --form a+b*x --ceiling -5").err, "below the ceiling");
    }

    void misfitThatABoundForcesIsNoNoise() {
        const std::string rows = rowsOf("x,y", 200, [](int i, Random& random) {
            const double x = std::exp(random.uniform(0, 6));
            return fmt::format("{},{}", x, 3 * x + (i % 2 == 0 ? 2 * x : -2 * x) * 0.001);
        });
        QCOMPARE(fit(rows, "--form k*x --bound k=0:1")["noise"]["relative"], 0);
    }

    void aNearAliasIsPassedOver() {
        for (int seed = 0; seed < 8; ++seed) {
            Random random(seed);
            const std::string rows = rowsOf("t,y", 48, [&](int i, Random&) {
                const double t = i + 0.01 * random.normal();
                return fmt::format("{},{}", t, 2 * std::sin(2 * std::numbers::pi * t / 12) + 0.5 * random.normal());
            });
            QVERIFY(isNear(numberOf(fit(rows, "--form c+A*sin(2*pi*t/P+p)"), "P"), 12, 0.4));
        }
    }

    void anExactLineThroughZeroIsDetermined() {
        const std::string rows = rowsOf("x,y", 16, [](int i, Random&) { return fmt::format("{},{}", i / 2.0, i); });
        QCOMPARE(fit(rows, "--form a*x+c")["converged"], true);
        QVERIFY(isNear(numberOf(fit(rows, "--form a*x+c*sign(x-2)"), "a"), 2, 1e-9));
    }

    void anUndeterminedValueHasNoInterval() {
        const std::string rows = rowsOf("g,x,y", 21, [](int i, Random& random) {
            return fmt::format("{},{},{}", i < 20 ? "many" : "one", i, i + random.normal());
        });
        QCOMPARE(fit(rows, "--form a+b*x --group g --by-group a --by-group b --save open.blockfit")["converged"],
                 false);
        m_folder.write("new.csv", "g,x\nmany,5\none,20\none,5\n");
        const auto run = m_folder.cli("predict open.blockfit new.csv --interval 0.95");
        VERIFY_CONTAINS(run.err, "no interval for 1 row:");
        VERIFY_CONTAINS(run.out, "one,5,,,");
    }

    void aTreatmentOfWholeGroupsHasTheirFreedom() {
        const std::string rows = rowsOf("g,x,treated,y", 8 * 20, [](int i, Random& random) {
            const int group = i / 20;
            return fmt::format("s{},{},{},{}", group, i % 20, group % 2, std::sin(5.0 * group) + 0.2 * random.normal());
        });
        const QJsonDocument mixed = fit(rows, "--form a+b*x+c*treated --group g --random a");
        const auto quantileOf = [&](const char* name) {
            return (mixed["parameters"][name]["interval"][1].toDouble() - numberOf(mixed, name)) /
                   numberOf(mixed, name, "stderr");
        };
        QVERIFY(isNear(quantileOf("c"), 2.447, 1e-3));  // Student's, with 6 degrees of freedom
        QVERIFY(isNear(quantileOf("b"), 1.976, 1e-3));
    }

    void censoredRowsCountInTheChoiceOfAFormula() {
        m_folder.write("rows.csv", rowsOf("x,y", 120, [](int i, Random& random) {
                           const double y = i / 12.0 + 2 * random.normal();
                           return y < 9 ? fmt::format("{},<9", i / 12.0) : fmt::format("{},{}", i / 12.0, y);
                       }));
        VERIFY_CONTAINS(m_folder.json("discover rows.csv --max-evaluations 5000 --time 200")["expression"].toString(),
                        "x");
    }

    void aSearchFindsAPeriodOnScatteredTimes() {
        m_folder.write("rows.csv", rowsOf("t,y", 90, [](int i, Random& random) {
                           const double t = 4 * i + random.below(4) + random.uniform(0, 0.3);
                           return fmt::format(
                               "{},{}", t, 12 + std::sin(2 * std::numbers::pi * t / 0.6123) + 0.05 * random.normal());
                       }));
        QVERIFY(m_folder.json("discover rows.csv --max-evaluations 30000 --time 200")["all_rows"]["rmse"].toDouble() <
                0.06);
    }
};

BLOCKFIT_TEST(FitErrorsTest);
#include "fit_errors_test.moc"
