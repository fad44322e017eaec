#include "app/cli/arguments.h"
#include "app/cli/terminal.h"

#include <csignal>

int main(int argc, char** argv) {
    using namespace blockfit;
#ifdef SIGXFSZ
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then fails the write, as a full disk does
#endif
    try {
        const cli::Arguments arguments = cli::parseArguments(argc, argv);
        return arguments.command != nullptr ? arguments.command(arguments) : arguments.exitCode;
    } catch (const InputError& error) {
        cli::printError(error.what());
        return cli::exitBadInput;
    } catch (const std::bad_alloc&) {
        cli::printError("There is not enough memory.");
    } catch (const std::exception& error) {
        cli::printError(error.what());
    }
    return cli::exitFailure;
}
