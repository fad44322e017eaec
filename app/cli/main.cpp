#include "app/cli/arguments.h"
#include "app/cli/files.h"
#include "app/cli/terminal.h"
#include "core/base/memory.h"
#include "core/base/unfinished_files.h"
#include "core/workbench/note_text.h"

int main(int argc, char** argv) {
    using namespace blockfit;
    keepFreedMemory();
    protectFilesFromSignals();
    try {
        const cli::Arguments arguments = cli::parseArguments(argc, argv);
        if (arguments.command == nullptr) return arguments.exitCode;
        cli::checkDestinations(arguments);
        return arguments.command(arguments);
    } catch (const InputError& error) {
        cli::printError(textFor(error, FrontEnd::CommandLine));
        return cli::exitBadInput;
    } catch (const std::bad_alloc&) {
        cli::printError("There is not enough memory.");
    } catch (const std::exception& error) {
        cli::printError(error.what());
    }
    return cli::exitFailure;
}
