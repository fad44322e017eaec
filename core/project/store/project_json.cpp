#include "core/project/store/project_json.h"

#include "core/notation/postfix.h"
#include "core/project/project_file.h"
#include "core/project/store/keywords.h"
#include "core/project/store/project_checks.h"
#include "core/project/store/project_fields.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <utility>

namespace blockfit {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto& wordsFor(Finding) {
    return findingWords;
}
constexpr auto& wordsFor(StopReason) {
    return stopWords;
}
constexpr auto& wordsFor(ErrorBasis) {
    return errorBasisWords;
}
constexpr auto& wordsFor(WorstErrorCheck) {
    return worstErrorCheckWords;
}
constexpr auto& wordsFor(ValidationScheme) {
    return schemeWords;
}
const auto& wordsFor(ErrorKind) {
    return errorKindWords();
}

constexpr auto& wordsFor(StepKind) {
    return stepKindWords;
}

constexpr auto& wordsFor(DateOrder) {
    return dateOrderWords;
}

const auto& wordsFor(NoiseKind) {
    return noiseKindWords();
}

constexpr auto& wordsFor(FactorState) {
    return factorStateWords;
}

class KeyWriter {
public:
    static constexpr bool writes = true;

    explicit KeyWriter(Json& object) : m_object(object) {}

    void operator()(const char* key, auto& member) { m_object[key] = encoded(member); }
    void optional(const char* key, auto& member) { (*this)(key, member); }
    KeyWriter withVariables(std::size_t /*count*/) { return *this; }

private:
    /// JSON has no infinity, and the error of an undefined formula is one.
    static Json encoded(double& number) {
        if (std::isfinite(number)) return number;
        return std::isnan(number) ? "nan" : number > 0 ? "inf" : "-inf";
    }
    static Json encoded(std::string& text) { return text; }
    static Json encoded(Expression& expression) { return toPostfix(expression); }
    static Json encoded(Source& source) { return source.text(); }
    static Json encoded(EngineChoice& engine) { return engineName(engine); }
    template <typename T>
    static Json encoded(std::optional<T>& value) {
        return value ? encoded(*value) : Json();
    }
    template <typename T>
    static Json encoded(std::vector<T>& items) {
        Json array = Json::array();
        for (T& item : items) array.push_back(encoded(item));
        return array;
    }
    template <typename T>
    static Json encoded(T& value) {
        if constexpr (std::is_integral_v<T>) {
            return value;
        } else if constexpr (std::is_enum_v<T>) {
            return wordsFor(value)[static_cast<std::size_t>(value)];
        } else {
            Json object = Json::object();
            KeyWriter field(object);
            listFields(field, value);
            return object;
        }
    }

    Json& m_object;
};

/// Reads one JSON value, and knows the keys that lead to it for the sake of messages.
class KeyReader {
public:
    static constexpr bool writes = false;

    KeyReader(const Json& json, std::string path, std::size_t variables)
        : m_json(json), m_path(std::move(path)), m_variables(variables) {}

    void operator()(const char* key, auto& member) const {
        const std::string path = m_path.empty() ? key : m_path + "." + key;
        if (!m_json.contains(key)) throw InputError(fmt::format("'{}' is missing", path));
        KeyReader(m_json[key], path, m_variables).read(member);
    }
    void optional(const char* key, auto& member) const {
        if (m_json.contains(key) && !m_json[key].is_null()) (*this)(key, member);
    }
    [[nodiscard]] KeyReader withVariables(std::size_t count) const { return {m_json, m_path, count}; }

private:
    void require(bool condition, const char* kind) const {
        if (!condition) throw InputError(fmt::format("'{}' is not {}", m_path, kind));
    }
    [[nodiscard]] const std::string& text() const {
        require(m_json.is_string(), "text");
        return m_json.get_ref<const std::string&>();
    }

    void read(std::string& value) const { value = text(); }
    void read(bool& value) const {
        require(m_json.is_boolean(), "true or false");
        value = m_json.get<bool>();
    }
    void read(double& value) const {
        const std::string_view word = m_json.is_string() ? std::string_view(text()) : "";
        require(m_json.is_number() || word == "inf" || word == "-inf" || word == "nan", "a number");
        value = word.empty() ? m_json.get<double>() : word == "nan" ? NAN : word == "inf" ? INFINITY : -INFINITY;
    }
    void read(Expression& expression) const {
        const std::string& postfix = text();
        try {
            expression = fromPostfix(postfix, m_variables);
        } catch (const InputError& error) {
            throw InputError(fmt::format("'{}' {}", m_path, error.what()));
        }
    }
    void read(Source& source) const { source = Source::named(text()); }
    void read(EngineChoice& engine) const { engine = engineNamed(text()).value_or(EngineChoice::Auto); }
    template <typename T>
    void read(std::optional<T>& value) const {
        value = T{};
        read(*value);
    }
    template <typename T>
    void read(std::vector<T>& items) const {
        require(m_json.is_array(), "a list");
        for (const Json& item : m_json) {
            const KeyReader reader(item, fmt::format("{}[{}]", m_path, items.size()), m_variables);
            reader.read(items.emplace_back());
        }
    }
    template <typename T>
    void read(T& value) const {
        if constexpr (std::is_integral_v<T>) {
            require(m_json.is_number_unsigned() && std::in_range<T>(m_json.get<std::uint64_t>()), "a count");
            value = m_json.get<T>();
        } else if constexpr (std::is_enum_v<T>) {
            const auto& words = wordsFor(value);
            const auto found = std::ranges::find(words, text());
            require(found != words.end(), "a known word");
            value = static_cast<T>(found - words.begin());
        } else {
            require(m_json.is_object(), "an object");
            listFields(*this, value);
        }
    }

