#include "core/base/unfinished_files.h"
#include "core/project/project_file.h"
#include "tests/support/sample_equations.h"
#include "tests/support/zip_bytes.h"

#include <QScopeGuard>

#include <csignal>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace blockfit;
using namespace blockfit::testing;

class AtomicFileTest : public QObject {
    Q_OBJECT

    using Permissions = std::filesystem::perms;

    /// Root may write anywhere, so it becomes an ordinary user for the attempt.
    static QString failureAsOrdinaryUser(const std::filesystem::path& path) {
        constexpr uid_t nobody = 65534;
        const uid_t self = geteuid();
        if (self == 0 && seteuid(nobody) != 0) return "cannot leave root";
        const QString message = messageOf<WriteError>([&] { writeFileAtomically(path, "new"); });
        return seteuid(self) == 0 ? message : "cannot return to root";
    }

private slots:
    void replacesThroughALinkAndKeepsPermissions() {
        const Scratch folder;
        folder.write("file", "old");
        std::filesystem::permissions(folder / "file", Permissions::owner_all);
        std::filesystem::create_symlink("file", folder / "link");
        writeFileAtomically(folder / "link", "new");
        QCOMPARE(folder.read("file"), "new");
        QVERIFY(std::filesystem::is_symlink(folder / "link"));
        QVERIFY(std::filesystem::status(folder / "file").permissions() == Permissions::owner_all);
        QCOMPARE(folder.fileCount(), 2);
    }

    /// A limit on file size fails a write half-way, just as a full disk does.
    void fullDiskLeavesTheOldProject() {
        const Scratch folder;
        saveProject({{equationOf("a")}}, folder / "work.blockfit");
        const std::string before = folder.read("work.blockfit");
        QString message;
        {
            rlimit usual{};
            getrlimit(RLIMIT_FSIZE, &usual);
            const auto restore = qScopeGuard([&] { setrlimit(RLIMIT_FSIZE, &usual); });
            const rlimit tight{before.size() / 2, usual.rlim_max};
            std::signal(SIGXFSZ, SIG_IGN);
            setrlimit(RLIMIT_FSIZE, &tight);
            message = messageOf<WriteError>([&] { saveProject({{equationOf("a*b")}}, folder / "work.blockfit"); });
        }
        VERIFY_CONTAINS(message, "work.blockfit: File too large. The existing file is unchanged.");
        QCOMPARE(folder.read("work.blockfit"), before);
        QCOMPARE(folder.fileCount(), 1);
    }

    void fullDeviceIsReported() {
        if (!std::filesystem::is_character_file("/dev/full")) QSKIP("This system has no /dev/full.");
        VERIFY_CONTAINS(messageOf<WriteError>([] { writeFileAtomically("/dev/full", "new"); }), "No space left");
    }

    void killHalfWayLeavesTheOldFile() {
        const Scratch folder;
        folder.write("file", "old");
        const pid_t child = fork();
        if (child == 0)
            writeFileAtomically(folder / "file", [](std::ostream& out) {
                out << "half" << std::flush;
                std::raise(SIGKILL);
            });
        int status = 0;
        QCOMPARE(waitpid(child, &status, 0), child);
        QVERIFY(WIFSIGNALED(status));
        QCOMPARE(folder.read("file"), "old");
    }

    void aSignalHalfWayLeavesNoTemporaryFile() {
        for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
            const Scratch folder;
            folder.write("file", "old");
            const pid_t child = fork();
            if (child == 0) {
                std::signal(number, SIG_DFL);
                protectFilesFromSignals();
                writeFileAtomically(folder / "file", [number](std::ostream& out) {
                    out << "half" << std::flush;
                    std::raise(number);
                });
                _exit(0);
            }
            int status = 0;
            QCOMPARE(waitpid(child, &status, 0), child);
            QVERIFY(WIFSIGNALED(status) && WTERMSIG(status) == number);
            QCOMPARE(folder.read("file"), "old");
            QCOMPARE(folder.fileCount(), 1);
        }
    }

    void keepsTheOwner() {
        const Scratch folder;
        folder.write("file", "old");
        if (chown((folder / "file").c_str(), 1234, 5678) != 0) QSKIP("Only root can give a file away.");
        writeFileAtomically(folder / "file", "new");
        struct stat status {};
        QCOMPARE(stat((folder / "file").c_str(), &status), 0);
        QCOMPARE(status.st_uid, 1234U);
        QCOMPARE(status.st_gid, 5678U);
    }

    void aProjectReplacesOnlyAProject() {
        const Scratch folder;
        const std::string workbook = zipBytes({{"xl/workbook.xml", "<workbook/>"}});
        for (const std::string& precious : {std::string("a,y\n1,2\n"), workbook}) {
            folder.write("file", precious);
            VERIFY_CONTAINS(messageOf<WriteError>([&] { saveProject({{equationOf("a")}}, folder / "file"); }),
                            "not a BlockFit project");
            QCOMPARE(folder.read("file"), precious);
        }
        saveProject({{equationOf("a")}}, folder / "whole");
        const std::string whole = folder.read("whole");
        for (const std::string& spare : {std::string(), whole, whole.substr(0, 100)}) {
            folder.write("file", spare);
            saveProject({{equationOf("a*b")}}, folder / "file");
            QVERIFY(openEquation(folder / "file").model().expression == equationOf("a*b").model().expression);
        }
    }

    void aLoopOfLinksIsLeftAlone() {
        const Scratch folder;
        std::filesystem::create_symlink("loop", folder / "loop");
        VERIFY_CONTAINS(messageOf<WriteError>([&] { writeFileAtomically(folder / "loop", "new"); }), "symbolic links");
        QVERIFY(std::filesystem::is_symlink(folder / "loop"));
    }

    void refusesWithoutPermission_data() {
        QTest::addColumn<int>("folderMode");
        QTest::addColumn<int>("fileMode");
        QTest::newRow("unwritable folder") << 0555 << 0666;
        QTest::newRow("read-only file") << 0777 << 0444;
    }
    void refusesWithoutPermission() {
        QFETCH(int, folderMode);
        QFETCH(int, fileMode);
        const Scratch folder;
        folder.write("file", "old");
        std::filesystem::permissions(folder / "file", static_cast<Permissions>(fileMode));
        std::filesystem::permissions(folder / ".", static_cast<Permissions>(folderMode));
        const QString message = failureAsOrdinaryUser(folder / "file");
        std::filesystem::permissions(folder / ".", Permissions::owner_all);
        VERIFY_CONTAINS(message, "Permission denied. The existing file is unchanged.");
        QCOMPARE(folder.read("file"), "old");
    }

    void checksBeforehandWithoutATrace() {
        const Scratch folder;
        VERIFY_CONTAINS(messageOf<WriteError>([&] { checkDestination(folder / "none/file"); }),
                        "folder does not exist");
        VERIFY_CONTAINS(messageOf<WriteError>([&] { checkDestination(folder / "."); }), "not a file's name");
        checkDestination(folder / "file");
        QCOMPARE(folder.fileCount(), 0);
    }
};

BLOCKFIT_TEST(AtomicFileTest);
#include "atomic_file_test.moc"
