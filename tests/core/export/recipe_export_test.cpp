#include "core/inference/predict.h"
#include "core/problem/table_problem.h"
#include "core/project/project_file.h"
#include "core/table/exclusions.h"
#include "core/table/recipe_steps.h"
#include "core/table/table_reader.h"
#include "core/view/wording.h"
#include "core/workbench/fit_plan.h"
#include "core/workbench/workbench.h"
#include "tests/support/sample_equations.h"

#include <QStandardPaths>
#include <fmt/format.h>

#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

/// A project's recipe goes with it into its file, its predictions and its code.
class RecipeExportTest : public QObject {
    Q_OBJECT

    Equation m_equation;

    static QString exported(const Equation& equation, const ExportOptions& options) {
        return QString::fromStdString(exportProject({{equation}}, options).text);
    }

    static Equation fittedTo(const Table& table, const ColumnChoices& columns, const std::string& formula,
                             const ParameterStarts& starts = {}) {
        Problem problem = makeProblem(table, selectColumns(table, columns)).problem;
        return withOwnFormula(startEquation(std::make_shared<const Problem>(std::move(problem)), "rig.csv", {}),
                              formula, starts)
            .equation;
    }
    static void expectPrinted(const Outcome& run) {
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        QCOMPARE(run.out.simplified().toLower(), "14.000000 nan");
    }
    [[nodiscard]] std::string code(ExportFormat format) const {
        return exportProject({{m_equation}}, {.format = format, .document = true}).text;
    }

private slots:
    /// y = 3/v + 2 w, but for one typo, in v = d/t.
    void initTestCase() {
        std::string text = "d [m],t [s],m,y\n";
        for (int i = 1; i <= 12; ++i)
            text += fmt::format("{},{},{},{}\n", i * i, 13 - i, i % 5,
                                i == 4 ? 99 : 3.0 * (13 - i) / (i * i) + 2 * (i % 5));
        Table table = replayed(readTableBytes(text), std::vector<RecipeStep>{{StepKind::Rename, "m", "w"},
                                                                             {StepKind::Derive, "v", "d/t"},
                                                                             {StepKind::Filter, {}, "t > 1"}});
        table = replayed(table, stepsExcluding(table, 3, std::array{3U}));
        const Scratch folder;
        const Equation fitted = fittedTo(table, {.inputs = {"v", "w"}}, "a/v + b*w");
        saveProject({{fitted}}, folder / "rig.blockfit");
        m_equation = openEquation(folder / "rig.blockfit");
        QVERIFY(m_equation.problem->recipe == fitted.problem->recipe);
        QCOMPARE(m_equation.problem->samples.rows(), 10);
    }

