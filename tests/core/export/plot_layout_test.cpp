#include "core/export/svg.h"
#include "core/view/plot/plot_layout.h"
#include "core/view/plot/series_layout.h"
#include "tests/support/test_registry.h"

#include <QXmlStreamReader>

using namespace blockfit;

class PlotLayoutTest : public QObject {
    Q_OBJECT

    /// In a frame 100 by 100, on which both axes run from 0 to 100.
    static std::vector<DrawnShape> shapesOf(const PlotSeries& series) {
        const PlotAxis axis{.range = PlotRange{0, 100}};
        const PlotContent content{axis, axis, {series}};
        Drawing drawing;
        drawSeries(drawing, content, {{0, 0, 100, 100}, {content, &Point2::x, 0}, {content, &Point2::y, 0}}, {});
        return drawing.shapes;
    }

private slots:
    void scalesCopeWithAnyRange_data() {
        QTest::addColumn<double>("low");
        QTest::addColumn<double>("high");
        QTest::addColumn<bool>("logarithmic");
        QTest::newRow("tiny") << 1e-31 << 9e-31 << false;
        QTest::newRow("huge") << -1e200 << 3e200 << false;
        QTest::newRow("narrow") << 1700000000.001 << 1700000000.009 << false;
        QTest::newRow("one value") << 5.0 << 5.0 << false;
        QTest::newRow("only zero") << 0.0 << 0.0 << false;
        QTest::newRow("down to zero") << 0.0 << 0.5 << true;
        QTest::newRow("within a decade") << 0.21 << 0.34 << true;
    }
    void scalesCopeWithAnyRange() {
        QFETCH(double, low);
        QFETCH(double, high);
        QFETCH(bool, logarithmic);
        const PlotScale scale({.x = {.logarithmic = logarithmic}, .series = {{.points = {{low, 0}, {high, 0}}}}},
                              &Point2::x);
        QVERIFY(scale.shareOf(low) > 0 && scale.shareOf(high) < 1);
        QStringList labels;
        for (const PlotScale::Tick& tick : scale.ticks(5)) labels << tick.label.c_str();
        QVERIFY2(labels.size() >= 3 && labels.size() <= 9 && labels.removeDuplicates() == 0,
                 qPrintable(labels.join(' ')));
    }

    void aLogarithmicScaleTellsTinyValuesApart() {
        const PlotScale scale({.x = {.logarithmic = true, .range = PlotRange{1e-24, 1e-20}}}, &Point2::x, 0);
        QCOMPARE(scale.shareOf(1e-23), 0.25);
        QVERIFY(scale.shareOf(0) < 0);
    }

    void aLineIsClippedAndBreaksAtGapsAndPoles() {
        const std::vector<DrawnShape> lines =
            shapesOf({.style = SeriesStyle::Line,
                      .points = {{0, 50}, {25, 150}, {50, -50}, {75, 50}, {80, qQNaN()}, {87.5, 25}, {112.5, 25}}});
        QCOMPARE(lines.size(), 3);
        QVERIFY(lines[0].points == (std::vector<Point2>{{0, 50}, {12.5, 0}}));
        QVERIFY(lines[1].points == (std::vector<Point2>{{62.5, 100}, {75, 50}}));
        QVERIFY(lines[2].points == (std::vector<Point2>{{87.5, 75}, {100, 75}}));
    }

    void onlyAPinnedPointShowsBeyondTheFrame() {
        PlotSeries outliers{.style = SeriesStyle::Crosses, .points = {{50, 400}}};
        QVERIFY(shapesOf(outliers).empty());
        outliers.pinned = true;
        QVERIFY(shapesOf(outliers).at(0).points.front() == (Point2{50, 0}));
    }

    void longTextIsCutToFitAndStaysText() {
        const std::string name = "<b>&" + std::string(300, 'n');
        const PlotContent content{{name}, {name}, {{.name = name, .points = {{1, 2}}, .tips = {"a<b"}}}};
        const PlotStyle style{.font = {12}};
        const Point2 size{300, 200};
        const Drawing drawing = drawPlot(
            size, content, frameOn(size, content, {content, &Point2::x}, {content, &Point2::y}, style), style, name);
        for (const DrawnText& text : drawing.texts) QVERIFY(style.font.width(text.runs) < size.x);
        QXmlStreamReader svg(QByteArray::fromStdString(toSvg(drawing, SvgUnit::Pixel)));
        QStringList texts;
        while (!svg.atEnd())
            if (svg.readNext() == QXmlStreamReader::Characters) texts << svg.text().toString();
        QVERIFY(!svg.hasError() && texts.contains("a<b"));
        QCOMPARE(texts.filter("…").size(), 4);  // the heading, the legend and both titles
    }
};

BLOCKFIT_TEST(PlotLayoutTest);
#include "plot_layout_test.moc"
