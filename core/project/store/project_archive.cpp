#include "core/formula/parse.h"
#include "core/problem/formula_box.h"
#include "core/problem/variable_names.h"
#include "core/project/project.h"
#include "core/project/store/project_checks.h"
#include "core/project/store/project_json.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <fstream>

// Saving and opening the ZIP archive of docs/project-format.md.

namespace blockfit {
namespace {

static_assert(std::endian::native == std::endian::little, "Columns are stored as they lie in memory.");

constexpr const char* manifestEntry = "project.json";
constexpr const char* indexEntry = "projects.json";
constexpr const char* targetEntry = "target.f64";
constexpr const char* weightsEntry = "weights.f64";
constexpr const char* censoringEntry = "censoring.i8";
constexpr const char* linesEntry = "lines.u32";
constexpr const char* incompleteFolder = "incomplete/";
constexpr const char* trainingEntry = "training.u32";
constexpr const char* heldOutEntry = "held_out.u32";
constexpr std::size_t largestManifest = 256 << 20;
constexpr std::size_t copyBytes = 1 << 16;

using ZipHandle = std::unique_ptr<zip_t, decltype(&zip_discard)>;
using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;

std::string inputEntry(std::size_t index) {
    return fmt::format("input{}.f64", index);
}

std::string inputErrorsEntry(int index) {
    return fmt::format("input{}_errors.f64", index);
}

std::string labelEntry(std::size_t index) {
    return fmt::format("label{}.u32", index);
}

std::string memberFolder(std::size_t index) {
    return fmt::format("{}/", index);
}

/// The archive shares the source, which stays readable after it closes. Null if the source is no archive.
ZipHandle openArchive(const ZipSource& source, int flags) {
    ZipHandle archive(source ? zip_open_from_source(source.get(), flags, nullptr) : nullptr, zip_discard);
    if (archive) zip_source_keep(source.get());
    return archive;
}

/// The bytes have to outlive the archive.
bool addEntry(zip_t* archive, const std::string& name, std::span<const std::byte> bytes, int compression) {
    zip_source_t* source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
    const zip_int64_t index = zip_file_add(archive, name.c_str(), source, ZIP_FL_ENC_UTF_8);
    if (index < 0) zip_source_free(source);
    return index >= 0 && zip_set_file_compression(archive, index, compression, 1) == 0;
}

bool addText(zip_t* archive, const std::string& name, const std::string& text) {
    return addEntry(archive, name, std::as_bytes(std::span(text)), ZIP_CM_DEFLATE);
}

bool packProject(zip_t* archive, const std::string& home, const Project& project, const std::string& manifest) {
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
    const Problem& problem = *project.problem;
    addSamples("", problem.samples);
    if (problem.incomplete.rows() > 0) addSamples(incompleteFolder, problem.incomplete);
    if (!problem.lines.empty()) addColumn(linesEntry, problem.lines);
    for (std::size_t i = 0; i < problem.labels.size(); ++i) addColumn(labelEntry(i), problem.labels[i].codes);
    addColumn(trainingEntry, project.split->training);
    addColumn(heldOutEntry, project.split->heldOut);
    return good;
}

bool packBundle(const ProjectBundle& bundle, std::span<const std::string> manifests, const ZipSource& packed) {
    ZipHandle archive = openArchive(packed, ZIP_TRUNCATE);
    bool good = archive && (bundle.index.empty() || addText(archive.get(), indexEntry, bundle.index));
    for (std::size_t i = 0; i < manifests.size() && good; ++i)
        good =
            packProject(archive.get(), bundle.index.empty() ? "" : memberFolder(i), bundle.projects[i], manifests[i]);
    if (!good || zip_close(archive.get()) != 0) return false;
    return archive.release() != nullptr;  // closing has freed it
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

Samples readSamples(zip_t* archive, const std::string& home, const ProjectManifest& manifest, bool incomplete) {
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
void checkErrorsAgainstRows(Project& project) {
    const Errors stored = project.summary.front.empty() ? Errors() : project.summary.best().training;
    project.remeasure();
    if (project.summary.front.empty()) return;
    Model& best = project.summary.front[project.summary.recommended];
    constexpr double rounding = 1e-6;  // another processor adds up in another order
    if (stored.relative == best.training.relative ||
        std::abs(stored.relative - best.training.relative) <= rounding * (1 + stored.relative))
        return;
    best.noise = {};
    best.expected = {};
    project.summary.grounds.clear();
    project.summary.rivals.clear();
    project.validation.reset();
    project.summary.finding = Finding::Approximate;
    project.summary.notes = {"The stored errors were not those of the stored formula on the stored rows. They have "
                             "been measured again, and the search's verdict no longer holds."};
}

Project unpackProject(zip_t* archive, const std::string& home) {
    const std::vector<char> json = readEntry<char>(archive, home + manifestEntry, largestManifest);
    ProjectManifest manifest = decodeProject({json.data(), json.size()});
    auto& [project, problem, rows, weighted, hasLines, incompleteRows, uncertainInputs, censored, format] = manifest;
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
    project.split = std::make_shared<const RowSplit>(
        format == 1 ? splitRows(rows, project.options.heldOutShare, project.options.seed)
                    : readSplit(archive, home, rows));
    if (!project.formula.empty()) problem.blackBox = blackBoxOf(project.formula, problem);
    project.problem = std::make_shared<const Problem>(std::move(problem));
    checkErrorsAgainstRows(project);
    return std::move(project);
}

bool hasEntry(zip_t* archive, const std::string& name) {
    return archive != nullptr && zip_name_locate(archive, name.c_str(), 0) >= 0;
}

ProjectBundle unpackBundle(zip_t* archive) {
    if (!hasEntry(archive, indexEntry)) return {{}, {unpackProject(archive, "")}};
    const std::vector<char> index = readEntry<char>(archive, indexEntry, largestManifest);
    if (index.empty()) throw InputError(fmt::format("{} is empty", indexEntry));
    ProjectBundle bundle{{index.begin(), index.end()}};
    for (std::size_t i = 0; i == 0 || hasEntry(archive, memberFolder(i) + manifestEntry); ++i)
        bundle.projects.push_back(unpackProject(archive, memberFolder(i)));
    return bundle;
}

/// `start` is the file's first bytes, by which a project that was cut short is still known.
bool isProject(const ZipHandle& archive, std::string_view start) {
    return std::ranges::any_of(std::array{manifestEntry, indexEntry}, [&](const char* entry) {
        return hasEntry(archive.get(), entry) ||
               (start.starts_with("PK") && start.find(entry) != std::string_view::npos);
    });
}

Project onlyProject(ProjectBundle bundle, const std::string& name) {
    if (!bundle.index.empty())
        throw InputError(name + " holds several models, one for each target or state, and this needs a single one.");
    return std::move(bundle.projects.front());
}

ProjectBundle openSource(const ZipSource& source, std::string_view start, const std::string& name) {
    const ZipHandle archive = openArchive(source, ZIP_RDONLY);
    if (!isProject(archive, start))
        throw InputError(name + (start.empty() ? " is empty." : " is not a BlockFit project."));
    try {
        if (!archive) throw InputError("it is cut short, or its list of contents is unreadable");
        return unpackBundle(archive.get());
    } catch (const InputError& fault) {
        throw refusalToOpen(name, fault);
    }
}

constexpr std::size_t signatureBytes = 64;

std::string firstBytes(std::istream& file) {
    std::array<char, signatureBytes> start{};
    file.read(start.data(), start.size());
    return {start.data(), static_cast<std::size_t>(file.gcount())};
}

ZipSource fileSource(const std::filesystem::path& path) {
    return {zip_source_file_create(pathText(path).c_str(), 0, -1, nullptr), zip_source_free};
}

ProjectBundle openBytes(std::string_view bytes, const std::string& name) {
    const ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
    return openSource(source, bytes.substr(0, signatureBytes), name);
}

}  // namespace

void checkReplacesOnlyAProject(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!wouldReplace(path) || std::filesystem::is_empty(path, ignored)) return;
    std::ifstream file(path, std::ios::binary);
    if (!isProject(openArchive(fileSource(path), ZIP_RDONLY), firstBytes(file)))
        throw WriteError(path, "it is not a BlockFit project, and saving would destroy it. Choose another name");
}

void saveProject(const Project& project, const std::filesystem::path& path) {
    saveBundle({{}, {project}}, path);
}

void saveBundle(const ProjectBundle& bundle, const std::filesystem::path& path) {
    checkReplacesOnlyAProject(path);
    std::vector<std::string> manifests(bundle.projects.size());
    std::ranges::transform(bundle.projects, manifests.begin(), encodeProject);
    try {
        for (const std::string& manifest : manifests) (void)decodeProject(manifest);
    } catch (const InputError& error) {
        throw WriteError(path, fmt::format("it could not be opened again, since {}", error.what()));
    }
    const ZipSource packed(zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
    if (!packBundle(bundle, manifests, packed) || zip_source_open(packed.get()) != 0)
        throw WriteError(path, "there is not enough memory");
    writeFileAtomically(path, [&](std::ostream& out) {
        std::vector<char> chunk(copyBytes);
        while (const zip_int64_t bytes = zip_source_read(packed.get(), chunk.data(), chunk.size())) {
            if (bytes < 0) throw WriteError(path, "the archive could not be packed");
            out.write(chunk.data(), bytes);
        }
    });
}

ProjectBundle openBundle(const std::filesystem::path& path) {
    const std::string name = pathText(path);
    std::ifstream file(path, std::ios::binary);
    std::string bytes = firstBytes(file);
    if (!file.is_open() || file.bad())
        throw InputError(fmt::format("Cannot open {}: {}.", name, std::generic_category().message(errno)));
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path, ignored)) return openSource(fileSource(path), bytes, name);
    // An archive is read from its end, and a pipe cannot seek.
    if (bytes.starts_with("PK")) bytes.append(std::istreambuf_iterator<char>(file), {});
    return openBytes(bytes, name);
}

Project openProject(const std::filesystem::path& path) {
    return onlyProject(openBundle(path), pathText(path));
}

Project openProjectBytes(std::string_view bytes, const std::string& name) {
    return onlyProject(openBytes(bytes, name), name);
}

}  // namespace blockfit