    const Json& m_json;
    std::string m_path;
    std::size_t m_variables;
};

/// Format 1 kept one noise estimate, the search's, which every model but the user's own formula was fitted under.
void giveModelsTheirNoise(Json& manifest) {
    const Json::json_pointer stored("/summary/noise");
    if (!manifest.contains(stored) || !manifest[stored].is_object()) return;
    Json noise = manifest[stored];
    noise["exact"] = manifest["summary"]["finding"] == "exact";
    if (noise["outliers"] != 0) noise["outlier_limit"] = outlierDeviations;
    const Json::json_pointer top("/target/max");
    const Json::json_pointer bottom("/target/min");
    if (noise["exact"] == true && noise["outliers"] != 0 && manifest.contains(top) && manifest.contains(bottom) &&
        manifest[top].is_number() && manifest[bottom].is_number()) {
        constexpr double roundingShare = 1e-8;
        noise["absolute"] = roundingShare * (manifest[top].get<double>() - manifest[bottom].get<double>());
    }
    const auto give = [&](Json& model) {
        if (model.is_object() && model["source"] != Source(Source::TypedFormula).text()) model["noise"] = noise;
    };
    for (const Json::json_pointer& list : {Json::json_pointer("/summary/front"), Json::json_pointer("/own_models")})
        if (manifest.contains(list))
            for (Json& model : manifest[list]) give(model);
    if (const Json::json_pointer draft("/draft/model"); manifest.contains(draft)) give(manifest[draft]);
}

std::string documentOf(auto& contents) {
    Json json = {{"format", projectFormat}, {"written_by", "BlockFit " BLOCKFIT_VERSION}};
    KeyWriter field(json);
    listFields(field, contents);
    return json.dump(1, ' ', false, Json::error_handler_t::replace);
}

/// The object in an entry of the archive, and its format.
std::pair<Json, int> parsedDocument(std::string_view text, std::string_view entry) {
    // No project nests deeply, and the library recurses when it copies a value that does.
    const auto refuseDeepNesting = [entry](int depth, Json::parse_event_t, Json&) {
        constexpr int deepest = 32;
        if (depth > deepest) throw InputError(fmt::format("{} is nested too deeply", entry));
        return true;
    };
    Json json = Json::parse(text, refuseDeepNesting, false);
    if (!json.is_object()) throw InputError(fmt::format("{} is not a JSON object", entry));
    int format = 0;
    KeyReader(json, "", 0)("format", format);
    if (format > projectFormat)
        throw NewerProject(fmt::format("it has format {}, and this version reads up to {}", format, projectFormat));
    return {std::move(json), format};
}

}  // namespace

std::string encodeEquation(const Equation& equation) {
    const Problem& problem = *equation.problem;
    EquationManifest manifest{equation,
                              {.inputs = problem.inputs,
                               .target = problem.target,
                               .samples = {.hasErrorBars = problem.samples.hasErrorBars},
                               .knowledge = problem.knowledge,
                               .recipe = problem.recipe},
                              problem.samples.rows(),
                              !problem.samples.weights.empty(),
                              !problem.lines.empty(),
                              problem.incomplete.rows()};
    for (int input = 0; input < std::ssize(problem.inputs); ++input)
        if (problem.samples.hasInputErrors(input)) manifest.uncertainInputs.push_back(input);
    manifest.censored = !problem.incomplete.censoring.empty();
    for (const Label& label : problem.labels) manifest.problem.labels.push_back({label.name, label.levels});
    return documentOf(manifest);
}

EquationManifest decodeEquation(std::string_view text) {
    auto [json, format] = parsedDocument(text, "project.json");
    if (format == 1) giveModelsTheirNoise(json);
    EquationManifest manifest{.format = format};
    const KeyReader field(json, "", 0);
    listFields(field, manifest);
    checkManifest(manifest);
    return manifest;
}

std::string encodeIndex(const Project& project) {
    ProjectIndex index{project.equations.size(), project.dynamics};
    if (index.dynamics && project.report() == nullptr) index.dynamics->report.reset();
    return documentOf(index);
}

ProjectIndex decodeIndex(std::string_view text) {
    const Json json = parsedDocument(text, "projects.json").first;
    ProjectIndex index;
    const KeyReader field(json, "", 0);
    listFields(field, index);
    return index;
}

}  // namespace blockfit
