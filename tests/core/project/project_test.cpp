#include "core/formula/parse.h"
#include "core/inference/predict.h"
#include "core/notation/print.h"
#include "core/problem/typed_expression.h"
#include "core/table/table_reader.h"
#include "tests/core/project/random_equation.h"
#include "tests/support/sample_equations.h"

#include "core/formula/thresholds.h"
#include "core/project/project_file.h"
#include "core/workbench/workbench.h"
#include <fmt/format.h>

using namespace blockfit;
using namespace blockfit::testing;

class ProjectTest : public QObject {
    Q_OBJECT

    static bool sameBits(std::span<const double> a, std::span<const double> b) {
        return std::ranges::equal(std::as_bytes(a), std::as_bytes(b));
    }
    static Equation reopened(const Equation& equation) {
        const Scratch folder;
        saveProject({{equation}}, folder / "work.blockfit");
        return openEquation(folder / "work.blockfit");
    }
    static std::string savedBytes() {
        const Scratch folder;
        saveProject({{equationOf("2*a + b")}}, folder / "work.blockfit");
        return folder.read("work.blockfit");
    }
    static QString refusalOf(std::string_view bytes) {
        return messageOf<InputError>([&] { (void)openProjectBytes(bytes); });
    }

private slots:
    void aReleasedProjectKeepsItsLocksAndOwnModels() {
        const Equation released = openEquation(BLOCKFIT_SOURCE_DIR "/tests/release/fixtures/steered.blockfit");
        for (const Equation& equation : {released, reopened(released)}) {
            QCOMPARE(equation.draftInHand().lockedNodes, std::vector{15});
            QCOMPARE(equation.ownModels.size(), 2U);
        }
    }

    void saveThenOpenKeepsEverything() {
        for (std::uint64_t seed = 1; seed <= 40; ++seed) {
            const Equation saved = randomEquation(seed);
            const Equation opened = reopened(saved);
            const Problem& before = *saved.problem;
            const Problem& after = *opened.problem;
            const std::string label = fmt::format("seed {}", seed);
            QVERIFY2(opened.source == saved.source && opened.options == saved.options, label.c_str());
            QVERIFY2(opened.summary == saved.summary && *opened.split == *saved.split, label.c_str());
            QVERIFY2(opened.draft == saved.draft && opened.ownModels == saved.ownModels, label.c_str());
            QVERIFY2(opened.validation == saved.validation, label.c_str());
            QVERIFY2(after.inputs == before.inputs && after.target == before.target, label.c_str());
            QVERIFY2(std::ranges::equal(after.samples.inputs, before.samples.inputs, sameBits), label.c_str());
            QVERIFY2(after.lines == before.lines && after.labels == before.labels &&
                         after.samples.hasErrorBars == before.samples.hasErrorBars,
                     label.c_str());
            QVERIFY2(std::ranges::equal(after.incomplete.inputs, before.incomplete.inputs, sameBits), label.c_str());
            QVERIFY2(std::ranges::equal(after.samples.inputErrors, before.samples.inputErrors, sameBits) &&
                         after.incomplete.censoring == before.incomplete.censoring,
                     label.c_str());
            QVERIFY2(sameBits(after.samples.target, before.samples.target), label.c_str());
            QVERIFY2(sameBits(after.samples.weights, before.samples.weights), label.c_str());
        }
    }

    void predictsBitForBitTheSame_data() { addExportCases(); }
    void predictsBitForBitTheSame() {
        const Table table = readTableBytes(rowsAsCsv(currentCase()));
        QVERIFY(sameBits(predict(reopened(currentCase()), table).values, predict(currentCase(), table).values));
    }

    void typedExpressionGetsItsBlackBoxBack() {
        const std::vector<VariableRange> ranges = {{"θ", 0, 2}, {"r", 1, 3}};
        const Problem problem = makeTypedProblem("arc = r*θ", ranges).problem;
        const Equation opened =
            reopened(startEquation(std::make_shared<const Problem>(problem), "typed", {}, "arc = r*θ"));
        QVERIFY(!opened.hasModel());
        QCOMPARE(opened.problem->blackBox->values({{0.5}, {3.0}}), std::vector{1.5});
    }

    /// The fixture is never saved again: it stands for the files that users have.
    void opensFormat1() {
        const Equation equation = openEquation(BLOCKFIT_SOURCE_DIR "/tests/core/project/format1.blockfit");
        QCOMPARE(equation.problem->inputs.at(0).name, "Länge [m]");
        QCOMPARE(equation.problem->samples.weights, std::vector(60, 4.0));
        QCOMPARE(equation.options.seed, 7U);
        QVERIFY(!equation.options.functions.allows(Op::Tan));
        QCOMPARE(toText(equation.summary.best().expression), "2.5*x1^2/x2 + 0.1");
        QCOMPARE(equation.summary.factors.at(0).runnersUp.size(), 1U);
        QCOMPARE(equation.draft.value().lockedNodes, std::vector{3});
        QCOMPARE(equation.ownModels.size(), 1U);
        QCOMPARE(predict(equation, readTableBytes("t,Länge [m]\n2,1.5\n")).values, std::vector{2.8125});
    }

