#include "core/project/store/equation_folder.h"

#include "core/formula/parse.h"
#include "core/problem/formula_box.h"
#include "core/problem/variable_names.h"
#include "core/project/store/project_checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace blockfit {
namespace {

static_assert(std::endian::native == std::endian::little, "Columns are stored as they lie in memory.");

constexpr const char* targetEntry = "target.f64";
constexpr const char* weightsEntry = "weights.f64";
constexpr const char* censoringEntry = "censoring.i8";
constexpr const char* linesEntry = "lines.u32";
constexpr const char* incompleteFolder = "incomplete/";
constexpr const char* trainingEntry = "training.u32";
constexpr const char* heldOutEntry = "held_out.u32";
constexpr std::size_t largestManifest = 256 << 20;

std::string inputEntry(std::size_t index) {
    return fmt::format("input{}.f64", index);
}

std::string inputErrorsEntry(int index) {
    return fmt::format("input{}_errors.f64", index);
}

std::string labelEntry(std::size_t index) {
    return fmt::format("label{}.u32", index);
}

/// The bytes have to outlive the archive.
bool addEntry(zip_t* archive, const std::string& name, std::span<const std::byte> bytes, int compression) {
    zip_source_t* source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
    const zip_int64_t index = zip_file_add(archive, name.c_str(), source, ZIP_FL_ENC_UTF_8);
    if (index < 0) zip_source_free(source);
    return index >= 0 && zip_set_file_compression(archive, index, compression, 1) == 0;
}

/// Memory grows with what is really there, never with what a damaged header claims.
template <typename T>
std::vector<T> readEntry(zip_t* archive, const std::string& name, std::size_t mostItems) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen(archive, name.c_str(), 0), zip_fclose);
    if (!file) throw InputError(fmt::format("{} is missing or unreadable", name));
    std::vector<T> items;
    std::vector<T> chunk(copyBytes / sizeof(T));
    while (const zip_int64_t bytes = zip_fread(file.get(), chunk.data(), copyBytes)) {
        if (bytes < 0) throw InputError(fmt::format("{} fails its checksum", name));
        if (bytes % sizeof(T) != 0 || items.size() + bytes / sizeof(T) > mostItems)
            throw InputError(fmt::format("{} has the wrong length", name));
        items.insert(items.end(), chunk.begin(), chunk.begin() + bytes / sizeof(T));
    }
    items.shrink_to_fit();
    return items;
}

template <typename T>
std::vector<T> readColumn(zip_t* archive, const std::string& name, std::size_t rows, const auto& isValid) {
    std::vector<T> values = readEntry<T>(archive, name, rows);
    if (values.size() != rows) throw InputError(fmt::format("{} has the wrong length", name));
    if (!std::ranges::all_of(values, isValid))
        throw InputError(fmt::format("{} holds a value that is {}", name,
                                     std::is_floating_point_v<T> ? "not a number" : "out of range"));
    return values;
}

Samples readSamples(zip_t* archive, const std::string& home, const EquationManifest& manifest, bool incomplete) {
    const std::string folder = home + (incomplete ? incompleteFolder : "");
    const std::size_t rows = incomplete ? manifest.incompleteRows : manifest.rows;
    const auto isNumber = [](double value) { return std::isfinite(value); };
    const auto isInput = [&](double value) { return isNumber(value) || (incomplete && std::isnan(value)); };
    Samples samples;
    for (std::size_t i = 0; i < manifest.problem.inputs.size(); ++i)
        samples.inputs.push_back(readColumn<double>(archive, folder + inputEntry(i), rows, isInput));
    samples.target = readColumn<double>(archive, folder + targetEntry, rows, isNumber);
    if (manifest.weighted) samples.weights = readColumn<double>(archive, folder + weightsEntry, rows, isNumber);
    samples.hasErrorBars = manifest.problem.samples.hasErrorBars;
    for (const int input : manifest.uncertainInputs) {
        samples.inputErrors.resize(samples.inputs.size());
        samples.inputErrors[input] = readColumn<double>(archive, folder + inputErrorsEntry(input), rows, isNumber);
    }
    const auto isSide = [](Censoring side) { return side >= Censoring::Below && side <= Censoring::Above; };
    if (incomplete && manifest.censored)
        samples.censoring = readColumn<Censoring>(archive, folder + censoringEntry, rows, isSide);
    return samples;
}

RowSplit readSplit(zip_t* archive, const std::string& home, std::size_t rows) {
    RowSplit split{readEntry<std::uint32_t>(archive, home + trainingEntry, rows),
                   readEntry<std::uint32_t>(archive, home + heldOutEntry, rows)};
    std::vector<bool> seen(rows);
    const std::vector<std::uint32_t> all = split.firstRows();
    for (const std::uint32_t row : all)
        if (row < rows) seen[row] = true;
    if (split.training.empty() || all.size() != rows || std::ranges::count(seen, false) > 0)
        throw InputError(fmt::format("{} and {} do not hold each row once", trainingEntry, heldOutEntry));
    return split;
}

