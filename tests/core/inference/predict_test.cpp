#include "core/inference/predict.h"
#include "core/table/table_reader.h"
#include "tests/support/sample_equations.h"

using namespace blockfit;
using namespace blockfit::testing;

class PredictTest : public QObject {
    Q_OBJECT

private slots:
    void flagsRowsAndKeepsTheirCells() {
        const Table table = readTableBytes("b,label,a\n2,plain,1.5\n2,=far,6\n,gap,1\n0,pole,1\n");
        const Prediction prediction = predict(equationOf("a/b"), table);
        std::ostringstream out;
        writePrediction(out, table, prediction, true);
        QCOMPARE(out.str().c_str(), "b,label,a,status,predicted y\n"
                                    "2,plain,1.5,ok,0.75\n"
                                    "2,'=far,6,outside fitted range,3\n"
                                    ",gap,1,missing input,\n"
                                    "0,pole,1,undefined,\n");
        QCOMPARE(prediction.notes.back().text.c_str(), "'a' is outside the fitted range, 1 to 2, on line 3.");
    }

    void findsAColumnByItsSymbolOrInAnotherCase() {
        const Equation equation = equationOf("a - b", {"wind speed", "Mass", "y"});
        QCOMPARE(predict(equation, readTableBytes("mass,wind_speed\n1,1.5\n")).values, std::vector{0.5});
    }

    void needsOnlyTheInputsInUse() {
        QCOMPARE(predict(equationOf("2*b"), readTableBytes("b\n1.5\n")).values, std::vector{3.0});
    }

    void letsNoColumnStandInForAnother() {
        const Equation equation = equationOf("a*b", {"t", "T", "y"});
        QCOMPARE(messageOf<InputError>([&] { (void)predict(equation, readTableBytes("t,z\n1,2\n")); }),
                 "The formula needs 'T', which the table lacks. Its columns are 't' and 'z'.");
    }

    void measuresAgainstTheTargetIfItIsThere() {
        const Prediction prediction = predict(equationOf("2*a"), readTableBytes("a,y\n1,5\n2,1\n1.5,\n"));
        QCOMPARE(prediction.errors.value().rows, 2U);
        QCOMPARE(prediction.errors.value().rmse, 3.0);
    }

    void averagesOverShapesOnlyForTheRecommendedModel() {
        Equation equation = equationOf("2.0*a", {"a", "b", "y"}, 0.1);
        const Model other = equation.study().measured(equationOf("2.0*a + b^8/10000").model().expression, {});
        equation.summary = {.front = {equation.model()}, .probability = 0.6, .unlisted = {{other, std::log(3)}}};
        const auto predicted = [&](const char* rows) {
            return predict(equation, readTableBytes(rows), IntervalRequest());
        };
        const auto notesOf = [](const Prediction& prediction) {
            QString text;
            for (const Note& note : prediction.notes) text += note.text.c_str();
            return text;
        };
        const Prediction wide = predicted("a,b\n1.5,5\n");
        QVERIFY(wide.bounds.value().upper[0] > 40);
        VERIFY_CONTAINS(notesOf(wide), "averages over the 2 likeliest shapes");
        const Prediction lacking = predicted("a\n1.5\n");
        QVERIFY(lacking.bounds.value().upper[0] < 3.5);
        VERIFY_CONTAINS(notesOf(lacking), "no usable 'b', so the intervals leave out the shapes that need it. They "
                                          "have 39% of the weight.");

        equation.summary.probability.reset();  // as in a project of format 2
        QVERIFY(predicted("a,b\n1.5,5\n").bounds.value().upper[0] < 3.5);
        equation.summary.probability = 0.6;
        equation.draft = Draft{other};
        const Prediction picked = predicted("a,b\n1.5,5\n");
        QCOMPARE(picked.bounds.value().lower, Intervals({other}, *equation.problem).at({{1.5}, {5}}, 1, {}).lower);
        VERIFY_CONTAINS(notesOf(picked), "takes the formula's shape as right");
    }

    void keepsLabelsThatLookLikeNumbers() {
        const Table table = readTableBytes("id,a\n007,1.5\n12345678901234567891,2\n");
        std::ostringstream out;
        writePrediction(out, table, predict(equationOf("2*a"), table), false);
        QCOMPARE(out.str().c_str(), "id,a,predicted y\n007,1.5,3\n12345678901234567891,2,4\n");
    }
};

BLOCKFIT_TEST(PredictTest);
#include "predict_test.moc"
