#include "core/export/export.h"
#include "core/table/recipe_steps.h"
#include "tests/core/units/unit_tables.h"

#include <QStandardPaths>

using namespace blockfit;
using namespace blockfit::testing;

/// Exports say what the project says, and give what predict gives.
class ExportsAgreeTest : public QObject {
    Q_OBJECT

    static std::string exported(const Equation& equation, ExportFormat format, bool document = false) {
        return exportProject({{equation}}, {.format = format, .document = document}).text;
    }

    static void expectValues(const Outcome& run, const std::vector<double>& wanted) {
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        const QStringList printed = run.out.simplified().toLower().split(' ');
        QCOMPARE(printed.size(), std::ssize(wanted));
        for (qsizetype i = 0; i < printed.size(); ++i)
            QVERIFY2(std::isnan(wanted[i]) ? printed[i] == "nan" : std::abs(printed[i].toDouble() - wanted[i]) < 1e-9,
                     qUtf8Printable(run.out));
    }

    static void expectOfOctave(const Equation& equation, const std::string& arguments,
                               const std::vector<double>& wanted) {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        const Scratch folder;
        folder.write("model.m", exported(equation, ExportFormat::Matlab));
        const QString call = QString::fromStdString("printf('%.17g ', model(" + arguments + "))");
        expectValues(folder.run("octave-cli", {"--norc", "--no-history", "--eval", call}), wanted);
    }

    static void expectAgreement(const Equation& equation, const std::vector<double>& inputs) {
        const std::string list = fmt::format("{}", fmt::join(inputs, ", "));
        const std::string table = fmt::format("{}\n{}\n", equation.problem->inputs[0].name, fmt::join(inputs, "\n"));
        const std::vector<double> wanted = predict(equation, readTableBytes(table)).values;
        const Scratch folder;
        folder.write("found.py", exported(equation, ExportFormat::Python));
        expectValues(folder.runPython("import found\nprint(*found.model([" + list + "]))"), wanted);
        folder.write("found.c", exported(equation, ExportFormat::C) + "#include <stdio.h>\ndouble x[] = {" + list +
                                    "};\nint main(void) { for (size_t i = 0; i < sizeof x / sizeof *x; ++i) "
                                    "printf(\"%.17g \", model(x[i])); }\n");
        QCOMPARE(folder.run("cc", {"found.c", "-lm", "-o", "found"}).code, 0);
        expectValues(folder.run((folder / "found").c_str(), {}), wanted);
        expectOfOctave(equation, "[" + list + "]", wanted);
    }

    /// y = x, 2 x and 3 x, in three groups.
    static Equation byDose(const std::array<std::string, 3>& labels) {
        std::string text = "dose,x,y\n";
        for (int row = 0; row < 12; ++row) text += fmt::format("g{},{},{}\n", row / 4, row, row * (1 + row / 4));
        Equation equation = fittedIn(text, "a*x", {.columns = {.group = "dose"}, .knowledge = {.byGroup = {"a"}}});
        Problem problem = *equation.problem;
        problem.inputs.back().groups.assign(labels.begin(), labels.end());
        equation.problem = std::make_shared<const Problem>(std::move(problem));
        return equation;
    }

private slots:
    void onARemainder() {
        const Equation equation =
            fittedIn(csvOf("t,y", 12,
                           [](int i) {
                               return std::vector{0.013 + 0.031 * i, 3 * std::fmod(0.013 + 0.031 * i, 0.1)};
                           }),
                     "a*mod(t, 0.1)");
        VERIFY_CONTAINS(QString::fromStdString(exported(equation, ExportFormat::Excel)), "(A2-(0.1)*INT((A2)/(0.1)))");
        expectAgreement(equation, {0.5, 1, 2, 0.3, -0.25});
    }

    void onConversions() {
        const std::string rows = csvOf("T [°F],k", 9, [](int i) {
            return std::vector{40.0 + 20 * i, 2e7 * std::exp(-6000 * 1.8 / (499.67 + 20 * i))};
        });
        const Equation equation = fittedIn(rows, "", {.law = "Arrhenius"});
        VERIFY_CONTAINS(QString::fromStdString(exported(equation, ExportFormat::Latex)), "T + 459.67");
        expectAgreement(equation, {32, 100, 212});
    }

    void onLabelsThatLookLikeNumbers() {
        const Equation equation = byDose({"1", "2.50", "TRUE"});
        VERIFY_CONTAINS(QString::fromStdString(exported(equation, ExportFormat::Excel)),
                        "IF(ISNUMBER(B2),B2=2.5,EXACT(B2,\"2.50\"))");
        const Scratch folder;
        folder.write("found.py", exported(equation, ExportFormat::Python));
        expectValues(folder.runPython("from found import model\nprint(*model(1, [1.0, 2.5, 7.0]), model(1, '2.50'), "
                                      "model(1, '2.5'), model(1, True), model(1, None))"),
                     {1, 2, NAN, 2, NAN, 3, NAN});
        expectOfOctave(equation, "1, [1 2.5 7]", {1, 2, NAN});
    }

    void aNumberIsNotTakenForOneOfTwoLabels() {
        const Equation equation = byDose({"1.1", "1.10", "2"});
        VERIFY_CONTAINS(QString::fromStdString(exported(equation, ExportFormat::Excel)),
                        "AND(ISTEXT(B2),EXACT(B2,\"1.1\"))");
        const Scratch folder;
        folder.write("found.py", exported(equation, ExportFormat::Python));
        expectValues(folder.runPython("from found import model\nprint(*model(1, ['1.1', '1.10']), model(1, 2))"),
                     {1, 2, 3});
        VERIFY_CONTAINS(folder.runPython("from found import model\nmodel(1, 1.1)").err, "give the labels as text");
        expectOfOctave(equation, "1, [1.1 2]", {NAN, 3});
    }

    void everyDocumentStatesTheCondition() {
        const Table table =
            readTableBytes("state,x,y\ntreated,1,3\ntreated,2,6.1\ntreated,3,9\ntreated,4,12\nplain,1,1\n");
        const Equation equation = fittedIn(withStep(table, {StepKind::Filter, {}, "state == \"treated\""}), "a*x");
        for (const FormatInfo& format : exportFormats()) {
            for (const bool document : {false, true}) {
                const Export made = exportProject({{equation}}, {.format = format.format, .document = document});
                const bool bare =
                    format.format == ExportFormat::Text || (format.format == ExportFormat::Excel && !document);
                QVERIFY2(
                    (bare ? joinedNotes({made.notes.begin(), made.notes.end()}) : QString::fromStdString(made.text))
                        .contains("treated"),
                    std::string(format.name).c_str());
            }
        }
        VERIFY_CONTAINS(QString::fromStdString(exportProject({{equation}}, {.figureFile = "figure.pdf"}).text)
                            .section("\\caption", 1)
                            .section('\n', 0, 0),
                        "treated");
    }
};

BLOCKFIT_TEST(ExportsAgreeTest);
#include "exports_agree_test.moc"
