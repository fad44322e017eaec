#pragma once

#include <QObject>

#include <functional>
#include <map>
#include <optional>
#include <thread>

namespace blockfit {

struct Failure {
    QString message;
    std::optional<std::size_t> position;  ///< As in InputError.
};
using FailureHandler = std::function<void(const Failure&)>;

/// Runs one task at a time off the GUI thread. Nothing that an abandoned task sends back ever arrives.
/// Destroying the job stops its tasks and waits for them.
class Job : public QObject {
    Q_OBJECT
public:
    /// Something to do on the GUI thread.
    using Reply = std::function<void()>;
    struct Context {
        std::stop_token stop;
        std::function<void(Reply)> post;  ///< Callable from any thread while the task runs.
    };
    /// It must own all that it reads. What it throws goes to the failure handler, if there is one.
    using Task = std::function<Reply(const Context&)>;

    explicit Job(QObject* parent = nullptr) : QObject(parent) {}
    ~Job() override;

    /// Abandons the present task for this one.
    void start(Task task, const FailureHandler& onFailure = {});
    /// Runs after the present task, in place of any other that was waiting to.
    void follow(Task task, const FailureHandler& onFailure = {});
    /// Asks the present task to finish early. Its reply still arrives.
    void requestStop();
    void abandon();

    [[nodiscard]] bool running() const { return m_present != 0; }
    /// Whether even the abandoned tasks have ended, so that destroying the job would not wait.
    [[nodiscard]] bool idle() const { return m_threads.empty(); }

signals:
    void runningChanged();

private:
    void finish(int number, const Reply& reply);

    int m_started = 0;
    int m_present = 0;
    Reply m_startWaiting;
    std::map<int, std::jthread> m_threads;
};

}  // namespace blockfit
