// A program that knows only the installed header.
#include <blockfit/dynamics.h>

#include <cmath>
#include <iostream>
#include <stdexcept>

int main() {
    using namespace blockfit::api;
    std::vector<Column> table{{"t"}, {"heat"}};
    for (int row = 0; row < 60; ++row) {
        table[0].values.push_back(0.1 * row);
        table[1].values.push_back(20 + 70 * std::exp(-0.07 * row));
    }
    const System system = discoverDynamics(Table(table), "t", {.seconds = 600}, {{"order", "1"}});
    std::cout << system.equations.at(0).state << ": " << system.equations.at(0).expression << '\n';
    if (!system.exact || system.equations.size() != 1 || system.equations[0].expression != "14 - 0.7*heat") return 1;
    try {
        table[0].values[30] = 0;
        (void)discoverDynamics(Table(table), "t");
    } catch (const std::invalid_argument& error) {
        std::cout << error.what() << '\n';
        return std::string(error.what()).find("backwards on line 31") == std::string::npos ? 1 : 0;
    }
    return 1;
}
