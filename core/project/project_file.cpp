#include "core/project/project_file.h"

#include "core/project/store/equation_folder.h"
#include "core/project/store/project_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>

// A single equation lies at the top of the archive. Otherwise each has a numbered folder beside an index, and a
// system's log is stored as one more equation, after its states'.

namespace blockfit {
namespace {

constexpr const char* indexEntry = "projects.json";
constexpr std::size_t signatureBytes = 64;

using ZipHandle = std::unique_ptr<zip_t, decltype(&zip_discard)>;
using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;

std::string equationFolder(std::size_t index) {
    return fmt::format("{}/", index);
}

std::string firstBytes(std::istream& file) {
    std::array<char, signatureBytes> start{};
    file.read(start.data(), start.size());
    return {start.data(), static_cast<std::size_t>(file.gcount())};
}

ZipSource fileSource(const std::filesystem::path& path) {
    return {zip_source_file_create(pathText(path).c_str(), 0, -1, nullptr), zip_source_free};
}

/// The archive shares the source, which stays readable after it closes. Null if the source is no archive.
ZipHandle openArchive(const ZipSource& source, int flags) {
    ZipHandle archive(source ? zip_open_from_source(source.get(), flags, nullptr) : nullptr, zip_discard);
    if (archive) zip_source_keep(source.get());
    return archive;
}

bool hasEntry(zip_t* archive, const std::string& name) {
    return archive != nullptr && zip_name_locate(archive, name.c_str(), 0) >= 0;
}

/// `start` is the file's first bytes, by which a project that was cut short is still known.
bool isProject(const ZipHandle& archive, std::string_view start) {
    return std::ranges::any_of(std::array{manifestEntry, indexEntry}, [&](const char* entry) {
        return hasEntry(archive.get(), entry) ||
               (start.starts_with("PK") && start.find(entry) != std::string_view::npos);
    });
}

std::vector<Equation> storedEquations(const Project& project) {
    std::vector<Equation> stored = project.equations;
    if (!project.dynamics) return stored;
    const std::shared_ptr<const Problem>& series = project.dynamics->series;
    stored.push_back({.problem = series,
                      .source = project.equations.front().source,
                      .split = std::make_shared<const RowSplit>(splitRows(series->samples.rows(), 0, 1))});
    return stored;
}

bool packProject(const ZipSource& packed, const std::string& index, std::span<const Equation> stored,
                 std::span<const std::string> manifests) {
    ZipHandle archive = openArchive(packed, ZIP_TRUNCATE);
    bool good = archive && (index.empty() || addText(archive.get(), indexEntry, index));
    for (std::size_t i = 0; i < stored.size() && good; ++i)
        good = packEquation(archive.get(), index.empty() ? "" : equationFolder(i), stored[i], manifests[i]);
    if (!good || zip_close(archive.get()) != 0) return false;
    return archive.release() != nullptr;  // closing has freed it
}

void checkReport(const SystemReport& report, const TimeSeries& series) {
    const auto fitsRuns = [&](const std::vector<std::vector<double>>& states) {
        return states.size() == series.runs.size() &&
               std::ranges::all_of(states, [&](const auto& state) { return state.size() == series.dimensions(); });
    };
    if (report.states.size() != series.states() || !fitsRuns(report.starts) || !fitsRuns(report.ends))
        throw InputError("its report does not match its log");
}

void restoreDynamics(Dynamics dynamics, Project& project) {
    dynamics.series = project.equations.back().problem;
    project.equations.pop_back();
    const SeriesRoles& roles = dynamics.roles;
    if (roles.states == 0 || roles.states != project.equations.size() ||
        roles.states > dynamics.series->inputs.size() || (roles.hasRuns && dynamics.series->labels.empty()))
        throw InputError("its states do not match its log");
    const TimeSeries series(*dynamics.series, roles);
    for (Equation& equation : project.equations) {
        if (equation.problem->inputs.size() != series.variables())
            throw InputError("an equation's inputs do not match its log");
        equation.hasEstimatedRates = true;
    }
    // An equation whose formula was edited in the file has lost its grounds, and the system's verdict goes with them.
    const bool edited = std::ranges::any_of(project.equations, [](const Equation& equation) {
        return equation.modelIsRecommended() && equation.summary.grounds.empty();
    });
    if (edited) dynamics.report.reset();
    if (dynamics.report) {
        checkReport(*dynamics.report, series);
        dynamics.report->equations = project.formulas();
    }
    project.dynamics = std::move(dynamics);
}

Project unpackProject(zip_t* archive) {
    if (!hasEntry(archive, indexEntry)) return {{unpackEquation(archive, "")}};
    ProjectIndex index = decodeIndex(readText(archive, indexEntry));
    Project project;
    for (std::size_t i = 0; i == 0 || hasEntry(archive, equationFolder(i) + manifestEntry); ++i)
        project.equations.push_back(unpackEquation(archive, equationFolder(i)));
    if (index.dynamics) restoreDynamics(std::move(*index.dynamics), project);
    if (index.equations != project.equations.size()) throw InputError("one of its models is missing");
    return project;
}

Project openSource(const ZipSource& source, std::string_view start, const std::string& name) {
    const ZipHandle archive = openArchive(source, ZIP_RDONLY);
    if (!isProject(archive, start))
        throw InputError(name + (start.empty() ? " is empty." : " is not a BlockFit project."));
    try {
        if (!archive) throw InputError("it is cut short, or its list of contents is unreadable");
        return unpackProject(archive.get());
    } catch (const NewerProject& fault) {
        throw InputError(
            fmt::format("{} was saved by a newer BlockFit: {}. Update BlockFit to open it.", name, fault.what()));
    } catch (const InputError& fault) {
        const std::string_view phrase = fault.what();
        throw InputError(fmt::format("{} is damaged: {}{}", name, phrase, phrase.ends_with('.') ? "" : "."));
    }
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
    checkReplacesOnlyAProject(path);
    const std::vector<Equation> stored = storedEquations(project);
    std::vector<std::string> manifests(stored.size());
    std::ranges::transform(stored, manifests.begin(), encodeEquation);
    try {
        for (const std::string& manifest : manifests) (void)decodeEquation(manifest);
    } catch (const InputError& error) {
        throw WriteError(path, fmt::format("it could not be opened again, since {}", error.what()));
    }
    const std::string index = project.isSingle() ? "" : encodeIndex(project);
    const ZipSource packed(zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
    if (!packProject(packed, index, stored, manifests) || zip_source_open(packed.get()) != 0)
        throw WriteError(path, "there is not enough memory");
    writeFileAtomically(path, [&](std::ostream& out) {
        std::vector<char> chunk(copyBytes);
        while (const zip_int64_t bytes = zip_source_read(packed.get(), chunk.data(), chunk.size())) {
            if (bytes < 0) throw WriteError(path, "the archive could not be packed");
            out.write(chunk.data(), bytes);
        }
    });
}

Project openProject(const std::filesystem::path& path) {
    const std::string name = pathText(path);
    std::ifstream file(path, std::ios::binary);
    std::string bytes = firstBytes(file);
    if (!file.is_open() || file.bad())
        throw InputError(fmt::format("Cannot open {}: {}.", name, std::generic_category().message(errno)));
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path, ignored)) return openSource(fileSource(path), bytes, name);
    // An archive is read from its end, and a pipe cannot seek.
    if (bytes.starts_with("PK")) bytes.append(std::istreambuf_iterator<char>(file), {});
    return openProjectBytes(bytes, name);
}

Project openProjectBytes(std::string_view bytes, const std::string& name) {
    const ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
    return openSource(source, bytes.substr(0, signatureBytes), name);
}

Equation openEquation(const std::filesystem::path& path) {
    Project project = openProject(path);
    if (!project.isSingle())
        throw InputError(pathText(path) +
                         " holds several models, one for each target or state, and this needs a single one.");
    return std::move(project.equations.front());
}

}  // namespace blockfit
