#include "core/export/named_parts.h"
#include "core/view/wording.h"
#include "tests/support/sample_equations.h"

using namespace blockfit;
using namespace blockfit::testing;

class LatexExportTest : public QObject {
    Q_OBJECT

private slots:
    /// The document, with the snippets of each other kind pasted in as a user would.
    void compilesAndFitsThePage_data() { addExportCases(); }
    void compilesAndFitsThePage() {
        Equation weighed = currentCase();
        weighed.summary.probability = 0.995;
        weighed.summary.rivals = {{weighed.model(), 6, std::vector(weighed.problem->inputs.size(), 1.5), 1}};
        std::string document = exportProject({{weighed}}, {.document = true}).text;
        VERIFY_CONTAINS(document.c_str(), "Probability \\textless{}1\\%");
        document.insert(document.rfind("\\end{document}"),
                        exportProject({{currentCase()}}, {.digits = 0}).text +
                            exportProject({{currentCase()}}, {.byBlocks = true}).text +
                            exportProject({{currentCase()}}, {.symbolic = true}).text +
                            exportProject({{currentCase()}}, {.byBlocks = true, .symbolic = true}).text);
        const Scratch folder;
        folder.write("found.tex", document);
        const Outcome run = folder.run("pdflatex", {"-halt-on-error", "-interaction=nonstopmode", "found.tex"});
        QVERIFY2(run.code == 0, qUtf8Printable(run.err + run.out.right(600)));
        QVERIFY(folder.read("found.pdf").starts_with("%PDF"));
        const std::string log = folder.read("found.log");
        for (const char* complaint : {"Overfull \\hbox", "Missing character"})
            QVERIFY2(log.find(complaint) == std::string::npos,
                     log.substr(log.find(complaint) % log.size(), 200).c_str());
    }

    void writesAShortFormulaAsOneEquation() {
        const std::string latex = exportProject({{exportCases().front().equation}}, {}).text;
        QCOMPARE(latex.substr(0, latex.find("% The leave-one-out RMSE")),
                 "\\begin{equation}\n  y = 1.2 + 10\\,\\sin(2\\,x_{1} - x_{3}) - 3\\,x_{2}^{2}\n\\end{equation}\n");
    }

    void namedPartsAddUpToTheFormula_data() { addExportCases(); }
    void namedPartsAddUpToTheFormula() {
        const Problem& problem = *currentCase().problem;
        const Expression& expression = currentCase().model().expression;
        const NamedParts parts = nameParts(expression, inputNames(problem), problem.target.name);
        std::vector<double> point = {1.1, 1.3, 1.6, 1.9};
        const double expected = evaluateAt(expression, point);
        point.resize(parts.names.size());
        for (auto part = parts.definitions.rbegin(); part != parts.definitions.rend(); ++part)
            point[part->variable] = evaluateAt(part->expression, point);
        QCOMPARE(evaluateAt(parts.whole, point), expected);
    }

    void namesPartsAroundTheUsersNames() {
        const std::string latex =
            exportProject({{equationOf("2*a*sin(b) + b^2", {"f1", "B", "y"})}}, {.byBlocks = true}).text;
        VERIFY_CONTAINS(latex.c_str(), "y &= T_{1} + T_{2}");
        VERIFY_CONTAINS(latex.c_str(), "g_{2} &= \\sin(B)");
    }
};

BLOCKFIT_TEST(LatexExportTest);
#include "latex_export_test.moc"
