#include "core/inference/predict.h"
#include "core/table/table_reader.h"
#include "tests/support/sample_equations.h"

#include <QRegularExpression>
#include <QStandardPaths>
#include <fmt/format.h>
#include <fmt/ranges.h>

using namespace blockfit;
using namespace blockfit::testing;

/// Runs each export in its own language, and compares what comes out with our predictions.
class CodeExportTest : public QObject {
    Q_OBJECT

    static std::string exported(const Equation& equation, ExportFormat format) {
        return exportProject({{equation}}, {.format = format, .document = true}).text;
    }

    /// The inputs as the arguments of a call: "[1.5, 1.2], [1.1, 1.9]".
    static std::string columnLists(const Equation& equation) {
        std::vector<std::string> lists;
        for (const auto& column : equation.problem->samples.inputs)
            lists.push_back(fmt::format("[{}]", fmt::join(column, ", ")));
        return fmt::format("{}", fmt::join(lists, ", "));
    }

    static void comparePrinted(const Equation& equation, const Outcome& run, std::size_t rows = SIZE_MAX) {
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        const std::vector<double> expected = predict(equation, readTableBytes(rowsAsCsv(equation))).values;
        const QStringList printed = run.out.split(QRegularExpression("\\s+"), Qt::SkipEmptyParts);
        QCOMPARE(static_cast<std::size_t>(printed.size()), std::min(rows, expected.size()));
        for (int row = 0; row < printed.size(); ++row)
            QVERIFY2(std::abs(printed[row].toDouble() - expected[row]) <= 1e-12 * std::abs(expected[row]),
                     fmt::format("{} is not {}", printed[row].toStdString(), expected[row]).c_str());
    }

private slots:
    void pythonAgrees_data() { addExportCases(); }
    void pythonAgrees() {
        const Scratch folder;
        folder.write("found.py", exported(currentCase(), ExportFormat::Python));
        const std::string script =
            fmt::format("import found\nprint(*found.model({}).tolist())", columnLists(currentCase()));
        comparePrinted(currentCase(), folder.runPython(script));
    }

    void textAgrees_data() { addExportCases(); }
    void textAgrees() {
        const Scratch folder;
        folder.write("found.txt", exported(currentCase(), ExportFormat::Text));
        const std::string script =
            fmt::format(R"(import math
formula = open("found.txt").read().replace("^", "**")
for row in zip({}):
    print(eval(formula, vars(math) | dict(zip("{}".split(), row))))
)",
                        columnLists(currentCase()), fmt::join(currentCase().problem->symbols(), " "));
        comparePrinted(currentCase(), folder.runPython(script));
    }

    void cAgrees_data() { addExportCases(); }
    void cAgrees() {
        const Samples& samples = currentCase().problem->samples;
        std::string source = exported(currentCase(), ExportFormat::C) + "#include <stdio.h>\nint main(void) {\n";
        for (std::size_t row = 0; row < samples.rows(); ++row) {
            std::vector<double> point;
            for (const auto& column : samples.inputs) point.push_back(column[row]);
            source += fmt::format("printf(\"%.17g\\n\", model({}));\n", fmt::join(point, ", "));
        }
        const Scratch folder;
        folder.write("found.c", source + "}\n");
        const Outcome built =
            folder.run("cc", {"-Wall", "-Wextra", "-pedantic", "-Werror", "found.c", "-lm", "-o", "found"});
        QVERIFY2(built.code == 0, qUtf8Printable(built.err));
        comparePrinted(currentCase(), folder.run((folder / "found").c_str(), {}));
    }

    void fortranAgrees() {
        if (QStandardPaths::findExecutable("gfortran").isEmpty()) QSKIP("gfortran is not installed.");
        std::string modules;
        std::string uses;
        std::string calls;
        for (const auto& [name, equation] : exportCases()) {
            const std::string function = "case_" + name;
            modules += exportProject({{equation}}, {.format = ExportFormat::Fortran, .functionName = function}).text;
            uses += fmt::format("use {}_module\n", function);
            std::vector<std::string> arrays;
            for (const auto& column : equation.problem->samples.inputs)
                arrays.push_back(fmt::format("[{:#}d0]", fmt::join(column, "d0, &\n")));
            calls += fmt::format("print '(100es25.16e3)', {}({})\n", function, fmt::join(arrays, ", &\n"));
        }
        const Scratch folder;
        folder.write("all.f90", modules + "program check\n" + uses + calls + "end\n");
        const Outcome built =
            folder.run("gfortran", {"-std=f2008", "-Wall", "-Wextra", "-Werror", "all.f90", "-o", "all"});
        QVERIFY2(built.code == 0, qUtf8Printable(built.err));
        const Outcome run = folder.run((folder / "all").c_str(), {});
        for (int i = 0; i < std::ssize(exportCases()); ++i)
            comparePrinted(exportCases()[i].equation, {run.code, run.out.section('\n', i, i), run.err});
    }

    void octaveAgrees() {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        const Scratch folder;
        std::string script;
        for (const auto& [name, equation] : exportCases()) {
            const std::string function = "case_" + name;
            folder.write(function + ".m",
                         exportProject({{equation}}, {.format = ExportFormat::Matlab, .functionName = function}).text);
            script += fmt::format("printf('%.17g ', {}({})); printf('\\n');\n", function, columnLists(equation));
        }
        folder.write("every_case.m", script);
        const Outcome run = folder.run("octave-cli", {"--norc", "--no-history", "every_case.m"});
        for (int i = 0; i < std::ssize(exportCases()); ++i)
            comparePrinted(exportCases()[i].equation, {run.code, run.out.section('\n', i, i), run.err});
    }

    void libreOfficeAgrees() {
        if (QStandardPaths::findExecutable("soffice").isEmpty()) QSKIP("LibreOffice is not installed.");
        const Scratch folder;
        QStringList files;
        for (const auto& [name, equation] : exportCases()) {
            folder.write(name + ".csv", exported(equation, ExportFormat::Excel));
            files << (name + ".csv").c_str();
        }
        const Outcome run = calculateSheets(folder, files);
        for (const auto& [name, equation] : exportCases()) {
            const QString sheet = folder.read("worked/" + name + ".csv").c_str();
            comparePrinted(equation, {run.code, sheet.section(',', -1), run.err}, 1);
        }
        VERIFY_CONTAINS(folder.read("worked/markup.csv").c_str(), "=1+1");
    }

    void statesTheErrorOfTheRoundedFormula() {
        const Export code = exportProject({{equationOf("1.26")}}, {.format = ExportFormat::C, .digits = 2});
        VERIFY_CONTAINS(code.text.c_str(), "const double y = 1.3;");
        VERIFY_CONTAINS(code.text.c_str(), "RMSE is 0.04");
        QCOMPARE(code.notes.at(0), "Rounding to 2 digits raises the RMSE on all rows from 0 to 0.04.");
    }

    void keepsTheDigitsThatMatterByDefault() {
        const auto latexOf = [](const char* formula) {
            return exportProject({{equationOf(formula, {"a", "y"}, 0.01)}}, {}).text;
        };
        VERIFY_CONTAINS(latexOf("1.23456789*a").c_str(), "1.235\\,a");
        VERIFY_CONTAINS(latexOf("sin(12345.678912*a)").c_str(), "12345.679\\,a");
    }

    void takesNoNameFromTheMathHeader() {
        const Export code = exportProject({{equationOf("2*a")}}, {.format = ExportFormat::C, .functionName = "y1"});
        VERIFY_CONTAINS(code.text.c_str(), "double y1_(");
    }
};

BLOCKFIT_TEST(CodeExportTest);
#include "code_export_test.moc"
