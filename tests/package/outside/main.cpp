#include <blockfit/project.h>

#include <cmath>
#include <iostream>

int main(int argc, char** argv) {
    using namespace blockfit::api;
    std::vector<Column> table = {{"mass"}, {"top speed"}, {"energy"}};
    for (int row = 0; row < 50; ++row) {
        const double mass = 2 + std::sin(row);
        const double speed = 1 + 0.1 * row;
        table[0].values.push_back(row == 7 ? NAN : mass);
        table[1].values.push_back(speed);
        table[2].values.push_back(3 * mass * speed * speed);
    }
    const Summary summary = discover(table, {.seconds = 100});
    std::cout << summary.best.expression << '\n' << summary.notes.at(0) << '\n';
    if (!summary.exact || summary.best.expression != "3*mass*top_speed^2") return 1;
    table.push_back({"batch"});
    for (int row = 0; row < 50; ++row) {
        table[3].values.push_back(row % 2);
        table[2].values[row] *= 1.1 + row % 2;
    }
    const Project project = Project::discover(Table(table), {.target = "energy", .seconds = 100},
                                              {{"group", "batch"}, {"increasing", "mass"}});
    const std::vector<Parameter> parameters = project.parameters();
    if (parameters.size() != 2 || parameters[1].group != "1" || std::abs(parameters[1].value - 6.3) > 1e-9) return 1;
    const Table next({{"mass", {2}}, {"top speed", {3}}, {"batch", {1}}});
    if (std::abs(project.predict(next).values.at(0) - 6.3 * 2 * 9) > 1e-6) return 1;
    if (argc < 2 || discoverInFile(argv[1], {.maxEvaluations = 200}).front.empty()) return 1;
    try {
        return discover(table, {.target = "power"}).exact ? 1 : 2;
    } catch (const std::invalid_argument& error) {
        std::cout << error.what() << '\n';
    }
}
