#include "core/base/random.h"
#include "core/formula/parse.h"
#include "core/view/wording.h"
#include "tests/support/scratch.h"
#include "tests/ui/window_driver.h"
#include "ui/plots/plot.h"
#include "ui/results/model_list.h"
#include "ui/theme/text.h"

#include <QAction>
#include <QProgressBar>

#include <cmath>

using namespace blockfit;
using namespace blockfit::testing;

class ClaimsInTheWindowTest : public QObject {
    Q_OBJECT

    /// 40 noisy rows of y = 2.5 a. Line 9 is off by `typo`.
    static QByteArray noisyLine(double typo = 0) {
        Random random(5);
        int line = 1;
        return tableOf(
            [&](double a, double, double) { return 2.5 * a + 0.01 * random.normal() + (++line == 9 ? typo : 0); }, 40);
    }

    static void openJudgedModel(const WindowDriver& user) {
        user.openModel(noisyLine(3), "2.5*a", [](Equation& equation) {
            const std::vector<std::string> symbols = equation.problem->symbols();
            const Expression other =
                parseExpression("2.51*a^0.99", {.symbols = symbols, .literals = Literals::Coefficients});
            Summary& summary = equation.summary;
            summary.rivals = {{equation.study().measured(other, {}), 1, {2.75, NAN, NAN}, 3}};
            summary.front[0].noise = {.absolute = 0.01, .outliers = 1, .outlierLimit = outlierDeviations};
            summary.front[0].expected = {ErrorBasis::Folds, {40, 0.567, 3, 0.5, 0.75}, 0.061};
            summary.probability = 0.6;
            summary.grounds = "A pattern remains.";
            summary.notes = {"It leans on a twin."};
        });
    }

private slots:
    void theCardLeadsWithThePredictionErrorAndGivesGrounds() {
        const WindowDriver user;
        openJudgedModel(user);
        QCOMPARE(user.label("Error name") + ' ' + user.label("Error"), "Cross-validated RMSE 0.567 ± 0.061");
        QCOMPARE(user.label("R²"), toQt(r2Text(user.model().overall().r2)));
        QCOMPARE(user.label("Verdict"), "Best found, not confirmed");
        QCOMPARE(user.label("Beside the verdict"), "this shape is 60% probable · 1 outlier set aside");
        QCOMPARE(user.label("Warning") + user.label("Search notes"), "");
        user.click("Why");
        EVENTUALLY(user.label("Search notes").contains("A pattern remains."));
        for (const QString& reason :
             QStringList{"probability of 60%; 1 rival has 22%, and all other shapes 18%.", "1 outlier: line 9.",
                         "about 0.01, outliers aside", "its RMSE is " + figureText(user.model().overall().rmse, 3)})
            QVERIFY2(user.label("Search notes").contains(reason), qPrintable(reason));
    }

    void anOutlierIsMarkedAndNamedInThePlots() {
        const WindowDriver user;
        openJudgedModel(user);
        for (const auto& [tab, name] :
             {std::pair("Factors", "Predicted against actual"), {"Diagnostics", "Residuals"}}) {
            user.showTab(tab);
            auto& plot = user.find<Plot>(name);
            EVENTUALLY(!plot.isEmpty());
            const PlotSeries& outliers = plot.content().series.at(2);
            QVERIFY(outliers.style == SeriesStyle::Crosses && outliers.points.size() == 1);
            VERIFY_CONTAINS(plot.valuesAt(toQt(plot.frame().positionOf(outliers.points[0]))), "Outliers, line 9");
        }
    }

    void aRivalCanBeTakenInHandAndInheritsNoClaim() {
        const WindowDriver user;
        openJudgedModel(user);
        user.showTab("Diagnostics");
        EVENTUALLY(user.label("Search notes").contains("22%, is 2.51 a^0.99. A measurement near a = 2.75"));
        user.showTab("Models");
        QCOMPARE(user.cell("Models", 0, ModelList::Error), figureText(user.model().overall().rmse, 3));
        QCOMPARE(user.cell("Models", 1, ModelList::Note), "Rival: measure at\na = 2.75");
        QCOMPARE(user.cell("Models", 0, ModelList::Probability) + user.cell("Models", 1, ModelList::Probability),
                 "60%22%");
        VERIFY_CONTAINS(user.label("Other shapes"), "18%");
        QVERIFY(user.find<Plot>("Error against size").frame().area.width() > 200);
        user.clickCell("Models", 1);
        user.settle();
        QCOMPARE(user.formula(), "2.51*a^0.99");
        QCOMPARE(user.label("Verdict"), "Your choice, not the recommended one");
        QCOMPARE(user.label("Beside the verdict"), "this shape is 22% probable");
        QCOMPARE(user.label("Error name"), "RMSE on all rows");
        user.showTab("Diagnostics");
        EVENTUALLY(user.label("Search notes").contains("which is not this one.\n\nIt leans on a twin."));
        QVERIFY(!user.label("Search notes").contains("A pattern remains"));
    }

