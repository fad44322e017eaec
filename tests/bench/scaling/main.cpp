// How a search's time changes with the threads, with the number of variables, and with the width of a table.

#include "core/base/memory.h"
#include "core/search/discover.h"
#include "tests/support/planted_blocks.h"

#include <sys/resource.h>

#include <chrono>
#include <thread>

using namespace blockfit;

namespace {

/// Other work on the machine can only slow a run down, so the quickest of a few counts.
constexpr int repeats = 5;

template <typename Work>
double secondsFor(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Rows that no short formula explains, so that the search runs to its limit.
Problem lawlessRows(int variables, int rows = 1000) {
    Random random(variables);
    Problem problem{.target = {"y", "y"}, .samples = {Columns(variables)}};
    for (int v = 0; v < variables; ++v) problem.inputs.push_back({fmt::format("x{}", v), fmt::format("x{}", v), 1, 3});
    for (int row = 0; row < rows; ++row) {
        double y = 0;
        for (std::vector<double>& column : problem.samples.inputs) {
            const double x = column.emplace_back(random.uniform(1, 3));
            y = std::tgamma(x) * std::erf(y - x / 2) + std::max(y, x - 1);
        }
        problem.samples.target.push_back(y);
    }
    return problem;
}

void compareThreads() {
    constexpr std::uint64_t evaluations = 300000;
    fmt::print("Seconds for {} evaluations\ninputs  1 thread  2 threads  ratio  two searches at once\n", evaluations);
    std::array<double, 3> totals{};
    for (const int variables : {2, 4, 8}) {
        const Problem problem = lawlessRows(variables);
        const auto search = [&](int threads) {
            (void)discover(problem, {.seconds = 1000, .threads = threads, .maxEvaluations = evaluations});
        };
        const auto twoAtOnce = [&] {
            const std::jthread other(search, 1);
            search(1);
        };
        std::array best = {1e9, 1e9, 1e9};
        for (int repeat = 0; repeat < repeats; ++repeat) {
            best[0] = std::min(best[0], secondsFor([&] { search(1); }));
            best[1] = std::min(best[1], secondsFor([&] { search(2); }));
            best[2] = std::min(best[2], secondsFor(twoAtOnce));
        }
        for (std::size_t i = 0; i < best.size(); ++i) totals[i] += best[i];
        fmt::print("{:6} {:9.2f} {:10.2f} {:6.2f} {:9.2f}\n", variables, best[0], best[1], best[0] / best[1], best[2]);
    }
    fmt::print("Two threads are {:.2f} times one. Two separate searches, the machine's ceiling, are {:.2f} times.\n\n",
               totals[0] / totals[1], 2 * totals[0] / totals[2]);
}

void compareVariables() {
    constexpr int formulas = 10;
    fmt::print("Planted formulas, typed, {} of each size\nvariables  mean seconds  ratio  recovered\n", formulas);
    double smallest = 0;
    for (const int variables : {10, 30, 100}) {
        double total = 0;
        int recovered = 0;
        for (int seed = 1; seed <= formulas; ++seed) {
            const testing::PlantedBlocks planted = testing::plantBlocks(variables, seed);
            Summary summary;
            const auto search = [&] {
                summary = discover(makeTypedProblem(planted.formula, planted.ranges).problem, {});
            };
            double best = 1e9;
            for (int repeat = 0; repeat < repeats; ++repeat) best = std::min(best, secondsFor(search));
            total += best;
            recovered +=
                summary.finding == Finding::Exact && testing::blocksOf(summary.best().expression) == planted.blocks;
        }
        if (smallest == 0) smallest = total;
        fmt::print("{:9} {:13.3f} {:6.1f} {:10}\n", variables, total / formulas, total / smallest, recovered);
    }
}

/// The same inputs under a law with noise, which a search finds and then has to confirm.
Problem withNoisyLaw(Problem problem) {
    Random random(1);
    const Columns& inputs = problem.samples.inputs;
    for (std::size_t row = 0; row < problem.samples.rows(); ++row)
        problem.samples.target[row] = inputs[0][row] * inputs[1][row] + 0.1 * random.normal();
    return problem;
}

double peakMegabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

/// The longest that a search takes to return, over stops at several moments.
double longestStop(const Problem& problem, EngineChoice engine) {
    double longest = 0;
    for (const int milliseconds : {20, 150, 400, 900}) {
        std::stop_source stop;
        std::thread search([&] { (void)discover(problem, {.seconds = 1000, .engine = engine}, stop.get_token()); });
        std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
        stop.request_stop();
        longest = std::max(longest, secondsFor([&] { search.join(); }));
    }
    return longest;
}

/// Returns whether every promise held. It must run first, since the peak of memory is that of the whole process.
bool compareColumns(EngineChoice engine) {
    constexpr int rows = 200;
    constexpr int narrowest = 20;
    constexpr std::uint64_t evaluations = 100000;
    constexpr double limit = 2;
    constexpr double mostOverrun = 1.1;
    constexpr double mostStopSeconds = 0.2;
    fmt::print("{} rows: {} evaluations, then a limit of {} s, then stops. Ratios are to the first line.\n"
               "columns  ratio  seconds  ratio  peak MB  ratio  under the limit  longest stop\n",
               rows, evaluations, limit);
    std::optional<std::pair<double, double>> first;
    bool allHeld = true;
    for (const int columns : {narrowest, 2000, 16000}) {
        Problem problem = lawlessRows(columns, rows);
        const auto search = [&](const SearchOptions& options) {
            return secondsFor([&] { (void)discover(problem, options); });
        };
        const double seconds = search({.seconds = 1000, .maxEvaluations = evaluations, .engine = engine});
        double limited = 0;
        double stop = 0;
        for (const bool noisyLaw : {false, true}) {
            if (noisyLaw) problem = withNoisyLaw(std::move(problem));
            limited = std::max(limited, search({.seconds = limit, .engine = engine}));
            stop = std::max(stop, longestStop(problem, engine));
        }
        const double megabytes = peakMegabytes();
        if (!first) first = {seconds, megabytes};
        const int cellsRatio = columns / narrowest;
        const double timeRatio = seconds / first->first;
        const double memoryRatio = megabytes / first->second;
        const bool held =
            std::max(timeRatio, memoryRatio) <= cellsRatio && limited <= mostOverrun * limit && stop <= mostStopSeconds;
        fmt::print("{:7} {:6} {:8.2f} {:6.1f} {:8.0f} {:6.1f} {:14.2f} s {:10.0f} ms{}\n", columns, cellsRatio, seconds,
                   timeRatio, megabytes, memoryRatio, limited, 1000 * stop, held ? "" : "  MISSED");
        allHeld = allHeld && held;
    }
    fmt::print("\n");
    return allHeld;
}

}  // namespace

int main(int argc, char** argv) {
    keepFreedMemory();
    try {
        std::setvbuf(stdout, nullptr, _IONBF, 0);  // it runs for minutes
        const std::string_view only = argc > 1 ? argv[1] : "";
        const auto wanted = [&](std::string_view part) { return only.empty() || only == part; };
        const std::optional<EngineChoice> engine = engineNamed(argc > 2 ? argv[2] : "auto");
        if (!engine || !(wanted("columns") || wanted("threads") || wanted("variables")))
            throw std::invalid_argument("usage: scaling_bench [columns [ENGINE] | threads | variables]\n");
        const bool held = !wanted("columns") || compareColumns(*engine);
        if (wanted("threads")) compareThreads();
        if (wanted("variables")) compareVariables();
        return held ? 0 : 1;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
