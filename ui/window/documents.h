#pragma once

#include "ui/control/autosave.h"
#include "ui/control/data_source.h"

namespace blockfit {

/// The project file behind the session: opening, saving, recovering, and asking before unsaved work is lost.
class Documents : public QObject {
    Q_OBJECT
public:
    /// Dialogs open over `window`.
    Documents(Session& session, DataSource& source, QWidget* window);

    /// Empty until the work has been saved or opened.
    [[nodiscard]] const QString& path() const { return m_path; }
    /// A file name for the work, with no extension.
    [[nodiscard]] QString stem() const;
    [[nodiscard]] bool hasUnsavedWork() const;
    [[nodiscard]] bool opening() const { return m_openJob.running(); }
    [[nodiscard]] static QStringList recentFiles();
    static void setRecentFiles(const QStringList& paths);

    /// A project or a table.
    void open(const QString& path);
    void recover(const QString& orphan);
    void cancelOpening();
    /// `then` follows only if the work was saved.
    void save(const std::function<void()>& then = {});
    void saveAs(const std::function<void()>& then = {});
    /// Calls `proceed` at once if nothing would be lost, and otherwise once the user has saved or given up the work.
    void whenSafeToDiscard(const std::function<void()>& proceed);

signals:
    /// The path, the recent files, or whether a project is being opened.
    void changed();
    void projectOpened();
    void saved(const QString& message);
    void failed(const QString& message);

private:
    void load(const QString& path, bool isOrphan);
    void write(const QString& path, const std::function<void()>& then);
    void setPath(const QString& path);
    void remember(const QString& path);

    Session& m_session;
    DataSource& m_source;
    QWidget* m_window;
    QString m_path;
    int m_revision = 0;
    int m_piece = 0;  ///< Counts the pieces of work that the session has held.
    Autosave m_autosave;
    Job m_openJob;
    Job m_saveJob;
};

}  // namespace blockfit
