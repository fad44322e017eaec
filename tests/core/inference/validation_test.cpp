#include "core/export/validation_outline.h"
#include "core/inference/shapes.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"
#include "tests/support/worktable.h"

using namespace blockfit;
using namespace blockfit::testing;

class ValidationTest : public QObject {
    Q_OBJECT

    static SearchOptions briefly() { return {.seconds = 1000, .threads = 1, .maxEvaluations = 1500}; }

    /// 30 rows on a line, in the batches A, B and C of ten each. The last is shifted.
    static Equation batches(double shift) {
        const auto problem = plantedProblem("3.7*x + 1.3", {.rows = 30, .noise = 0.01});
        Label& label = problem->labels.emplace_back(Label{"Batch", {"A", "B", "C"}});
        for (std::uint32_t row = 0; row < 30; ++row) label.codes.push_back(row / 10);
        for (std::size_t row = 20; row < 30; ++row) problem->samples.target[row] += shift;
        Equation equation = equationFor(problem);
        equation.summary.front = {equation.study().measured(formulaIn("3.7*x + 1.3"), {})};
        return equation;
    }
    static QString refusalOf(const ValidationRequest& request, const Equation& equation = batches(0)) {
        return messageOf<InputError>([&] { (void)validated(equation, request, briefly()); });
    }
    static QString sentencesOf(const Equation& equation) {
        QStringList sentences;
        for (const std::string& each : validationSentences(equation, equation.validation.value()))
            sentences << each.c_str();
        return sentences.join(' ');
    }

private slots:
    void foldsPredictEachRowOnceAndAgreeOnAPlainLaw() {
        const Equation equation = validated(batches(0), {.folds = 3}, briefly());
        const Validation& validation = equation.validation.value();
        QVERIFY(validation.folds.size() == 3 && validation.errors.rows == 30);
        BLOCKFIT_NEAR(validation.errors.rmse, 0.01, 0.005);
        VERIFY_CONTAINS(sentencesOf(equation), "won in 3 of 3 folds.");
        QVERIFY(!sentencesOf(equation).contains("stopped"));
    }

    void aGroupThatDiffersIsMissedByTheSearchThatDidNotSeeIt() {
        const Validation byLabel = validated(batches(2), {.column = "batch"}, briefly()).validation.value();
        QCOMPARE(byLabel.folds.size(), 3U);
        QCOMPARE(byLabel.folds[2].groups, std::vector<std::string>{"C"});
        BLOCKFIT_NEAR(byLabel.folds[2].errors.rmse, 2.0, 0.02);
        const Validation last = validated(batches(2), {.last = 10}, briefly()).validation.value();
        QCOMPARE(last.errors, byLabel.folds[2].errors);
    }

    void anInputsValuesAreGroups() {
        const Validation validation = validated(batches(0), {.folds = 2, .column = "x"}, briefly()).validation.value();
        QVERIFY(validation.folds.size() == 2 && validation.folds[0].errors.rows == 15);
    }

    void aStopKeepsTheFoldsThatHaveEnded() {
        const auto stoppedAfter = [](std::size_t folds, const Equation& equation) {
            std::stop_source stop;
            return validated(equation, {}, briefly(), stop.get_token(), [&](const Validation& now) {
                if (now.folds.size() == folds) stop.request_stop();
            });
        };
        const Equation equation = stoppedAfter(2, batches(0));
        QCOMPARE(equation.validation.value().errors.rows, 12U);
        VERIFY_CONTAINS(sentencesOf(equation), "stopped after 2 of 5 folds");
        QVERIFY(stoppedAfter(0, equation).validation == equation.validation);
        QVERIFY(!searched({{equation}}).equations.front().validation);
    }

    void refusesWhatTheRowsCannotMeet() {
        VERIFY_CONTAINS(refusalOf({.folds = 4, .column = "Batch"}),
                        "4 folds need as many groups, and 'Batch' has only 3");
        VERIFY_CONTAINS(refusalOf({.folds = 31}), "there are only 30");
        VERIFY_CONTAINS(refusalOf({.folds = 1}), "at least 2 folds");
        VERIFY_CONTAINS(refusalOf({.column = "lot"}), "'Batch' and 'x'");
        VERIFY_CONTAINS(refusalOf({.last = 0}), "at least one row");
        VERIFY_CONTAINS(refusalOf({.last = 28}), "would leave 2");
        VERIFY_CONTAINS(refusalOf({.last = 30}), "a table of 30");
        VERIFY_CONTAINS(refusalOf({.folds = 2, .last = 5}), "one fold");
        VERIFY_CONTAINS(refusalOf({}, equationFor(plantedProblem("x"))), "no search to repeat");
    }

    void tellsShapesApart_data() {
        QTest::addColumn<QString>("first");
        QTest::addColumn<QString>("second");
        QTest::addColumn<bool>("same");
        QTest::newRow("order") << "1.5*x*y + 2.5*sin(z)"
                               << "sin(z)*2.4 + y*x*1.6" << true;
        QTest::newRow("snapped coefficients") << "x + 2*y + 4"
                                              << "1.01*x + 2.02*y + 3.9" << true;
        QTest::newRow("a snapped power") << "2.5*x^2"
                                         << "2.4*x^2.03" << true;
        QTest::newRow("a snapped root") << "2.5*sqrt(x)"
                                        << "2.4*x^0.51" << true;
        QTest::newRow("another pivot") << "3.1*x/(2 + x)"
                                       << "1.5*x/(1 + 0.52*x)" << true;
        QTest::newRow("a rate or a time") << "2.5*exp(-x/2.1)"
                                          << "2.4*exp(-0.47*x)" << true;
        QTest::newRow("a snapped phase") << "2.5*cos(3.1*x)"
                                         << "2.5*sin(3.1*x + 1.5)" << true;
        QTest::newRow("another power") << "2.5*x^2"
                                       << "2.5*x^3" << false;
        QTest::newRow("a far power") << "2.5*x"
                                     << "2.5*x^1.9" << false;
        QTest::newRow("another input") << "2.5*x"
                                       << "2.5*y" << false;
        QTest::newRow("another term") << "2.5*x"
                                      << "2.5*x + 0.1*y" << false;
        QTest::newRow("another function") << "2.5*tanh(1.1*x)"
                                          << "2.5*atan(1.1*x)" << false;
    }
    void tellsShapesApart() {
        QFETCH(QString, first);
        QFETCH(QString, second);
        QFETCH(bool, same);
        const std::vector<Variable> inputs(3, {.min = 1, .max = 2});
        const std::vector<std::size_t> expected = {0, same ? 0U : 1U, 0};
        QCOMPARE(shapeNumbers(std::vector{formulaIn(first), formulaIn(second), formulaIn(first)}, inputs), expected);
    }
};

BLOCKFIT_TEST(ValidationTest);
#include "validation_test.moc"