std::shared_ptr<const BlackBox> blackBoxOf(const std::string& formula, const Problem& problem) {
    const std::vector<std::string> names = inputNames(problem);
    try {
        return makeFormulaBox(parseExpression(formula, {names}), names.size());
    } catch (const InputError&) {
        throw InputError("its typed expression cannot be evaluated");
    }
}

/// A formula or a row may have been edited by hand. What the search said of its model then no longer holds.
void checkErrorsAgainstRows(Equation& equation) {
    const Errors stored = equation.summary.front.empty() ? Errors() : equation.summary.best().training;
    equation.remeasure();
    if (equation.summary.front.empty()) return;
    Model& best = equation.summary.front[equation.summary.recommended];
    constexpr double rounding = 1e-6;  // another processor adds up in another order
    if (stored.relative == best.training.relative ||
        std::abs(stored.relative - best.training.relative) <= rounding * (1 + stored.relative))
        return;
    best.noise = {};
    best.expected = {};
    best.worst.reset();
    equation.summary.grounds.clear();
    equation.summary.forgetPosterior();
    equation.validation.reset();
    equation.summary.finding = Finding::Approximate;
    equation.summary.notes = {"The stored errors were not those of the stored formula on the stored rows. They have "
                              "been measured again, and the search's verdict no longer holds."};
}

}  // namespace

bool addText(zip_t* archive, const std::string& name, const std::string& text) {
    return addEntry(archive, name, std::as_bytes(std::span(text)), ZIP_CM_DEFLATE);
}

std::string readText(zip_t* archive, const std::string& name) {
    const std::vector<char> text = readEntry<char>(archive, name, largestManifest);
    return {text.begin(), text.end()};
}

bool packEquation(zip_t* archive, const std::string& home, const Equation& equation, const std::string& manifest) {
    bool good = addText(archive, home + manifestEntry, manifest);
    // Measured numbers hardly compress, and trying would take seconds on a large table.
    const auto addColumn = [&](const std::string& name, const auto& values) {
        good = good && addEntry(archive, home + name, std::as_bytes(std::span(values)), ZIP_CM_STORE);
    };
    const auto addSamples = [&](const std::string& folder, const Samples& samples) {
        for (std::size_t i = 0; i < samples.inputs.size(); ++i) addColumn(folder + inputEntry(i), samples.inputs[i]);
        addColumn(folder + targetEntry, samples.target);
        if (!samples.weights.empty()) addColumn(folder + weightsEntry, samples.weights);
        for (int i = 0; i < std::ssize(samples.inputs); ++i)
            if (samples.hasInputErrors(i)) addColumn(folder + inputErrorsEntry(i), samples.inputErrors[i]);
        if (!samples.censoring.empty()) addColumn(folder + censoringEntry, samples.censoring);
    };
    const Problem& problem = *equation.problem;
    addSamples("", problem.samples);
    if (problem.incomplete.rows() > 0) addSamples(incompleteFolder, problem.incomplete);
    if (!problem.lines.empty()) addColumn(linesEntry, problem.lines);
    for (std::size_t i = 0; i < problem.labels.size(); ++i) addColumn(labelEntry(i), problem.labels[i].codes);
    addColumn(trainingEntry, equation.split->training);
    addColumn(heldOutEntry, equation.split->heldOut);
    return good;
}

Equation unpackEquation(zip_t* archive, const std::string& home) {
    EquationManifest manifest = decodeEquation(readText(archive, home + manifestEntry));
    auto& [equation, problem, rows, weighted, hasLines, incompleteRows, uncertainInputs, censored, format] = manifest;
    problem.samples = readSamples(archive, home, manifest, false);
    if (incompleteRows > 0) problem.incomplete = readSamples(archive, home, manifest, true);
    checkKnowledge(problem);
    if (hasLines)
        problem.lines = readColumn<std::uint32_t>(archive, home + linesEntry, rows, [](std::uint32_t) { return true; });
    for (std::size_t i = 0; i < problem.labels.size(); ++i) {
        const auto isLevel = [levels = problem.labels[i].levels.size()](std::uint32_t code) { return code < levels; };
        problem.labels[i].codes = readColumn<std::uint32_t>(archive, home + labelEntry(i), rows, isLevel);
    }
    // Format 1 kept only the seed of its split.
    equation.split = std::make_shared<const RowSplit>(
        format == 1 ? splitRows(rows, equation.options.heldOutShare, equation.options.seed)
                    : readSplit(archive, home, rows));
    if (!equation.formula.empty()) problem.blackBox = blackBoxOf(equation.formula, problem);
    equation.problem = std::make_shared<const Problem>(std::move(problem));
    checkErrorsAgainstRows(equation);
    return std::move(equation);
}

}  // namespace blockfit
