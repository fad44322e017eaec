#include "ui/window/documents.h"

#include "core/project/project_file.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSettings>
#include <algorithm>

namespace blockfit {
namespace {

constexpr const char* recentFilesKey = "recentFiles";

}  // namespace

Documents::Documents(Session& session, DataSource& source, QWidget* window)
    : m_session(session), m_source(source), m_window(window), m_autosave(session) {
    connect(&session, &Session::changed, this, [this] { ++m_revision; });
    connect(&m_autosave, &Autosave::failed, this, &Documents::failed);
    connect(&m_openJob, &Job::runningChanged, this, &Documents::changed);
    const auto protectInputs = [this] {
        markInputFiles(m_window, {m_path, m_source.input().path, m_source.displaced().value_or(Input()).path});
    };
    connect(this, &Documents::changed, this, protectInputs);
    connect(&source, &DataSource::changed, this, protectInputs);
    connect(&source, &DataSource::replaced, this, [this] {
        ++m_piece;
        m_openJob.abandon();
        m_session.reset();
        remember(m_source.input().path);
        setPath({});
    });
}

QString Documents::stem() const {
    const QString name = m_path.isEmpty() ? toQt(m_session.equation().source) : m_path;
    const QString stem = QFileInfo(name).completeBaseName().replace(QRegularExpression(R"([^\p{L}\p{N}_.-]+)"), "_");
    return stem.isEmpty() ? "model" : stem;
}

bool Documents::hasUnsavedWork() const {
    constexpr double secondsWorthKeeping = 15;
    const bool longSearch =
        m_session.searching() && m_session.elapsedSeconds() > secondsWorthKeeping && m_session.equation().hasModel();
    return longSearch || !m_session.history().isClean();
}

QStringList Documents::recentFiles() {
    return QSettings().value(recentFilesKey).toStringList();
}

void Documents::setRecentFiles(const QStringList& paths) {
    QSettings().setValue(recentFilesKey, paths);
}

void Documents::open(const QString& path) {
    if (!QFileInfo::exists(path) && recentFiles().contains(path)) {
        QStringList files = recentFiles();
        files.removeAll(path);
        setRecentFiles(files);
        emit changed();
    }
    if (path.endsWith(toQt(projectExtension), Qt::CaseInsensitive)) {
        load(QFileInfo(path).absoluteFilePath(), false);
    } else {
        cancelOpening();
        m_source.openFile(path);
    }
}

void Documents::recover(const QString& orphan) {
    load(orphan, true);
}

void Documents::cancelOpening() {
    m_openJob.abandon();
}

void Documents::load(const QString& path, bool isOrphan) {
    m_source.cancel();
    const auto adopt = [this, path, isOrphan](const Project& project, const Input& input) {
        ++m_piece;
        m_source.show(input, false);
        m_session.reset(project);
        if (isOrphan) {
            m_autosave.adopt(path);
            m_session.history().resetClean();
        } else {
            remember(path);
        }
        setPath(isOrphan ? QString() : path);
        emit projectOpened();
    };
    m_openJob.start(
        [this, path, adopt](const Job::Context&) -> Job::Reply {
            const Project project = openProject(toPath(path));
            return
                [this, adopt, project, input = inputOf(project)] { whenSafeToDiscard([=] { adopt(project, input); }); };
        },
        [this](const Failure& failure) { emit failed(failure.message); });
}

void Documents::save(const std::function<void()>& then) {
    if (m_path.isEmpty())
        saveAs(then);
    else
        write(m_path, then);
}

void Documents::saveAs(const std::function<void()>& then) {
    const QString extension = toQt(projectExtension);
    chooseFileToSave(m_window, "Save Project", stem() + extension, [this, then, extension](const QString& path) {
        // The dialog adds no extension to a name with a dot in it, such as "run 1.5".
        if (path.endsWith(extension, Qt::CaseInsensitive))
            write(path, then);
        else if (!QFileInfo::exists(path + extension))
            write(path + extension, then);
        else
            emit failed("Nothing was saved: " + path + extension +
                        " exists. To replace it, choose it by its full name.");
    });
}

void Documents::write(const QString& path, const std::function<void()>& then) {
    // A search under way is saved beside the model and the edits from before it, and never in place of unsaved ones.
    const Equation& settled = m_session.settledEquation();
    const bool sameRows = m_session.equation().problem == settled.problem;
    const bool midSearch =
        m_session.searching() && m_session.equation().hasModel() && (sameRows || m_session.history().isClean());
    if (!midSearch && !settled.problem) return;
    const auto finish = [this, path, then, revision = m_revision, piece = m_piece, midSearch] {
        if (revision == m_revision && !midSearch) m_session.history().setClean();
        remember(path);
        setPath(piece == m_piece ? path : m_path);
        emit saved("Saved " + QFileInfo(path).fileName());
        if (then) then();
    };
    m_saveJob.follow(
        [project = m_session.projectToSave(midSearch), path, finish](const Job::Context&) -> Job::Reply {
            saveProject(project(), toPath(path));
            return finish;
        },
        [this](const Failure& failure) { emit failed(failure.message); });
}

void Documents::whenSafeToDiscard(const std::function<void()>& proceed) {
    if (!hasUnsavedWork()) {
        proceed();
        return;
    }
    auto* box = new QMessageBox(m_window);
    box->setWindowTitle("Unsaved Work");
    box->setTextFormat(Qt::PlainText);
    box->setText("Save your work on " + toQt(m_session.equation().source) + " first?");
    box->setInformativeText("Otherwise its models and your edits will be lost.");
    QPushButton* keep = pushButton("&Save", "primary");
    QPushButton* discard = pushButton("&Don't Save");
    box->addButton(keep, QMessageBox::AcceptRole);
    box->addButton(discard, QMessageBox::DestructiveRole);
    box->addButton(pushButton("Cancel"), QMessageBox::RejectRole);
    box->setDefaultButton(keep);
    // Queued, so that the box has gone before another dialog comes or the window closes.
    connect(keep, &QPushButton::clicked, this,
            [this, proceed] { QTimer::singleShot(0, this, [this, proceed] { save(proceed); }); });
    connect(discard, &QPushButton::clicked, this, [this, proceed] { QTimer::singleShot(0, this, proceed); });
    present(box);
}

void Documents::setPath(const QString& path) {
    m_path = path;
    emit changed();
}

void Documents::remember(const QString& path) {
    constexpr int mostRemembered = 10;
    if (path.isEmpty()) return;
    QStringList files = recentFiles();
    files.removeAll(path);
    files.prepend(path);
    setRecentFiles(files.mid(0, mostRemembered));
    rememberFolderOf(path);
}

}  // namespace blockfit
