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

// The bindings here and below also fail on a new member that hides in padding.
void checkDefaults() {
    const auto [target, seconds, threads, seed, maxEvaluations, heldOutShare] = Options();
    expect(target.empty() && seconds == 10 && threads == 0 && seed == 1 && maxEvaluations == 0 && heldOutShare == 0.2,
           "the default options");
    const auto [name, values] = Column();
    expect(name.empty() && values.empty(), "an empty column");
}

void checkTable() {
    const auto [best, exact, front, inputs, symbols, notes] = discover(energyTable(), {"energy", 600, 1, 2, 0, 0.25});
    const auto& [expression, latex, size, rmse, r2] = best;
    expect(inputs == Names{"mass", "top speed"} && symbols == Names{"mass", "top_speed"}, "inputs and symbols");
    expect(exact && rmse < 1e-9 && std::abs(r2 - 1) < 1e-12, "the errors of an exact law");
    expect(expression.find("top_speed") != std::string::npos && !latex.empty() && size >= 2, "the formula");
    expect(std::ranges::count(front, expression, &Formula::expression) == 1, "the best formula is on the front");
    expect(std::ranges::is_sorted(front, {}, &Formula::size), "the front runs from short to accurate");
    expect(!notes.empty(), "a note on the row left out");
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