    void aToleranceHasItsOwnVerdictAndErrors() {
        const WindowDriver user;
        user.openModel(tableOf([](double a, double, double) { return 2.5 * a; }), "2.51*a", [](Equation& equation) {
            equation.setKnowledge({.tolerance = parseTolerance("1%")});
            const Expression rough = Expression::parameter(2.6) * Expression::variable(0);
            equation.summary.front.push_back(equation.study().measured(rough, {}));
        });
        QCOMPARE(user.label("Verdict") + ' ' + user.label("Error name"), "Within 1% Worst error");
        QVERIFY(user.label("Error").endsWith('%') && user.label("Error").chopped(1).toDouble() >= 0.4);
        user.showTab("Models");
        EVENTUALLY(user.cell("Models", 1, ModelList::Worst).startsWith('4'));
        user.clickCell("Models", 1);
        user.settle();
        QCOMPARE(user.label("Verdict"), "Not within 1%");
    }

    void aHazardStandsBesideTheFormula() {
        const WindowDriver user;
        user.openModel(noisyLine(), "2.5*a + 0.1/(b - 2)");
        VERIFY_CONTAINS(user.label("Warning"), "has a pole");
    }

    void predictsWithAnInterval() {
        const WindowDriver user;
        user.openModel(noisyLine(), "2.5*a");
        user.click("Predict");
        user.answerFileDialog(user.write("new.csv", "a\n2\n# checked\n"));
        EVENTUALLY(user.cell("Predictions", 0, 1) == "ok");
        QVERIFY(user.label("Prediction notes").contains("Left out line 3"));
        const auto reach = [&] { return user.cell("Predictions", 0, 2).toDouble() - 5; };
        user.choose("Interval", "For a new measurement");
        EVENTUALLY(user.cell("Predictions", 0, 3) == "ok");
        QVERIFY(reach() > 0.012 && reach() < 0.022);
        user.choose("Interval", "For the formula's value");
        EVENTUALLY(user.label("Prediction notes").contains("90% confidence band"));
        QVERIFY(reach() > 0 && reach() < 0.005);
        user.click("Save CSV");
        user.answerFileDialog(user.path("out.csv"));
        EVENTUALLY(user.read("out.csv").startsWith("a,status,lower,upper,predicted y\n2,ok,4.99"));
    }

    void validatesAndKeepsTheOutcome() {
        const WindowDriver user;
        user.openModel(noisyLine(), "2.5*a",
                       [](Equation& equation) { equation.options = {.seconds = 999, .maxEvaluations = 2000}; });
        user.showTab("Diagnostics");
        user.click("Validate");
        user.choose("Leave out", "The last rows");
        user.type("Last rows", "38");
        user.click("Start");
        EVENTUALLY(user.label("Validation outcome").contains("would leave 2"));

        user.choose("Leave out", "Rows at random");
        user.type("Folds", "3");
        user.click("Start");
        EVENTUALLY(user.label("Validation outcome").contains("won in 3 of 3 folds"));
        QCOMPARE(user.rows("Fold results"), 3);
        QCOMPARE(user.cell("Fold results", 0, 3), "same");
        user.click("Close");
        EVENTUALLY(user.label("Search notes").contains("On the 40 rows left out"));
        user.trigger("Undo");
        QVERIFY(!user.session().equation().validation);
    }

    void stoppingAValidationKeepsTheFoldsThatHaveEnded() {
        const WindowDriver user;
        user.openModel(endlessTable(), "2.5*a");
        user.trigger("Validate");
        user.type("Folds", "1000");
        user.type("Time for each", "0.1");
        user.click("Start");
        EVENTUALLY(user.rows("Fold results") >= 2);
        QCOMPARE(user.find<QProgressBar>("Folds ended").maximum(), 1000);
        user.click("Stop");
        EVENTUALLY(user.label("Validation outcome").contains("was stopped after"));
        QCOMPARE(std::ssize(user.session().equation().validation.value().folds), user.rows("Fold results"));
    }
};

BLOCKFIT_TEST_IN(QApplication, ClaimsInTheWindowTest);
#include "claims_test.moc"
