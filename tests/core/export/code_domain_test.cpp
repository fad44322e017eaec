#include "core/formula/parse.h"
#include "core/inference/predict.h"
#include "core/table/table_reader.h"
#include "tests/support/sample_equations.h"

#include <QRegularExpression>
#include <QStandardPaths>
#include <fmt/format.h>
#include <fmt/ranges.h>

using namespace blockfit;
using namespace blockfit::testing;

/// Runs the exports inside and outside their formulas' domains, and under awkward names.
class CodeDomainTest : public QObject {
    Q_OBJECT

    std::vector<Equation> m_equations;
    /// Every pair of some values. The first `m_wholeRows` are whole numbers.
    std::vector<double> m_a;
    std::vector<double> m_b;
    std::size_t m_wholeRows = 0;

    static Equation withModel(const Expression& expression, const std::vector<std::string>& names = {"a", "b", "y"}) {
        Equation equation = equationOf("a", names);
        equation.summary.front[0].expression = expression;
        return equation;
    }
    static Expression inAAndB(const std::string& formula) {
        const std::vector<std::string> letters = {"a", "b"};
        return parseExpression(formula, {letters});
    }
    /// Its parameters are called like a keyword and like what the code calls.
    static Equation withParameters() {
        const auto named = [](double value, const char* name) {
            return Expression::parameter(value, ParameterName(name));
        };
        const Expression rate = named(-1.375, "rate");
        return withModel(named(2.5, "lambda") * Expression::unary(Op::Sin, rate * Expression::variable(0)) +
                         pow(rate, Expression::variable(1)) / named(3, "isfinite"));
    }

    [[nodiscard]] std::string source(std::size_t i, ExportFormat format) const {
        return exportProject({{m_equations[i]}}, {.format = format, .functionName = fmt::format("f{}", i)}).text;
    }

    /// `printed` has a word for each row, and then for each row of whole numbers again if `again`.
    void compare(std::size_t i, const QString& printed, bool again, bool inSheet = false) const {
        const Problem& problem = *m_equations[i].problem;
        std::string table = problem.inputs[0].name + "," + problem.inputs[1].name + "\n";
        for (std::size_t row = 0; row < m_a.size(); ++row) table += fmt::format("{},{}\n", m_a[row], m_b[row]);
        const std::vector<double> expected = predict(m_equations[i], readTableBytes(table)).values;
        const QStringList words = printed.split(QRegularExpression("\\s+"), Qt::SkipEmptyParts);
        QCOMPARE(static_cast<std::size_t>(words.size()), m_a.size() + (again ? m_wholeRows : 0));
        for (int word = 0; word < words.size(); ++word) {
            const std::size_t row = word % m_a.size();
            const bool undefined = words[word].contains(QRegularExpression("^(-?nan|NaN|#.*|Err:.*)$"));
            bool number = false;
            const double error = std::abs(words[word].toDouble(&number) - expected[row]);
            const bool spared = inSheet && undefined && m_a[row] == 0 && m_b[row] == 0;  // which has no 0^0
            QVERIFY2(std::isnan(expected[row]) ? undefined
                                               : spared || (number && error <= 1e-11 * (1 + std::abs(expected[row]))),
                     fmt::format("Formula {} at {}, {} gave {}, not {}", i, m_a[row], m_b[row],
                                 words[word].toStdString(), expected[row])
                         .c_str());
        }
    }

    void compareLines(const Outcome& run) const {
        QVERIFY2(run.code == 0 && run.err.isEmpty(), qUtf8Printable(run.err));
        for (int i = 0; i < std::ssize(m_equations); ++i) compare(i, run.out.section('\n', i, i), true);
    }

