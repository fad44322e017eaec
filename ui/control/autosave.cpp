#include "ui/control/autosave.h"

#include "core/project/project_file.h"
#include "ui/theme/text.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace blockfit {
namespace {

constexpr int afterChangeMilliseconds = 1000;
constexpr int duringSearchMilliseconds = 15'000;

QDir recoveryFolder() {
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

QString lockPath(const QString& copy) {
    return copy + ".lock";
}

/// Taking a lock, and letting it go, also removes its file.
bool isAbandoned(const QString& lockFile) {
    QLockFile lock(lockFile);
    lock.setStaleLockTime(0);  // only the end of its process makes a lock stale
    return lock.tryLock();
}

}  // namespace

Autosave::Autosave(Session& session)
    : m_session(session),
      m_path(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + toQt(projectExtension))),
      m_lock(lockPath(m_path)) {
    recoveryFolder().mkpath(".");
    for (const QFileInfo& lock : recoveryFolder().entryInfoList({lockPath("*")}, QDir::Files))
        isAbandoned(lock.filePath());  // which clears away the locks of windows that crashed
    m_lock.tryLock();
    m_timer.setSingleShot(true);
    connect(&m_timer, &QTimer::timeout, this, &Autosave::write);
    connect(&session, &Session::changed, this, &Autosave::schedule);
    connect(&session.history(), &QUndoStack::cleanChanged, this, &Autosave::schedule);
}

Autosave::~Autosave() {
    m_job.reset();  // or a write under way would bring the copy back
    QFile::remove(m_path);
}

std::optional<Autosave::Orphan> Autosave::newestOrphan() {
    for (const QFileInfo& copy :
         recoveryFolder().entryInfoList({'*' + toQt(projectExtension)}, QDir::Files, QDir::Time)) {
        if (isAbandoned(lockPath(copy.filePath()))) return Orphan{copy.filePath(), copy.lastModified()};
    }
    return std::nullopt;
}

void Autosave::adopt(const QString& orphan) {
    QFile::remove(m_path);
    QFile::rename(orphan, m_path);
}

void Autosave::schedule() {
    const int wait = m_session.searching() ? duringSearchMilliseconds : afterChangeMilliseconds;
    if (!m_timer.isActive() || m_timer.remainingTime() > wait) m_timer.start(wait);
}

void Autosave::write() {
    // A search under way never takes the place of unsaved work that it has yet to better.
    const bool unsaved = !m_session.history().isClean();
    const bool midSearch = m_session.searching() && !unsaved;
    const Equation& equation = midSearch ? m_session.equation() : m_session.settledEquation();
    const bool wanted = (unsaved || midSearch) && equation.hasModel();
    m_job->follow(
        [project = m_session.projectToSave(midSearch), wanted, path = m_path](const Job::Context&) -> Job::Reply {
            if (wanted)
                saveProject(project(), toPath(path));
            else
                QFile::remove(path);
            return {};
        },
        [this](const Failure& failure) {
            if (!std::exchange(m_warned, true)) emit failed("Your work is not being autosaved. " + failure.message);
        });
}

}  // namespace blockfit
