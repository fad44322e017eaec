#include "tests/support/sample_equations.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>
#include <QXmlStreamReader>

using namespace blockfit;
using namespace blockfit::testing;

class ReportTest : public QObject {
    Q_OBJECT

    static QJsonDocument jsonOf(const Equation& equation) {
        return QJsonDocument::fromJson(exportProject({{equation}}, {ExportFormat::Json}).text.c_str());
    }
    static QString compactJson(const QJsonValue& array) {
        return QJsonDocument(array.toArray()).toJson(QJsonDocument::Compact);
    }

private slots:
    void pageIsWellFormedAndKeepsNamesAsText_data() { addExportCases(); }
    void pageIsWellFormedAndKeepsNamesAsText() {
        Equation equation = currentCase();
        const Model flat = equation.study().measured(Expression::parameter(1), {});
        equation.summary.front.insert(equation.summary.front.begin(), flat);
        equation.summary.recommended = 1;
        equation.source = "<script>.csv";
        const QString page = exportProject({{equation}}, {ExportFormat::Report}).text.c_str();

        QStringList elements;
        QString text;
        QXmlStreamReader reader(page);
        while (!reader.atEnd()) {
            if (reader.readNext() == QXmlStreamReader::StartElement) elements << reader.name().toString();
            if (reader.isCharacters()) text += reader.text();
        }
        QVERIFY2(!reader.hasError(), qUtf8Printable(reader.errorString()));
        QVERIFY(elements.count("svg") >= 4 && elements.count("circle") >= 60 && elements.contains("math"));
        for (const char* outside : {"b", "script", "link", "img", "a"}) QVERIFY2(!elements.contains(outside), outside);
        for (const Variable& input : equation.problem->inputs)
            QVERIFY2(text.contains(QString(input.name.c_str()).replace('\n', ' ')), input.name.c_str());
        QCOMPARE(QRegularExpression(R"((?<![a-z])(nan|inf|url)(?![a-z]))").match(page).captured(), "");
    }

    void jsonListsBlocksInTheInputsOrder() {
        const QJsonDocument json =
            jsonOf(equationOf("2*d*cos(b) + exp(c)*sin(3*a) + 1", {"x1", "x2", "x3", "x4", "y"}));
        QCOMPARE(compactJson(json["blocks"]), R"([[["x1"],["x3"]],[["x2"],["x4"]]])");
        QCOMPARE(json["expression"].toString(), "2*x4*cos(x2) + exp(x3)*sin(3*x1) + 1");
        QCOMPARE(json["rows"].toInt(), 60);
    }

    void jsonTreeNestsAndMarksSharedVariables() {
        const QJsonDocument json = jsonOf(equationOf("a*sqrt(b^2 + c^2) + a*d", {"a", "b", "c", "d", "y"}));
        const QJsonValue block = json["tree"]["children"][0];
        QCOMPARE(compactJson(block["shared"]), R"(["a"])");
        QCOMPARE(block["children"][1]["children"][0]["kind"].toString(), "sum");
        QCOMPARE(block["children"][1]["children"][0]["children"][1]["expression"].toString(), "c^2");
    }

    void jsonPairsSymbolsWithColumns() {
        const QJsonDocument json = jsonOf(equationOf("2*a", {"wind speed", "b", "y"}));
        QCOMPARE(json["variables"][0]["symbol"].toString(), "wind_speed");
        QCOMPARE(json["variables"][0]["column"].toString(), "wind speed");
        QCOMPARE(compactJson(json["idle"]), R"(["b"])");
    }
};

BLOCKFIT_TEST(ReportTest);
#include "report_test.moc"
