#include "tests/support/test_registry.h"

#include <filesystem>
#include <iostream>
#include <map>

namespace blockfit::testing {
namespace {

std::map<std::string, TestRunner>& registeredTests() {
    static std::map<std::string, TestRunner> tests;
    return tests;
}

}  // namespace

bool registerTest(const char* file, TestRunner run) {
    return registeredTests().emplace(std::filesystem::path(file).stem().string(), run).second;
}

}  // namespace blockfit::testing

/// `expr_tests parse_test [Qt Test arguments]` runs one file's tests; with no arguments, all of the folder's run.
int main(int argc, char** argv) {
    const auto& tests = blockfit::testing::registeredTests();
    if (argc == 1) {
        int failures = 0;
        for (const auto& [name, run] : tests) failures += run(argc, argv);
        return failures == 0 ? 0 : 1;
    }
    const auto found = tests.find(argv[1]);
    if (found == tests.end()) {
        std::cerr << "No test file is called " << argv[1] << '\n';
        return 2;
    }
    argv[1] = argv[0];
    return found->second(argc - 1, argv + 1);
}
