#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

namespace blockfit {

/// A value for each input.
using DesignPoint = std::vector<double>;

struct RunResult {
    enum class Kind : std::uint8_t {
        Interrupted,  ///< By a stop or a crash, which says nothing about the point.
        Value,
        Undefined,  ///< It gave NaN or an infinity.
        Failed      ///< It crashed, hung or printed no number.
    };

    Kind kind = Kind::Interrupted;
    double value = std::numeric_limits<double>::quiet_NaN();
    std::string message;  ///< Why there is no value.

    [[nodiscard]] static RunResult of(double value);
    [[nodiscard]] bool hasValue() const { return kind == Kind::Value; }
    [[nodiscard]] bool isGap() const { return kind == Kind::Undefined || kind == Kind::Failed; }
};

/// A digest of each thing that a simulator's values are known to depend on, under its name for the user.
using Fingerprint = std::map<std::string, std::string>;

/// A function whose every value is dear: a program, or a function of Python or C++.
class Simulator {
public:
    enum class Calling : std::uint8_t {
        OneByOne,    ///< A point a call, from the thread that searches.
        SideBySide,  ///< A point a call, from several threads at once.
        AllAtOnce    ///< A round's points in one call.
    };
    struct Traits {
        std::string name;  ///< It tells one simulator's logs from another's. Without one, no log is resumed unasked.
        std::string noun = "function";
        Calling calling = Calling::OneByOne;
        /// Whether others can change it during a search. If not, all that changes in its fingerprint is its own doing.
        bool isOnDisk = false;
    };

    virtual ~Simulator() = default;
    [[nodiscard]] virtual Traits traits() const = 0;
    [[nodiscard]] virtual Fingerprint fingerprint() const { return {}; }
    /// A result for each point. `seconds` and `stop` end a run where that can be done. An exception ends the search.
    [[nodiscard]] virtual std::vector<RunResult> run(std::span<const DesignPoint> points, double seconds,
                                                     const std::stop_token& stop) const = 0;
};

/// A 64-bit hash in hexadecimal, the same on every platform. It notices changes, and resists no forger.
[[nodiscard]] std::string digestOf(std::string_view bytes);

}  // namespace blockfit