    std::size_t m_forSheets = 0;  ///< So many of the formulas are within a spreadsheet's limits.

private slots:
    void initTestCase() {
        for (const char* formula : {"2*abs(log(a))",
                                    "abs(log10(a)) + b/2",
                                    "abs(sqrt(a))",
                                    "abs(a^1.5)",
                                    "2*cbrt(log(a))",
                                    "a^(1/3)",
                                    "a^-0.2",
                                    "abs(a^b)",
                                    "(-2)^b",
                                    "2^a/b",
                                    "abs(asin(a)) + abs(acos(b/2))",
                                    "a/b",
                                    "exp(400*a)",
                                    "a^-2",
                                    "erf(a)/3",
                                    "sqrt(a)^2",
                                    "a + abs((-8)^(1/3))",
                                    "a + 1/(2 - 2)",
                                    "a*299792458*299792458*299792458/sqrt(10^50)",
                                    "7/2"})
            m_equations.push_back(withModel(inAAndB(formula)));
        m_equations.push_back(withParameters());
        const std::string stem(70, 'n');
        m_equations.push_back(withModel(inAAndB("a/3 - b"), {stem + "1", stem + "2", "until"}));
        m_equations.push_back(withModel(inAAndB("erf(a)*b"), {"erf", "math", "y"}));
        m_forSheets = m_equations.size();
        Expression deep = Expression::variable(0);
        Expression wide = deep;
        for (int i = 0; i < 250; ++i)
            deep = Expression::unary(Op::Sin, Expression::variable(1) - deep / Expression::number(2));
        for (int i = 0; i < 4000; ++i) wide = std::move(wide) + Expression::variable(i % 2);
        for (const Expression& formula : {deep, wide, inAAndB("1/(1 + exp(400*a)) + atan(1/b)")})
            m_equations.push_back(withModel(formula));

        for (const std::vector<double>& values : {std::vector{-8.0, -1.0, 0.0, 1.0, 3.0}, {-2.5, -0.5, 0.2, 2.0}}) {
            m_wholeRows = m_a.size();
            for (const double a : values)
                for (const double b : values) m_a.push_back(a), m_b.push_back(b);
        }
    }

    void pythonHasNoValueWhereWeHaveNone() {
        const Scratch folder;
        std::string script =
            fmt::format("import numpy as np\na, b = [{}], [{}]\n", fmt::join(m_a, ","), fmt::join(m_b, ","));
        for (std::size_t i = 0; i < m_equations.size(); ++i) {
            folder.write(fmt::format("f{}.py", i), source(i, ExportFormat::Python));
            script += fmt::format("from f{0} import f{0} as f\n"
                                  "print(*f(a, b), *[f(int(p), np.int8(q)) for p, q in zip(a[:{1}], b)])\n",
                                  i, m_wholeRows);
        }
        compareLines(folder.runPython(script));
    }

    void cHasNoValueWhereWeHaveNone() {
        std::string code;
        std::string calls =
            fmt::format("const double a[] = {{{}}}, b[] = {{{}}};\n", fmt::join(m_a, ","), fmt::join(m_b, ","));
        for (std::size_t i = 0; i < m_equations.size(); ++i) {
            code += source(i, ExportFormat::C);
            calls += fmt::format("for (int i = 0; i < {1}; ++i) printf(\"%.17g \", f{0}(a[i], b[i]));\n"
                                 "for (int i = 0; i < {2}; ++i) printf(\"%.17g \", f{0}((int)a[i], (int)b[i]));\n"
                                 "puts(\"\");\n",
                                 i, m_a.size(), m_wholeRows);
        }
        for (const char* name :
             {"copysign", "sinf", "isnan", "lround", "y0l", "signgam", "printf", "exit", "index", "erf"})
            code += exportProject({{m_equations[0]}}, {.format = ExportFormat::C, .functionName = name}).text;
        const Scratch folder;
        folder.write("all.c", code + "#include <stdio.h>\nint main(void) {\n" + calls + "}\n");
        const Outcome built =
            folder.run("cc", {"-Wall", "-Wextra", "-pedantic", "-Werror", "all.c", "-lm", "-o", "all"});
        QVERIFY2(built.code == 0, qUtf8Printable(built.err));
        compareLines(folder.run((folder / "all").c_str(), {}));
    }

    void fortranHasNoValueWhereWeHaveNone() {
        if (QStandardPaths::findExecutable("gfortran").isEmpty()) QSKIP("gfortran is not installed.");
        m_equations.push_back(
            withModel(inAAndB("min(a, b) - max(step(a), floor(b)) + mod(a, 0.7)"), {"T", "t", "Lesser"}));
        std::string modules;
        std::string uses;
        std::string calls = fmt::format("double precision :: a({0}) = [{1}d0], b({0}) = [{2}d0]\n", m_a.size(),
                                        fmt::join(m_a, "d0, &\n"), fmt::join(m_b, "d0, &\n"));
        for (std::size_t i = 0; i < m_equations.size(); ++i) {
            modules += source(i, ExportFormat::Fortran);
            uses += fmt::format("use f{}_module\n", i);
            calls += fmt::format("print '(100es25.16e3)', f{0}(a, b), f{0}(a(:{1}), b(:{1}))\n", i, m_wholeRows);
        }
        const Scratch folder;
        folder.write("all.f90", modules + "program check\n" + uses + calls + "end\n");
        const Outcome built =
            folder.run("gfortran", {"-std=f2008", "-Wall", "-Wextra", "-Werror", "all.f90", "-o", "all"});
        if (built.code == 0) compareLines(folder.run((folder / "all").c_str(), {}));
        m_equations.pop_back();
        QVERIFY2(built.code == 0, qUtf8Printable(built.err));
    }

