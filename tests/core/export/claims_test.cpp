#include "core/export/outline.h"
#include "core/inference/predict.h"
#include "core/score/poles.h"
#include "core/table/table_reader.h"
#include "core/view/short_list.h"
#include "core/view/wording.h"
#include "core/workbench/workbench.h"
#include "tests/support/sample_equations.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

#include <cmath>
#include <numeric>

using namespace blockfit;
using namespace blockfit::testing;

class ClaimsTest : public QObject {
    Q_OBJECT

    /// With its notes, and with lines and comment marks run together.
    static QString textOf(const Equation& equation, const ExportOptions& options) {
        const Export result = exportProject({{equation}}, options);
        QString text = result.text.c_str();
        for (const std::string& note : result.notes) text += (' ' + note).c_str();
        return text.replace("\n# ", " ").replace("\n// ", " ").replace("\n% ", " ");
    }
    static QJsonObject jsonOf(const Equation& equation) {
        return QJsonDocument::fromJson(exportProject({{equation}}, {ExportFormat::Json}).text.c_str()).object();
    }

    /// A line with an outlier on line 17, a verdict, a note and a rival, beside a constant on the front.
    static Equation judged() {
        Equation plain = equationOf("2.5*a", {"a", "b", "y"}, 0.01);
        auto problem = std::make_shared<Problem>(*plain.problem);
        problem->samples.target[7] += 3;
        problem->lines.resize(problem->samples.rows());
        std::iota(problem->lines.begin(), problem->lines.end(), 10U);
        Equation equation = startEquation(problem, "made.csv", {});
        const Study study = equation.study();
        Model best = study.measured(plain.model().expression, {});
        best.noise = {.absolute = 0.01, .outliers = 1, .outlierLimit = outlierDeviations};
        best.expected = {ErrorBasis::Folds, {60, 0.456, 3, 0.5, 0.75}, 0.051, 0.02};
        equation.summary = {
            .front = {study.measured(Expression::parameter(3.7), {}), best},
            .recommended = 1,
            .grounds = "A pattern remains near the end.",
            .probability = 0.6,
            .rivals = {{study.measured(equationOf("2.51*a^0.99").model().expression, {}), 1, {1.25, NAN}, 3}},
            .notes = {"It leans on a twin."}};
        return equation;
    }

private slots:
    void codeAndDocumentsHaveTheErrorTheVerdictAndTheOutliers() {
        for (const ExportFormat format :
             {ExportFormat::Latex, ExportFormat::Python, ExportFormat::C, ExportFormat::Matlab, ExportFormat::Report})
            for (const bool document : {false, true}) {
                const QString text = textOf(judged(), {.format = format, .document = document});
                for (const char* part : {"cross-validated RMSE is 0.456", "0.051 (standard error)",
                                         "has a probability of 60", "a repeat of the search that did not see it",
                                         "not shown to be exact", "A pattern remains near the end.", "line 17."})
                    VERIFY_CONTAINS(text, part);
            }
    }

    void theReportMarksOutliersAndNamesRivals() {
        const QString page = textOf(judged(), {ExportFormat::Report});
        QVERIFY(page.count("<title>Outlier, line 17</title>") >= 4);
        VERIFY_CONTAINS(page, "<td>22%</td><td>2.51 a^0.99</td><td>a = 1.25</td><td>3 SD</td>");
        VERIFY_CONTAINS(page, "<td>18%</td><td>All other shapes</td>");
        VERIFY_CONTAINS(page, "The band includes doubt about the shape");
        VERIFY_CONTAINS(page, "Most of it is one miss of 3: three misses in four were at most 0.02.");
        VERIFY_CONTAINS(page, "The unexplained part has a standard deviation of about 0.01");
    }

    void jsonHasTheSame() {
        const QJsonObject json = jsonOf(judged());
        QCOMPARE(json["expected_error"]["basis"].toString(), "folds");
        QCOMPARE(json["grounds"].toString(), "A pattern remains near the end.");
        QCOMPARE(json["outliers"].toArray(), QJsonArray{17});
        QCOMPARE(json["expected_error"]["stderr"].toDouble(), 0.051);
        QCOMPARE(json["probability"].toDouble(), 0.6);
        QCOMPARE(json["rivals"][0]["probability"].toDouble(), 0.6 / std::exp(1));
        QCOMPARE(json["probability_of_others"].toDouble(), 0.4 - 0.6 / std::exp(1));
        QCOMPARE(json["rivals"][0]["measure_at"].toObject(), (QJsonObject{{"a", 1.25}}));
        QVERIFY(json["hazard"].isNull() && json["validation"].isNull());
    }

    void anotherModelGetsNoneOfTheRecommendedOnesClaims() {
        const Equation equation = withChoice(judged(), judged().summary.front[0]);
        const QString page = textOf(equation, {ExportFormat::Report});
        for (const char* part : {"0.456", "A pattern remains", "probability of", "line 17"})
            QVERIFY2(!page.contains(part), part);
        VERIFY_CONTAINS(page, "which is not this one.</p>\n<p>It leans on a twin.");
        const QJsonObject json = jsonOf(equation);
        QVERIFY(json["grounds"].isNull() && json["rivals"].toArray().isEmpty() && json["outliers"].toArray().isEmpty());
    }