    void predictsFromTheRawColumns() {
        const Prediction made =
            predict(m_equation, readTableBytes("m,t [s],d [cm],y\n4,4,200,14\n1,1,300,50\n1,0,300,2\n"));
        QVERIFY(std::abs(made.values[0] - 14) < 1e-9 && std::abs(made.values[1] - 3) < 1e-9);
        QCOMPARE(made.statuses, std::vector({RowStatus::Inside, RowStatus::Outside, RowStatus::MissingInput}));
        QCOMPARE(made.errors->rows, 1);
        QVERIFY(std::abs(predict(m_equation, readTableBytes("v,w\n0.5,4\n")).values[0] - 14) < 1e-9);
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)predict(m_equation, readTableBytes("m,d [m]\n1,2\n")); }),
                        "needs 't [s]', which");
    }

    void pythonTakesThem() {
        const Scratch folder;
        folder.write("found.py", code(ExportFormat::Python));
        expectPrinted(folder.runPython("import found\nprint('%f %f' % tuple(found.model([2, 3], [4, 0], [4, 1])))"));
    }

    void cTakesThem() {
        const Scratch folder;
        folder.write("found.c", code(ExportFormat::C) + "#include <stdio.h>\nint main(void) { printf(\"%f %f\", "
                                                        "model(2, 4, 4), model(3, 0, 1)); }\n");
        const Outcome built = folder.run("cc", {"-Wall", "-Wextra", "-Werror", "found.c", "-lm", "-o", "found"});
        QVERIFY2(built.code == 0, qUtf8Printable(built.err));
        expectPrinted(folder.run((folder / "found").c_str(), {}));
    }

    void octaveTakesThem() {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        const Scratch folder;
        folder.write("model.m", code(ExportFormat::Matlab));
        expectPrinted(folder.run("octave-cli",
                                 {"--norc", "--no-history", "--eval", "printf('%f ', model([2 3], [4 0], [4 1]))"}));
    }

    void aSheetTakesThem() {
        QString sheet = QString::fromStdString(code(ExportFormat::Excel));
        VERIFY_CONTAINS(sheet, "d [m],t [s],w,y\n1,1,1,");
        if (QStandardPaths::findExecutable("soffice").isEmpty()) QSKIP("LibreOffice is not installed.");
        const Scratch folder;
        folder.write("found.csv", sheet.replace("\n1,1,1,", "\n2,4,4,").toStdString());
        QCOMPARE(calculateSheets(folder, {"found.csv"}).code, 0);
        QCOMPARE(QString::fromStdString(folder.read("worked/found.csv")).section(',', -1).toDouble(), 14.0);
    }

    void aLeftSideBecomesTheTarget() {
        const Equation start = fittedTo(readTableBytes("x,y\n1,2\n2,4\n3,8\n4,16\n5,32\n6,0\n"), {}, "a*x");
        QVERIFY(planFit(start, "y = a*x^2").equation.problem == start.problem);
        const EquationFitPlan plan = planFit(start, "log(y) = k*x");
        const OwnFit own = withOwnFormula(plan.equation, plan.formula);
        QCOMPARE(own.equation.problem->target.name, "log(y)");
        QCOMPARE(own.fit.values[0], std::log(2.0));
        QVERIFY(predict(own.equation, readTableBytes("x,y\n7,128\n")).errors->rmse < 1e-9);
        QVERIFY(planFit(own.equation, "log(y) = k*x + c").equation.problem == own.equation.problem);
        QVERIFY_THROWS_EXCEPTION(InputError, (void)planFit(own.equation, "y = k*x"));
        QVERIFY_THROWS_EXCEPTION(InputError, (void)planFit(start, "y/x = k*x"));
    }

    void wordsDatesAndPeriods() {
        std::string text = "day,y\n";
        for (int day = 1; day <= 30; ++day)
            text += fmt::format("2024-04-{:02},{}\n", day, 2 * std::sin(2 * std::numbers::pi * (day - 1) / 7));
        Equation equation = fittedTo(withChosenDates(readTableBytes(text), {}), {}, "a*sin(w*day)", {{"w", 0.9}});
        const Problem& problem = *equation.problem;
        QCOMPARE(rangeText(problem.inputs[0]), "2024-04-01 to 2024-04-30");
        QCOMPARE(
            timeSentences(equation.model().expression, problem),
            std::vector<std::string>({"'day' is in days since 2024-04-01.", "Its sinusoid has a period of 7 days."}));
        VERIFY_CONTAINS(QString::fromStdString(exportProject({{equation}}, {.format = ExportFormat::C}).text),
                        "days since 2024-04-01");
        QCOMPARE(std::ranges::min(equation.split->heldOut), 24);
        const Model tested{.expected = {ErrorBasis::HeldOut, {.rows = 6}}};
        VERIFY_CONTAINS(QString::fromStdString(errorSentence(tested, &problem)), "the latest 6 rows");
        const QString report = exported(equation, {.format = ExportFormat::Report});
        VERIFY_CONTAINS(report, ">2024-04-");
        VERIFY_CONTAINS(report, "days since 2024-04-01");
        VERIFY_CONTAINS(exported(equation, {.format = ExportFormat::Latex, .document = true}),
                        "from 2024-04-01 to 2024-04-30.");
    }

    void statesUnitsAndStepsBesideTheFormula() {
        const Table table =
            withStep(readTableBytes("θ [rad],w [blorps],E [J]\n1,2,6\n2,1,12\n3,5,135\n4,1,48\n9,9,9\n"),
                     {StepKind::Filter, "", "w < 9"});
        const Equation equation = fittedTo(table, {}, "a*θ^2*w", {});
        QCOMPARE(formulaNames(*equation.problem), std::vector<std::string>({"θ", "\"w [blorps]\""}));
        const QString latex = exported(equation, {.format = ExportFormat::Latex});
        VERIFY_CONTAINS(latex, "with $E$ in J and $\\theta$ in rad.");
        QVERIFY(!latex.contains("[rad]"));
        VERIFY_CONTAINS(exported(equation, {.format = ExportFormat::Json}), "[rad]}");
        const QString report = exported(equation, {.format = ExportFormat::Report});
        VERIFY_CONTAINS(report, "The formula gives E in J, with θ in rad.");
        VERIFY_CONTAINS(report, "prepared as follows: kept only the rows where w &lt; 9.");
    }

    void knowsWhatADerivedInputIsComputedFrom() {
        const Table table = withStep(readTableBytes("f,u,z,y\n1,2,7,2\n2,1,3,8\n3,5,4,4.8\n4,1,9,16\n6,3,1,12\n"),
                                     {StepKind::Derive, "St", "f/u"});
        const Equation equation = fittedTo(table, {.target = "y", .inputs = {"f", "u", "z", "St"}}, "a*f + b*St");
        QCOMPARE(idleSentence(equation.model().expression, *equation.problem), "The formula does not use 'z'.");
        VERIFY_CONTAINS(exported(equation, {.format = ExportFormat::Report}), "although St is computed from f.");
    }

    void convertsBetweenPercentagesAndFractions() {
        const auto predicted = [](const char* fitted, const char* asked) {
            const Equation equation = fittedTo(readTableBytes(fitted), {}, "a*RH", {});
            return predict(equation, readTableBytes(asked)).values[0];
        };
        BLOCKFIT_NEAR(predicted("RH,y\n10%,1\n20%,2\n40%,4\n50%,5\n", "RH [%]\n30\n35\n"), 3.0, 1e-9);
        BLOCKFIT_NEAR(predicted("RH [%],y\n10,1\n20,2\n40,4\n50,5\n", "RH\n30%\n35%\n"), 3.0, 1e-9);
    }
};

BLOCKFIT_TEST(RecipeExportTest);
#include "recipe_export_test.moc"