    void octaveHasNoValueWhereWeHaveNone() {
        if (QStandardPaths::findExecutable("octave-cli").isEmpty()) QSKIP("Octave is not installed.");
        const Scratch folder;
        std::string script = fmt::format("a = [{}]; b = [{}];\n", fmt::join(m_a, ","), fmt::join(m_b, ","));
        for (std::size_t i = 0; i < m_equations.size(); ++i) {
            folder.write(fmt::format("f{}.m", i), source(i, ExportFormat::Matlab));
            script += fmt::format("y = [f{0}(a, b), f{0}(int32(a(1:{1})), int8(b(1:{1})))]; assert(isreal(y));\n"
                                  "printf('%.17g ', y); printf('\\n');\n",
                                  i, m_wholeRows);
        }
        folder.write("every_case.m", script);
        compareLines(folder.run("octave-cli", {"--norc", "--no-history", "every_case.m"}));
    }

    void aSpreadsheetHasNoValueWhereWeHaveNone() {
        if (QStandardPaths::findExecutable("soffice").isEmpty()) QSKIP("LibreOffice is not installed.");
        std::string sheet;
        for (std::size_t row = 0; row < m_a.size(); ++row) {
            sheet += fmt::format("{},{}", m_a[row], m_b[row]);
            for (std::size_t i = 0; i < m_forSheets; ++i) {
                QString formula = QString::fromStdString(source(i, ExportFormat::Excel)).trimmed();
                formula.replace(QRegularExpression("\\b([AB])2\\b"), "\\1" + QString("$%1").arg(row + 1));
                sheet += ",\"" + formula.toStdString() + '"';
            }
            sheet += '\n';
        }
        const Scratch folder;
        folder.write("all.csv", sheet);
        const Outcome run = calculateSheets(folder, {"all.csv"});
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        const QStringList rows = QString::fromStdString(folder.read("worked/all.csv")).split('\n', Qt::SkipEmptyParts);
        for (int i = 0; i < static_cast<int>(m_forSheets); ++i) {
            QString column;
            for (const QString& row : rows) column += row.section(',', i + 2, i + 2) + ' ';
            compare(i, column, false, true);
        }
    }

    void matlabGetsShortNamesAndFewBrackets() {
        for (std::size_t i = 0; i < m_equations.size(); ++i) {
            QString code = QString::fromStdString(source(i, ExportFormat::Matlab)).remove(QRegularExpression("%.*"));
            QVERIFY(!code.contains(QRegularExpression("\\w{64}")));
            int depth = 0;
            for (const QChar c : code) QVERIFY((depth += c == '(' ? 1 : c == ')' ? -1 : 0) <= 32);
        }
    }

    void definesEachParameterOnceByItsName() {
        for (const ExportFormat format : {ExportFormat::Python, ExportFormat::C, ExportFormat::Matlab}) {
            QString code = exportProject({{withParameters()}}, {format}).text.c_str();
            QCOMPARE(code.count("1.375"), 1);
            code.remove(QRegularExpression(R"(^\s*(#|%|//).*$)", QRegularExpression::MultilineOption));
            QCOMPARE(code.count("rate"), 3);
            VERIFY_CONTAINS(code, "lambda_ = ");
        }
    }

    void keepsToExcelsLimitsOrSaysSo() {
        const auto nested = [](Op op, int levels) {
            Expression formula = Expression::variable(0);
            for (int i = 0; i < levels; ++i)
                formula = Expression::unary(op, formula + Expression::variable(1)) * Expression::number(2);
            return exportProject({{withModel(formula)}}, {.format = ExportFormat::Excel, .document = true});
        };
        // These rows are not the formula's own, so it may have a hazard on them.
        for (const std::string& note : nested(Op::Sin, 64).notes) VERIFY_CONTAINS(note.c_str(), "has a pole");
        VERIFY_CONTAINS(nested(Op::Log10, 65).notes.at(0).c_str(), "65 levels deep, and Excel allows 64");
        QVERIFY(nested(Op::Sin, 1)
                    .text.starts_with("\xEF\xBB\xBF"
                                      "a,b,y\n"));
        VERIFY_CONTAINS(messageOf<InputError>([&] { nested(Op::Cbrt, 60); }), "too many roots");
    }
};

BLOCKFIT_TEST(CodeDomainTest);
#include "code_domain_test.moc"
