#include "core/problem/examples.h"
#include "tests/core/table/table_checks.h"
#include "tests/support/planted_rows.h"

#include <future>
#include <numbers>

using namespace blockfit;
using namespace blockfit::testing;

class TypedExpressionTest : public QObject {
    Q_OBJECT

    static TypedProblem typed(const std::string& formula, const std::vector<VariableRange>& ranges,
                              std::uint64_t seed = 1) {
        return makeTypedProblem(formula, ranges, seed);
    }
    static double valueAt(const std::string& formula, double x) {
        return typed(formula, {{"x", x - 1, x + 1}}).problem.blackBox->values({{x}})[0];
    }

private slots:
    void keepsEveryDigit() {
        QVERIFY(valueAt("pi + 0x", 2) == std::numbers::pi);
        QVERIFY(valueAt("(x - 1700000000)*0.001", 1700000000.5) == 0.5 * 0.001);
        QVERIFY(valueAt("ln(x) - x² + cbrt(-x)", 8) == std::log(8) - 64 - 2);
        QVERIFY(valueAt("-x^2 + 2^-x", 2) == -3.75);
    }

    void listsVariablesInNaturalOrder() {
        QCOMPARE(typedVariables("y = x10 + x2 e^θ + π lambda"), (std::vector<std::string>{"lambda", "x2", "x10", "θ"}));
    }

    void namesThingsAsTyped() {
        const Problem problem = typed("F(θ) = θ lambda e", {{"θ", 0, 1}, {"lambda", 1, 2}, {"e", 2, 3}}).problem;
        QCOMPARE(problem.symbols(), (std::vector<std::string>{"theta", "lambda_", "e"}));
        QCOMPARE(problem.target.name, "F");
        QCOMPARE(problem.blackBox->values({{2}, {3}, {5}})[0], 30.0);
        QCOMPARE(typed("x y", {{"x", 0, 1}, {"y", 0, 1}}).problem.target.name, "f");
    }

    void drawsRowsFromTheSeed() {
        const std::vector<VariableRange> ranges = {{"a", 1, 1e6}, {"b", 0, 2}};
        const Samples samples = typed("a + b", ranges).problem.samples;
        QCOMPARE(samples.rows(), 2000U);
        for (std::size_t row = 0; row < samples.rows(); ++row)
            QVERIFY(samples.target[row] == samples.inputs[0][row] + samples.inputs[1][row]);
        const auto low = std::ranges::count_if(samples.inputs[0], [](double a) { return a < 1000; });
        QVERIFY(low > 400 && low < 600);  // half of the half that is spread in the logarithm
        QVERIFY(typed("a + b", ranges).notes.empty());
        QVERIFY(typed("a + b", ranges).problem.samples.target == samples.target);
        QVERIFY(typed("a + b", ranges, 2).problem.samples.target != samples.target);
    }

    void copesWithUndefinedParts() {
        const TypedProblem made = typed("sqrt(x)", {{"x", -3, 1}});
        QCOMPARE(made.problem.samples.rows(), 2000U);
        QVERIFY(std::ranges::min(made.problem.samples.inputs[0]) >= 0);
        QVERIFY(std::isnan(made.problem.blackBox->values({{-1}})[0]));
        VERIFY_SAYS(joinedSentences(made.notes), "undefined at 7");
        VERIFY_SAYS(refusalOf([] { typed("log(x)", {{"x", -3, -1}}); }), "nowhere");
    }

    void takesLongFormulasOfManyVariablesOnManyThreads() {
        std::vector<VariableRange> ranges(100);
        std::string formula = "0";
        for (int i = 0; i < 100; ++i) ranges[i] = {fmt::format("velocity{}", i), 0, 1};
        for (int term = 0; term < 2000; ++term) formula += fmt::format(" + {}*velocity{}", term, term % 100);
        const std::shared_ptr<const BlackBox> box = typed(formula, ranges).problem.blackBox;
        std::vector<std::future<std::vector<double>>> answers;
        answers.reserve(4);
        for (int thread = 0; thread < 4; ++thread)
            answers.push_back(std::async(std::launch::async, [&box, thread] {
                return box->values(Columns(100, std::vector<double>(200, thread)));
            }));
        for (int thread = 0; thread < 4; ++thread)
            QCOMPARE(answers[thread].get(), std::vector<double>(200, thread * 1'999'000.0));
    }

    void aTermIsEvaluatedAgainWhenAnyOfItsInputsMoves() {
        const std::shared_ptr<const BlackBox> box =
            typed("exp(sin(a)*cos(b)) + sqrt(abs(b)*c + c) - atan(c*c*c + 1)", {{"a", 0, 1}, {"b", 0, 1}, {"c", 0, 1}})
                .problem.blackBox;
        const Columns points = {{0, 1, 1, 1, 1, 1, 0}, {0, 0, 2, 2, 2, 2, 0}, {0, 0, 0, 3, -3, 3, 0}};
        const std::vector<double> values = box->values(points);
        for (std::size_t row = 0; row < values.size(); ++row) {
            const auto [a, b, c] = std::array{points[0][row], points[1][row], points[2][row]};
            if (c < 0)
                QVERIFY(std::isnan(values[row]));
            else
                BLOCKFIT_NEAR(values[row],
                              std::exp(std::sin(a) * std::cos(b)) + std::sqrt(b * c + c) - std::atan(c * c * c + 1),
                              1e-14);
        }
    }

    void readsRanges() {
        QVERIFY(parseRange("x1=-3:3") == (VariableRange{"x1", -3, 3}));
        QVERIFY(parseRange(" t = 0 .. 2π") == (VariableRange{"t", 0, 2 * std::numbers::pi}));
        VERIFY_SAYS(refusalOf([] { (void)parseRange("x=1"); }), "NAME=START:END");
        VERIFY_SAYS(refusalOf([] { (void)parseRange("x=3:3"); }), "above its start");
        VERIFY_SAYS(refusalOf([] { (void)parseRange("x=0:1,5"); }), "decimal point");
        VERIFY_SAYS(refusalOf([] { (void)parseRange("x=0:1/0"); }), "finite");
    }

    void refusesWhatMuParserWouldMisread() {
        VERIFY_SAYS(refusalOf([] { valueAt("1,5*x", 1); }), "decimal point");
        VERIFY_SAYS(refusalOf([] { valueAt("y = 2*(x=5)", 1); }), "only once");
        VERIFY_SAYS(refusalOf([] { valueAt("x + z", 1); }), "'z' has no range");
        VERIFY_SAYS(refusalOf([] { typed("x", {{"x", 0, 1}, {"x", 0, 2}}); }), "two ranges");
    }

    void everyExampleLoadsWithoutRemark() {
        QVERIFY(!examples().front().csv.empty());
        for (const Example& example : examples()) {
            if (example.csv.empty()) {
                QCOMPARE(joinedSentences(typed(example.formula, example.ranges).notes), "");
                continue;
            }
            const Table table = readTableBytes(example.csv);
            Selection selection = selectColumns(table);
            selection.group = likelyGroupColumn(table, selection);
            QCOMPARE(joinedSentences(makeProblem(table, selection).notes), "");
        }
    }
};

BLOCKFIT_TEST(TypedExpressionTest);
#include "typed_expression_test.moc"
