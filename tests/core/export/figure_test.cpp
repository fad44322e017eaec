#include "core/export/estimate_outline.h"
#include "core/export/svg.h"
#include "tests/support/enzyme_rows.h"
#include "tests/support/sample_equations.h"

#include <QXmlStreamReader>

using namespace blockfit;
using namespace blockfit::testing;

class FigureTest : public QObject {
    Q_OBJECT

    static Drawing figureOf(const Equation& equation, const FigureOptions& options = {}) {
        return drawFigure(ModelCurves(equation.study(), equation.average()), options);
    }

private slots:
    void staysOnItsPageAndIsWellFormed_data() { addExportCases(); }
    void staysOnItsPageAndIsWellFormed() {
        const Drawing figure = figureOf(currentCase());
        for (const DrawnShape& shape : figure.shapes)
            for (const auto [x, y] : shape.points) QVERIFY(x >= 0 && x <= figure.width && y >= 0 && y <= figure.height);
        QXmlStreamReader reader(QByteArray::fromStdString(toSvg(figure)));
        while (!reader.atEnd()) reader.readNext();
        QVERIFY2(!reader.hasError(), qUtf8Printable(reader.errorString()));
    }

    void hasTheChosenSizeLabelsAndGroups() {
        const QString svg =
            toSvg(figureOf(enzymeEquation(), {.width = 120, .height = 90, .targetLabel = "speed <fast>"})).c_str();
        for (const char* part :
             {R"(width="120.0mm" height="90.0mm")", ">speed &lt;fast&gt;<", ">conc [mM]<", ">mutant<"})
            VERIFY_CONTAINS(svg, part);
        QVERIFY_THROWS_EXCEPTION(InputError, figureOf(enzymeEquation(), {.width = 5}));
    }

    void typesetsSymbolsButNotUnits() {
        using enum TextRun::Level;
        const std::vector<TextRun> expected{{"Rate "}, {"α", true},           {"0", false, Lowered},
                                            {" (m s"}, {"−2", false, Raised}, {")"}};
        QVERIFY(labelRuns("Rate alpha_0 (m s^-2)") == expected);
    }

    void keepsTheZerosThatAnErrorCallsFor() {
        const EstimateTexts texts = textsOf({.value = 2.5, .standardError = 0.003, .reach = 0.006}, 4);
        QCOMPARE(texts.value + ' ' + texts.error + ' ' + texts.low, "2.5000 0.0030 2.4940");
    }

    void latexHasSymbolsUnitsAndGroups() {
        const QString symbolic = exportProject({{enzymeEquation()}}, {.symbolic = true}).text.c_str();
        VERIFY_CONTAINS(symbolic, "{K_{m} + \\textit{conc}}");
        for (const QString& latex : {symbolic, QString(exportProject({{enzymeEquation()}}, {}).text.c_str())})
            for (const char* part : {"& mutant &", "& mM/s &", "95\\% interval", "$K_{m}$ is the input at half of it"})
                VERIFY_CONTAINS(latex, part);
    }

    void theReportSaysHowTheModelCameAbout() {
        const QString own = exportProject({{enzymeEquation()}}, {ExportFormat::Report}).text.c_str();
        for (const char* part : {"chosen by the authors", "3 free parameters", "37 degrees of freedom", "Correlation",
                                 "95% confidence band", "\\begin{tabular}"})
            VERIFY_CONTAINS(own, part);
        QVERIFY(!own.contains("symbolic regression"));
        VERIFY_CONTAINS(exportProject({{equationOf("2.5*a")}}, {ExportFormat::Report}).text.c_str(),
                        "symbolic regression");
    }

    void aCommaStandsBetweenArguments() {
        const Equation equation = equationOf("max(a, 1.5*b)");
        VERIFY_CONTAINS(exportProject({{equation}}, {}).text.c_str(), "(a, 1.5");
        VERIFY_CONTAINS(exportProject({{equation}}, {ExportFormat::Report}).text.c_str(), ",</mo>");
    }
};

BLOCKFIT_TEST(FigureTest);
#include "figure_test.moc"
