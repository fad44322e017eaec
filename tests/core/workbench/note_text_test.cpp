#include "core/table/table_reader.h"
#include "core/workbench/calls.h"
#include "core/workbench/note_text.h"
#include "tests/support/test_registry.h"

using namespace blockfit;

class NoteTextTest : public QObject {
    Q_OBJECT

    static std::vector<std::string> inEachFrontEnd(const Note& note) {
        return {textFor(note, FrontEnd::CommandLine), textFor(note, FrontEnd::Python),
                textFor(note, FrontEnd::Library)};
    }
    using Texts = std::vector<std::string>;

private slots:
    void namesAnOptionAsEachFrontEndTakesIt() {
        const Note note("It recurs.", {"Group by it", "group", {"'lot'"}});
        QCOMPARE(inEachFrontEnd(note),
                 (Texts{"It recurs. Group by it, with --group 'lot'.", "It recurs. Group by it, with group='lot'.",
                        "It recurs. Group by it, with the setting 'group'."}));
        QCOMPARE(note.worded(), "It recurs. Group by it.");
    }

    void namesNoOptionThatAFrontEndLacks() {
        QCOMPARE(inEachFrontEnd({"", {"Turn it off", "replicates", {"no"}}}),
                 (Texts{"Turn it off, with --no-replicates.", "Turn it off.", "Turn it off."}));
        QCOMPARE(textFor(Note("", {"Choose it", "input"}), FrontEnd::Python), "Choose it.");
    }

    void anErrorKeepsItsRemediesAsItGrows() {
        const Notes more = {{"There are two.", {"Choose one", "table"}}};
        const InputError error = InputError("It repeats.", {"Give the zone", "time-zone"}).after("In 't': ").with(more);
        QCOMPARE(textFor(error, FrontEnd::CommandLine),
                 "In 't': It repeats. Give the zone, with --time-zone. There are two. Choose one, with --table.");
        QCOMPARE(error.what(), "In 't': It repeats. Give the zone. There are two. Choose one.");
    }

    void columnsThatAFormulaOmitsAreNoWarning() {
        const Table table = readTableBytes("a,b,y\n1.5,7,3.1\n2,3,4\n3.5,8,7.2\n4,1,7.9\n6,2,12\n");
        QVERIFY(fitOnTable(table, {.formula = "k*a"}, {}).notes.at(0).kind == NoteKind::Restatement);
        QVERIFY(startOnTable(table, {.columns = {.inputs = {"a"}}}, {}).notes.at(0).kind == NoteKind::UnchosenColumns);
    }
};

BLOCKFIT_TEST(NoteTextTest);
#include "note_text_test.moc"