    void noProbabilityIsShownAsCertain() {
        QCOMPARE(probabilityText(1) + probabilityText(0.9949) + probabilityText(0.5), ">99%>99%50%");
        QCOMPARE(probabilityText(0.004) + probabilityText(0), "<1%<1%");
    }

    void aLikelierRivalIsExplained() {
        Equation equation = judged();
        equation.summary.probability = 0.2;
        equation.summary.rivals[0].natsBehind = -std::log(3);
        VERIFY_CONTAINS(probabilitySentence(equation).c_str(),
                        "probability of 20%; 1 rival has 60%, and all other shapes 20%. It is not the likeliest");
        VERIFY_CONTAINS(probabilitySentence(withChoice(equation, equation.summary.rivals[0].model)).c_str(),
                        "probability of 60%, and the recommended one 20%.");
    }

    void rivalsOfAnEarlierFormatHaveNoProbability() {
        Equation equation = judged();
        equation.summary.probability.reset();
        QCOMPARE(shortListTable(equation).size(), 3U);
        QVERIFY(jsonOf(equation)["probability"].isNull() && jsonOf(equation)["rivals"][0]["probability"].isNull());
        VERIFY_CONTAINS(rivalSentences(equation).at(0).c_str(), "A rival is 2.51 a^0.99. A measurement near a = 1.25");
        VERIFY_CONTAINS(textOf(equation, {ExportFormat::Report}), "The band takes the formula");
    }

    void anotherModelsErrorComesWithTheRecommendedOnesOnTheSameBasis() {
        const Equation equation = withChoice(judged(), judged().summary.front[0]);
        const double same = leaveOneOutError(equation.summary.best(), equation.problem->samples).errors.rmse;
        VERIFY_CONTAINS(textOf(equation, {ExportFormat::Report}),
                        ("cross-validated RMSE: its leave-one-out RMSE is " + errorText(same)).c_str());
    }

    void aTableComparesModelsOnTheSameRows() {
        Equation equation = judged();
        std::vector<Model>& front = equation.summary.front;
        front[1].expected.basis = ErrorBasis::HeldOut;
        TextTable table = frontTable(equation, front);
        QCOMPARE(table[0][2], "RMSE on all rows");
        QCOMPARE(table[2][2], errorText(front[1].overall().rmse));
        front[0].expected.basis = ErrorBasis::HeldOut;
        table = frontTable(equation, front);
        QCOMPARE(table[0][2], "RMSE on held-out rows");
        QCOMPARE(table[2][2], "0.456");
    }

    void aHazardGoesWhereverTheFormulaDoes() {
        const Equation equation = equationOf("1/(a - 1.5)");
        for (const FormatInfo& info : exportFormats()) VERIFY_CONTAINS(textOf(equation, {info.format}), "has a pole");
        for (const ExportFormat format : {ExportFormat::Latex, ExportFormat::C, ExportFormat::Excel})
            VERIFY_CONTAINS(exportProject({{equation}}, {.format = format, .document = true}).text.c_str(),
                            "has a pole");
        VERIFY_CONTAINS(predict(equation, readTableBytes("a\n1.2\n")).notes.at(0).text.c_str(), "has a pole");
    }

    void roundingMakesNoHazardUnlessToldToAndThenSaysSo() {
        // Only in a corner that no row is near does the root's argument come close to 0.
        Problem problem{
            .inputs = {{"a", "a", 0, 1}, {"b", "b", 0, 1}}, .target = {"y", "y", 1, 2}, .samples = {Columns(2)}};
        for (int row = 0; row <= 10; ++row) {
            problem.samples.inputs[0].push_back(row / 10.0);
            problem.samples.inputs[1].push_back(1 - row / 10.0);
        }
        const Expression root = Expression::unary(
            Op::Sqrt, Expression::parameter(1.20049) - Expression::parameter(0.20046) * Expression::variable(0) -
                          Expression::variable(1));
        problem.samples.target = evaluate(root, problem.samples.inputs, 11);
        for (int row = 0; row <= 10; ++row) problem.samples.target[row] += row % 2 == 0 ? 0.05 : -0.05;
        Equation equation = startEquation(std::make_shared<const Problem>(problem), "made.csv", {});
        equation.summary.front = {equation.study().measured(root, {})};

        QCOMPARE(hazardSentence(root, problem.samples), "");
        VERIFY_CONTAINS(shownModel(equation, 4).hazard.c_str(), "That comes of rounding");
        QCOMPARE(faithfulDigits(equation.model(), problem.samples), 5);
        QCOMPARE(shownModel(equation).hazard, "");
    }

    void aRangeFarFromZeroKeepsItsDigits() {
        QCOMPARE(rangeText({.min = 1712000000, .max = 1712003600}), "1712000000 to 1712003600");
        QCOMPARE(rangeText({.min = 1.0 / 3, .max = 2e9}), "0.333333 to 2e9");
    }
};

BLOCKFIT_TEST(ClaimsTest);
#include "claims_test.moc"
