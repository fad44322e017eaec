// How a search's time changes with the threads, and with the number of variables.

#include "core/search/discover.h"
#include "tests/support/planted_blocks.h"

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

/// 1,000 rows that no short formula explains, so that the search runs to its limit.
Problem lawlessRows(int variables) {
    Random random(variables);
    Problem problem{.target = {"y", "y"}, .samples = {Columns(variables)}};
    for (int v = 0; v < variables; ++v) problem.inputs.push_back({fmt::format("x{}", v), fmt::format("x{}", v), 1, 3});
    for (int row = 0; row < 1000; ++row) {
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

}  // namespace

int main(int argc, char** argv) {
    try {
        std::setvbuf(stdout, nullptr, _IONBF, 0);  // it runs for minutes
        const std::string_view only = argc > 1 ? argv[1] : "";
        if (only != "variables") compareThreads();
        if (only != "threads") compareVariables();
        return 0;
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
