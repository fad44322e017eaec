#pragma once

#include "core/base/random.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <csignal>

namespace blockfit::testing {

/// A scratch folder that holds law.csv: 100 rows of y = 2.5 a b^2 + 1, beside an input c that plays no part.
class CliFolder : public Scratch {
public:
    CliFolder() {
        write("law.csv", tableOf("a,b,c,y", 100, [](double a, double b, double) { return 2.5 * a * b * b + 1; }));
    }

    /// Three inputs from 1 to 3, and the law's value.
    template <typename Law>
    static std::string tableOf(const std::string& header, int rows, const Law& law) {
        Random random(1);
        std::string text = header + "\n";
        for (int row = 0; row < rows; ++row) {
            const std::array<double, 3> x = {random.uniform(1, 3), random.uniform(1, 3), random.uniform(1, 3)};
            text += fmt::format("{},{}\n", fmt::join(x, ","), law(x[0], x[1], x[2]));
        }
        return text;
    }

    /// The arguments are split at spaces, except inside double quotes.
    [[nodiscard]] Outcome cli(const QString& arguments, std::string_view input = {}) const {
        return run(BLOCKFIT_CLI, QProcess::splitCommand(arguments), input);
    }

    /// What a command prints with --json. A failure fails the test, and gives an empty document.
    [[nodiscard]] QJsonDocument json(const QString& arguments, std::string_view input = {}) const {
        const Outcome outcome = cli(arguments + " --json", input);
        [&] { QVERIFY2(outcome.code == 0, qUtf8Printable(outcome.err)); }();
        return QJsonDocument::fromJson(outcome.out.toUtf8());
    }
};

/// Linux lists a process's threads and the signals that it catches. A signal is caught from the start, but is taken as
/// a request to stop only once a second thread watches for it.
inline bool catchesTermination(const QProcess& process) {
    std::ifstream status(fmt::format("/proc/{}/status", process.processId()));
    int threads = 0;
    std::uint64_t caught = 0;
    for (std::string word; status >> word;) {
        if (word == "Threads:") status >> threads;
        if (word == "SigCgt:") status >> std::hex >> caught;
    }
    return threads > 1 && (caught >> (SIGTERM - 1) & 1U) != 0;
}

inline QString arrayText(const QJsonValue& array) {
    return QJsonDocument(array.toArray()).toJson(QJsonDocument::Compact);
}

}  // namespace blockfit::testing
