#pragma once

#include <QTest>

namespace blockfit::testing {

/// Runs one test class with Qt Test's own arguments.
using TestRunner = int (*)(int argc, char** argv);

/// Makes a test class known to the folder's test program, under its file's name.
bool registerTest(const char* file, TestRunner run);

template <typename Application, typename Test>
int runTest(int argc, char** argv) {
    Application application(argc, argv);
    Test test;
    return QTest::qExec(&test, argc, argv);
}

}  // namespace blockfit::testing

#define BLOCKFIT_TEST_IN(Application, Test)                                                                            \
    static const bool registered##Test =                                                                               \
        blockfit::testing::registerTest(__FILE__, &blockfit::testing::runTest<Application, Test>)
#define BLOCKFIT_TEST(Test) BLOCKFIT_TEST_IN(QCoreApplication, Test)
