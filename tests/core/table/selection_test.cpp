#include "core/base/random.h"
#include "core/formula/symbols.h"
#include "tests/core/table/table_checks.h"

using namespace blockfit;
using namespace blockfit::testing;

class SelectionTest : public QObject {
    Q_OBJECT

    const Table m_table =
        readTableBytes("sample,a [m],rig,w,Länge,y\n"
                       "\"1,b\",1,7,4,5,2\ns2,NA,7,4,6,3\ns3,3,7,16,2,5\ns4,4,7,0,1,7\ns5,5,7,1,8,11\ns6,6,7,1,3,13\n");

    /// Columns a, sigma and y, in the order of `header`.
    static Table withSigma(const char* header, std::uint64_t seed,
                           const std::function<double(double, double, double)>& law) {
        Random random(seed);
        std::string text = std::string(header) + "\n";
        for (int row = 0; row < 60; ++row) {
            const double a = random.uniform(1, 3);
            const double sigma = random.uniform(0.2, 2);
            const double y = law(a, sigma, random.normal());
            text += text.starts_with("a,sigma") ? fmt::format("{},{},{}\n", a, sigma, y)
                                                : fmt::format("{},{},{}\n", a, y, sigma);
        }
        return readTableBytes(text);
    }

private slots:
    void reportsAllThatIsLeftOut() {
        const TableProblem made = defaultProblem(m_table, {.ignored = {"w"}});
        QCOMPARE(problemText(made), "a [m]=1,3,4,5,6 Länge=5,2,1,8,3 y=2,5,7,11,13");
        QCOMPARE(made.rows, (std::vector<std::uint32_t>{0, 2, 3, 4, 5}));
        QVERIFY(made.problem.inputs[1] == (Variable{"Länge", "Laenge", 1, 8}));
        QCOMPARE(joinedSentences(made.notes), "Left out line 3: no value for 'a [m]'. Left out column 'sample': text. "
                                              "Left out column 'rig': constant. Left out column 'w': not chosen.");
    }

    void yesOrNoCanBeChosenAndIsOtherwiseOffered() {
        const Table table = readTableBytes("dose,age,side,died\n1,30,n,No\n2,41,s,yes\n3,35,n,\n4,52,s,YES\n5,38,n,no\n"
                                           "6,47,s,yes\n");
        const TableProblem chosen = defaultProblem(table, {.target = "died"});
        QCOMPARE(problemText(chosen), "dose=1,2,4,5,6 age=30,41,52,38,47 died=0,1,1,0,1");
        const TableProblem unasked = defaultProblem(table);
        QCOMPARE(unasked.problem.target.name, "age");
        QVERIFY(joinedSentences(unasked.notes).contains("'died', says yes or no"));
        QVERIFY(table.columns[2].values.empty() && table.labelsIn(3).front() == "No");
    }

    void listsLinesBriefly() {
        QCOMPARE((LeftOutLines{{Omission::Comment}, {1, 2, 3, 7, 8}}.sentence()),
                 "Left out lines 1 to 3, 7 and 8: comment.");
        LeftOutLines many{{Omission::Totals}};
        for (std::uint32_t line = 2; line <= 100; line += 2) many.lines.push_back(line);
        QVERIFY(many.sentence().ends_with("18, 20 and 40 more: totals or statistics."));
    }

    void findsColumnsAsPeopleNameThem() {
        for (const char* name : {"a [m]", "a", "A [M]", "2"}) QCOMPARE(m_table.findColumn(name), 1);
        for (const char* name : {"La\u0308nge", "Laenge"}) QCOMPARE(m_table.findColumn(name), 4);
        VERIFY_SAYS(refusalOf([&] { (void)m_table.findColumn("z"); }), "The columns are 'sample', 'a [m]'");
        VERIFY_SAYS(refusalOf([] { (void)readTableBytes("T [K],T [C]\n1,2\n").findColumn("T"); }), "could be");
    }

