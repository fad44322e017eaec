#pragma once

#include <QProcess>
#include <QTemporaryDir>

#include <filesystem>
#include <fstream>
#include <sstream>

namespace blockfit::testing {

/// How a program ended.
struct Outcome {
    int code = -1;  ///< -1 if it did not start, crashed or hung.
    QString out;
    QString err;
};

inline Outcome finishProgram(QProcess& process) {
    constexpr int patienceMs = 240'000;
    if (!process.waitForFinished(patienceMs) || process.exitStatus() != QProcess::NormalExit)
        return {-1, {}, process.program() + ": " + process.errorString() + "\n" + process.readAllStandardError()};
    return {process.exitCode(), process.readAllStandardOutput(), process.readAllStandardError()};
}

/// A folder for one test's files, in which it can run programs.
class Scratch {
public:
    [[nodiscard]] std::filesystem::path operator/(const std::string& name) const {
        return std::filesystem::path(m_folder.path().toStdString()) / name;
    }
    void write(const std::string& name, std::string_view contents) const {
        std::ofstream(*this / name, std::ios::binary) << contents;
    }
    [[nodiscard]] std::string read(const std::string& name) const {
        std::ostringstream contents;
        contents << std::ifstream(*this / name, std::ios::binary).rdbuf();
        return contents.str();
    }
    [[nodiscard]] int fileCount() const {
        return static_cast<int>(std::distance(std::filesystem::directory_iterator(*this / "."), {}));
    }

    void start(QProcess& process, const QString& program, const QStringList& arguments) const {
        process.setWorkingDirectory(m_folder.path());
        process.start(program, arguments);
        process.waitForStarted();
    }
    [[nodiscard]] Outcome run(const QString& program, const QStringList& arguments, std::string_view input = {}) const {
        QProcess process;
        start(process, program, arguments);
        process.write(input.data(), static_cast<qint64>(input.size()));
        process.closeWriteChannel();
        return finishProgram(process);
    }
    /// By the system's Python where there is one, since that is where NumPy gets installed.
    [[nodiscard]] Outcome runPython(std::string_view script) const {
        return run(QFile::exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3", {"-B", "-"}, script);
    }

private:
    QTemporaryDir m_folder;
};

/// The message of the exception that `action` throws, or "no error".
template <typename Error, typename Action>
QString messageOf(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

}  // namespace blockfit::testing

#define VERIFY_CONTAINS(text, part)                                                                                    \
    do {                                                                                                               \
        const QString& whole = (text);                                                                                 \
        QVERIFY2(whole.contains(part), qUtf8Printable(whole));                                                         \
    } while (false)