    /// Each edit is made by another program, from what docs/project-format.md says.
    void namesTheFault_data() {
        QTest::addColumn<QString>("edit");
        QTest::addColumn<QString>("message");
        QTest::newRow("newer") << "p.clear(); p['format'] = 4"
                               << "saved by a newer BlockFit: it has format 4";
        QTest::newRow("unknown key") << "p['remark'] = 1"
                                     << "no error";
        QTest::newRow("missing key") << "del p['options']['seed']"
                                     << "damaged: 'options.seed' is missing";
        QTest::newRow("wrong type") << "p['inputs'][1]['min'] = 'low'"
                                    << "'inputs[1].min' is not a number";
        QTest::newRow("no such input") << "p['summary']['front'][0]['postfix'] = '$2'"
                                       << "no number, input or";
        QTest::newRow("half a formula") << "p['summary']['front'][0]['postfix'] = '$0 +'"
                                        << "without its operands";
        QTest::newRow("deep formula") << "p['summary']['front'][0]['postfix'] += ' sin' * 9999"
                                      << "too deeply";
        QTest::newRow("off the front") << "p['summary']['recommended'] = 1"
                                       << "'recommended' is not on the front";
        QTest::newRow("code as a symbol") << "p['inputs'][0]['symbol'] = 'a()'"
                                          << "a symbol is not an identifier";
        QTest::newRow("too many rows") << "p['rows'] = 4 * 10**9"
                                       << "input0.f64 has the wrong length";
        QTest::newRow("a row twice") << "files['held_out.u32'] = files['training.u32'][:48]"
                                     << "do not hold each row once";
        QTest::newRow("two numbers of one name")
            << "p['summary']['front'][0]['parameters'] = [dict(name='k', nodes=[0, 1])]"
            << "not one number";
        QTest::newRow("lost column") << "del files['target.f64']"
                                     << "target.f64 is missing";
    }
    void namesTheFault() {
        QFETCH(QString, edit);
        QFETCH(QString, message);
        const Scratch folder;
        folder.write("good.blockfit", savedBytes());
        const Outcome run = folder.runPython(fmt::format(R"(import json, zipfile
good = zipfile.ZipFile("good.blockfit")
files = dict((name, good.read(name)) for name in good.namelist())
p = json.loads(files["project.json"])
{}
files["project.json"] = json.dumps(p)
with zipfile.ZipFile("edited.blockfit", "w") as edited:
    for name, contents in files.items():
        edited.writestr(name, contents)
)",
                                                         edit.toStdString()));
        QVERIFY2(run.code == 0, qUtf8Printable(run.err));
        VERIFY_CONTAINS(refusalOf(folder.read("edited.blockfit")), message);
    }

    void storedErrorsAreCheckedAgainstTheRows() {
        Equation equation = equationOf("2*a + b");
        equation.summary.finding = Finding::Exact;
        equation.summary.front[0].expression = Expression::variable(0);
        const Equation opened = reopened(equation);
        QVERIFY(opened.model().training.r2 < 0);
        QCOMPARE(opened.summary.finding, Finding::Approximate);
        VERIFY_CONTAINS(QString::fromStdString(opened.summary.notes.at(0)), "measured again");
    }

    void refusesWhatIsNoProject() {
        const Scratch folder;
        QCOMPARE(refusalOf(""), "The file is empty.");
        QCOMPARE(refusalOf("a,b\n1,2\n"), "The file is not a BlockFit project.");
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)openEquation(folder / "none"); }), "No such file");
        VERIFY_CONTAINS(messageOf<InputError>([&] { (void)openEquation(folder / "."); }), "Is a directory");
    }

    void noticesAnyCut() {
        const std::string bytes = savedBytes();
        for (std::size_t length = 64; length < bytes.size(); ++length)
            VERIFY_CONTAINS(refusalOf(bytes.substr(0, length)), "is damaged");
    }

    void neverMisreadsAChangedByte() {
        const std::string bytes = savedBytes();
        const Equation good = openProjectBytes(bytes).equations.front();
        for (std::size_t place = 0; place < bytes.size(); ++place) {
            std::string changed = bytes;
            changed[place] ^= 0x10;
            if (refusalOf(changed) != "no error") continue;
            const Equation opened = openProjectBytes(changed).equations.front();
            QVERIFY(opened.summary == good.summary && opened.problem->inputs == good.problem->inputs);
            QCOMPARE(rowsAsCsv(opened), rowsAsCsv(good));
        }
    }

    void reopensTheLongestFormulaThatCanBeTyped() {
        std::string formula = "a";
        for (int level = 0; level < 13; ++level) formula = fmt::format("max({}, b)", formula);
        const Equation equation = equationOf(formula);
        QVERIFY(lengthWrittenOut(equation.model().expression) > 2 * maxFormulaTokens);
        QVERIFY(reopened(equation).summary == equation.summary);
    }
};

BLOCKFIT_TEST(ProjectTest);
#include "project_test.moc"