    void followsChoices() {
        QCOMPARE(problemText(defaultProblem(m_table, {.target = "w", .inputs = {"y"}})),
                 "y=2,3,5,7,11,13 w=4,4,16,0,1,1");
        QCOMPARE(selectColumns(m_table, {.inputs = {"y"}}).target, 4);
        const TableProblem weighted = defaultProblem(m_table, {.weights = "w"});
        QCOMPARE(weighted.problem.samples.weights, (std::vector<double>{2, 4, 1, 1}));
        VERIFY_SAYS(joinedSentences(weighted.notes), "line 5: no positive value for 'w'");
        QCOMPARE(defaultProblem(m_table, {.errorBars = "w"}).problem.samples.weights,
                 (std::vector<double>{0.25, 0.0625, 1, 1}));
        VERIFY_SAYS(refusalOf([&] { defaultProblem(m_table, {.target = "sample"}); }), "no numbers");
        VERIFY_SAYS(refusalOf([&] { defaultProblem(m_table, {.target = "y", .inputs = {"y"}}); }), "only one of");
    }

    void acceptsAConstantTargetOrAnIndexAsTheOnlyInput() {
        QCOMPARE(problemText(defaultProblem(readTableBytes("a,y\n1,1\n3,1\n2,1\n5,1\n"))), "a=1,3,2,5 y=1,1,1,1");
        QCOMPARE(problemText(defaultProblem(readTableBytes("index,y\n1,1\n2,4\n3,9\n4,16\n"))),
                 "index=1,2,3,4 y=1,4,9,16");
    }

    void tellsErrorBarsFromInputsCalledSigma() {
        const auto noisy = [](double a, double sigma, double draw) { return 4 * a * a + sigma * draw; };
        const auto bell = [](double a, double sigma, double) {
            return 50 * std::exp(-a * a / (8 * sigma * sigma)) / sigma;
        };
        const auto stress = [](double a, double sigma, double draw) { return 20 * a * sigma + 3 * draw; };
        for (std::uint64_t seed = 1; seed <= 10; ++seed) {
            QVERIFY(selectColumns(withSigma("a,sigma,y", seed, noisy)) ==
                    (Selection{2, {0}, 1, Weighting::ErrorBars, true}));
            QCOMPARE(selectColumns(withSigma("a,y,sigma", seed, noisy)).weightColumn, 2);
            QCOMPARE(selectColumns(withSigma("a,sigma,y", seed, bell)).inputs, (std::vector{0, 1}));
            QCOMPARE(selectColumns(withSigma("a,sigma,y", seed, stress)).inputs, (std::vector{0, 1}));
            QCOMPARE(selectColumns(withSigma("a,y,sigma", seed, stress)).target, 2);
        }
        QCOMPARE(selectColumns(withSigma("a,sigma,y", 1, noisy), {.guessErrorBars = false}).inputs,
                 (std::vector{0, 1}));
    }

    void knowsErrorColumnsByTheirNames() {
        const TableProblem made =
            defaultProblem(readTableBytes("x,x_err,y,y_err\n1,.1,2,.5\n2,.2,3,.25\n3,.1,5,1\n4,.3,9,2\n"));
        QCOMPARE(problemText(made), "x=1,2,3,4 y=2,3,5,9");
        QCOMPARE(made.problem.samples.weights, (std::vector<double>{2, 4, 1, 0.5}));
        VERIFY_SAYS(joinedSentences(made.notes), "'x_err' gives the error bars of 'x'. By its name, 'y_err'");
    }

    void makesSymbols() {
        const std::vector<std::string> names = {"wind speed [m/s]",
                                                "θ₀",
                                                "ΔT",
                                                "e",
                                                "pi",
                                                "sin",
                                                "lambda",
                                                "2nd",
                                                "%",
                                                "Масса",
                                                "T (K)",
                                                "T (C)",
                                                "a b",
                                                "a_b",
                                                "durée"};
        QCOMPARE(joinedWords(makeSymbols(names)),
                 "wind_speed theta0 DeltaT e pi_ sin_ lambda_ x2nd x9 Massa T_K T_C a_b_2 a_b duree");
    }

    void aZeroErrorBarCostsOnlyItsRow() {
        const TableProblem made = defaultProblem(readTableBytes("x,y,y_err\n1,2,.5\n2,3,0\n3,5,1\n4,9,2\n5,8,1\n"));
        QCOMPARE(problemText(made), "x=1,3,4,5 y=2,5,9,8");
    }

    void pointsOutColumnsThatMayBeErrorBars() {
        const TableProblem made = defaultProblem(readTableBytes("x,y,dy\n1,2,.5\n2,3,.2\n3,5,1\n4,9,2\n5,8,1\n"));
        VERIFY_SAYS(joinedSentences(made.notes), "'dy' is the target. If it holds the error bars of 'y'");
    }
};

BLOCKFIT_TEST(SelectionTest);
#include "selection_test.moc"
