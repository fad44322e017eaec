// A program written for release 0.1.0 that uses all of its library. Its argument is fixtures/rig.csv.

#include <blockfit/blockfit.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stdexcept>

namespace {

using namespace blockfit::api;
using Names = std::vector<std::string>;

int failures = 0;

void expect(bool holds, const std::string& promise) {
    if (holds) return;
    std::cerr << "Broken: " << promise << '\n';
    ++failures;
}

template <typename Call>
bool isRefused(Call call) {
    try {
        (void)call();
    } catch (const std::invalid_argument& error) {
        return *error.what() != '\0';
    }
    return false;
}

std::vector<Column> energyTable() {
    std::vector<Column> table = {{"mass"}, {"energy"}, {"top speed"}};
    for (int row = 0; row < 50; ++row) {
        const double mass = 2 + std::sin(row);
        const double speed = 1 + 0.1 * row;
        table[0].values.push_back(row == 7 ? NAN : mass);
        table[1].values.push_back(3 * mass * speed * speed);
        table[2].values.push_back(speed);
    }
    return table;
}

void checkDefaults() {
    const Options options;
    expect(options.target.empty() && options.seconds == 10 && options.threads == 0 && options.seed == 1 &&
               options.maxEvaluations == 0 && options.heldOutShare == 0.2,
           "the default options");
}

void checkTable() {
    const Summary summary = discover(energyTable(), {"energy", 600, 1, 2, 0, 0.25});
    const Formula& best = summary.best;
    expect(summary.inputs == Names{"mass", "top speed"} && summary.symbols == Names{"mass", "top_speed"},
           "inputs and symbols");
    expect(summary.exact && best.rmse < 1e-9 && std::abs(best.r2 - 1) < 1e-12, "the errors of an exact law");
    expect(best.expression.find("top_speed") != std::string::npos && !best.latex.empty() && best.size >= 2,
           "the formula");
    expect(std::ranges::count(summary.front, best.expression, &Formula::expression) == 1,
           "the best formula is on the front");
    expect(std::ranges::is_sorted(summary.front, {}, &Formula::size), "the front runs from short to accurate");
    expect(!summary.notes.empty(), "a note on the row left out");
}

void checkFile(const std::filesystem::path& file) {
    const Summary summary = discoverInFile(file, {.seconds = 600, .threads = 1, .maxEvaluations = 2000});
    expect(summary.inputs == Names{"load [kN]", "flow rate", "angle", "room"}, "the last column is the target");
    expect(!summary.exact && summary.best.rmse > 0 && summary.best.r2 < 1, "the errors on noisy rows");
}

void checkStop(const std::filesystem::path& file) {
    std::stop_source stop;
    stop.request_stop();
    expect(!discover(energyTable(), {.seconds = 1e6}, stop.get_token()).best.expression.empty(), "a stopped search");
    expect(!discoverInFile(file, {.seconds = 1e6}, stop.get_token()).best.expression.empty(), "a stopped file");
}

void checkRefusals(const std::filesystem::path& file) {
    expect(isRefused([] { return discover({}); }), "no columns are refused");
    expect(isRefused([] { return discover(energyTable(), {.target = "power"}); }), "an unknown target is refused");
    expect(isRefused([] { return discover(energyTable(), {.seconds = -1}); }), "a negative time is refused");
    expect(isRefused([&] { return discoverInFile(file / "absent.csv"); }), "a missing file is refused");
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    checkDefaults();
    checkTable();
    checkFile(argv[1]);
    checkStop(argv[1]);
    checkRefusals(argv[1]);
    return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
