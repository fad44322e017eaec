#include "core/runs/command.h"

#include "core/base/atomic_file.h"
#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/phrases.h"
#include "core/runs/process.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <functional>
#include <sstream>

namespace blockfit {
namespace {

constexpr std::string_view commandSpaces = " \t\r\n";

/// A backslash is plain except before a quote or a space, so paths of Windows need no doubling.
std::vector<std::string> commandWords(std::string_view line) {
    std::vector<std::string> words;
    for (std::size_t at = 0; (at = line.find_first_not_of(commandSpaces, at)) != std::string_view::npos;) {
        const std::size_t start = at;
        std::string& word = words.emplace_back();
        char quote = 0;
        for (; at < line.size() && (quote != 0 || commandSpaces.find(line[at]) == std::string_view::npos); ++at) {
            const std::string_view escapable = quote == 0 ? "\"' " : quote == '"' ? "\"" : "";
            if (line[at] == '\\' && at + 1 < line.size() && escapable.find(line[at + 1]) != std::string_view::npos)
                word += line[++at];
            else if (quote == 0 ? line[at] == '"' || line[at] == '\'' : line[at] == quote)
                quote = quote == 0 ? line[at] : '\0';
            else
                word += line[at];
        }
        if (quote != 0) throw InputError(fmt::format("The command has a {} that is never closed.", quote));
        const std::string_view typed = line.substr(start, at - start);
        if (typed.find_first_not_of("|&;<>") == std::string_view::npos || typed.starts_with("2>"))
            throw InputError(fmt::format("The command is run without a shell, so {} would be a plain argument. Put "
                                         "those steps in a script, and run that.",
                                         inQuotes(typed)));
    }
    return words;
}

bool isPlaceholderName(std::string_view name) {
    const auto isLetter = [](unsigned char c) { return isAsciiLetter(c) || c == '_' || c > 127; };
    return !name.empty() && isLetter(name.front()) &&
           std::ranges::all_of(name, [&](unsigned char c) { return isLetter(c) || isAsciiDigit(c); });
}

/// Braces around anything but a name stay as they are, as in a program for awk.
std::string withPlaceholders(std::string_view word, const std::function<std::string(const std::string&)>& textOf) {
    std::string text;
    for (std::size_t at = 0; at < word.size(); ++at) {
        const std::size_t end = word[at] == '{' ? word.find('}', at) : std::string_view::npos;
        const std::string_view inside = end == std::string_view::npos ? "" : word.substr(at + 1, end - at - 1);
        if (isPlaceholderName(inside)) {
            text += textOf(std::string(inside));
            at = end;
        } else if (inside.starts_with('{') && isPlaceholderName(inside.substr(1)) && word.substr(end, 2) == "}}") {
            text += word.substr(at + 1, end - at);
            at = end + 1;
        } else {
            text += word[at];
        }
    }
    return text;
}

std::string_view lastLineOf(std::string_view text) {
    text = trimmedText(text);
    return trimmedText(text.substr(text.find_last_of("\r\n") + 1));
}

/// Fortran writes a double's exponent with D.
std::optional<double> printedNumber(std::string_view line) {
    std::string text(line.substr(line.starts_with('+') ? 1 : 0));
    std::ranges::replace_if(
        text, [](char c) { return c == 'D' || c == 'd'; }, 'e');
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// What a program last said, on one line.
std::string lastWordsOf(const ProcessOutcome& outcome) {
    constexpr std::size_t mostCharacters = 300;
    const std::string_view said = trimmedText(trimmedText(outcome.errors).empty() ? outcome.output : outcome.errors);
    std::u32string text = toCodePoints(said);
    if (text.size() > mostCharacters) text.replace(0, text.size() - mostCharacters, U"...");
    return text.empty() ? "" : ": " + oneLine(fromCodePoints(text));
}

RunResult resultOf(const ProcessOutcome& outcome, double seconds) {
    const auto failure = [&](const std::string& how) {
        return RunResult{.kind = RunResult::Kind::Failed, .message = how + lastWordsOf(outcome)};
    };
    switch (outcome.ending) {
    case ProcessOutcome::Ending::Stopped: return {};
    case ProcessOutcome::Ending::NotStarted: return failure("it could not be started");
    case ProcessOutcome::Ending::TimedOut: return failure(fmt::format("it passed its time limit of {:.4g} s", seconds));
    case ProcessOutcome::Ending::Signalled: return failure(fmt::format("it was ended by signal {}", outcome.code));
    case ProcessOutcome::Ending::Exited: break;
    }
    if (outcome.code != 0) return failure(fmt::format("it exited with status {}", outcome.code));
    const std::string_view line = lastLineOf(outcome.output);
    if (const std::optional<double> value = printedNumber(line)) return RunResult::of(*value);
    return failure(line.empty() ? "it printed no value" : "the last line that it printed is not one number");
}

/// A file too large to read at every round is known by its size and its time.
std::string digestOfFile(const std::filesystem::path& file) {
    constexpr std::uintmax_t mostRead = 32 << 20;
    std::error_code ignored;
    if (const std::uintmax_t size = std::filesystem::file_size(file, ignored); size > mostRead)
        return fmt::format("{} {}", size,
                           static_cast<long long>(last_write_time(file, ignored).time_since_epoch().count()));
    std::ostringstream contents;
    contents << std::ifstream(file, std::ios::binary).rdbuf();
    return digestOf(contents.str());
}

class CommandSimulator : public Simulator {
public:
    CommandSimulator(std::string line, std::span<const std::string> variables, std::filesystem::path program)
        : m_line(std::move(line)), m_words(commandWords(m_line)), m_variables(variables.begin(), variables.end()),
          m_program(std::move(program)) {}

    [[nodiscard]] Traits traits() const override { return {m_line, "program", Calling::SideBySide, true}; }

    /// The program, and each file that an argument names: a script, an input deck, or what a launcher will start.
    [[nodiscard]] Fingerprint fingerprint() const override {
        std::error_code ignored;
        Fingerprint parts{{"the working folder", pathText(std::filesystem::current_path(ignored))},
                          {m_words.front(), digestOfFile(m_program)}};
        for (const std::string& word : std::span(m_words).subspan(1)) {
            const std::string name = word.substr(word.find('=') + 1);
            const std::optional<std::filesystem::path> file =
                is_regular_file(pathOfText(name), ignored) ? pathOfText(name) : findProgram(name);
            if (file) parts.emplace(name, digestOfFile(*file));
        }
        return parts;
    }

    [[nodiscard]] std::vector<RunResult> run(std::span<const DesignPoint> points, double seconds,
                                             const std::stop_token& stop) const override {
        std::vector<RunResult> results;
        for (const DesignPoint& point : points) {
            const auto valueOf = [&](const std::string& name) {
                return fmt::to_string(point[std::ranges::find(m_variables, name) - m_variables.begin()]);
            };
            std::vector<std::string> words = m_words;
            for (std::string& word : words) word = withPlaceholders(word, valueOf);
            results.push_back(resultOf(runProcess(m_program, words, seconds, stop), seconds));
        }
        return results;
    }

private:
    std::string m_line;
    std::vector<std::string> m_words;
    std::vector<std::string> m_variables;
    std::filesystem::path m_program;
};

}  // namespace

std::vector<std::string> commandVariables(std::string_view line) {
    std::vector<std::string> names;
    const auto note = [&](const std::string& name) {
        if (std::ranges::count(names, name) == 0) names.push_back(name);
        return name;
    };
    for (const std::string& word : commandWords(line)) (void)withPlaceholders(word, note);
    return names;
}

std::unique_ptr<Simulator> makeCommandSimulator(const std::string& line, std::span<const std::string> variables) {
    const std::vector<std::string> words = commandWords(line);
    if (words.empty()) throw InputError("The command is empty. Give a program and its arguments, as in solver {x}.");
    const std::vector<std::string> used = commandVariables(line);
    for (const std::string& name : used)
        if (std::ranges::count(variables, name) == 0)
            throw InputError(fmt::format("{{{0}}} in the command has no range. Give it one, such as {0}=0:1, or write "
                                         "{{{{{0}}}}} for the text itself.",
                                         name));
    for (const std::string& name : variables) {
        if (!isPlaceholderName(name))
            throw InputError(inQuotes(name) + " cannot name a command's variable. Use letters, digits and _.");
        if (std::ranges::count(used, name) == 0)
            throw InputError(fmt::format("The command does not use {}. Write {{{}}} where its value is to go.",
                                         inQuotes(name), name));
    }
    const std::string& name = words.front();
    std::optional<std::filesystem::path> program = findProgram(name);
    std::error_code ignored;
    if (!program && is_regular_file(pathOfText(name), ignored))
        throw InputError(fmt::format("There is no program {} on PATH. For the file here, write ./{}.", inQuotes(name),
                                     oneLine(name)));
    if (!program) throw InputError(fmt::format("The program '{}' cannot be found.", oneLine(name)));
    return std::make_unique<CommandSimulator>(line, variables, std::move(*program));
}

}  // namespace blockfit
