#pragma once

#include "ui/control/session.h"

#include <QDateTime>
#include <QLockFile>

namespace blockfit {

/// Keeps a copy of unsaved work in the user's data folder. The copy goes when the work is saved or the window closes,
/// so one that is still there, and that no running window has locked, was left by a crash.
class Autosave : public QObject {
    Q_OBJECT
public:
    struct Orphan {
        QString path;
        QDateTime written;
    };

    explicit Autosave(Session& session);
    ~Autosave() override;

    [[nodiscard]] static std::optional<Orphan> newestOrphan();
    /// Makes an orphan this window's own copy.
    void adopt(const QString& orphan);

signals:
    void failed(const QString& message);

private:
    void schedule();
    void write();

    Session& m_session;
    QString m_path;
    QLockFile m_lock;
    QTimer m_timer;
    bool m_warned = false;
    std::unique_ptr<Job> m_job = std::make_unique<Job>();
};

}  // namespace blockfit
