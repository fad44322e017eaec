#include "core/table/local_clock.h"

#include "core/base/code_points.h"
#include "core/base/input_error.h"
#include "core/base/word_list.h"
#include "core/table/written_date.h"

#include <absl/time/time.h>
#include <fmt/format.h>
#include <unicode/timezone.h>

#include <algorithm>

namespace blockfit {
namespace {

/// Abseil would take a path too, and open it.
bool loadSystemZone(const std::string& name, absl::TimeZone& zone) {
    const auto isOfName = [](char c) {
        return isAsciiLetter(c) || isAsciiDigit(c) || std::string_view("/_+-").find(c) != std::string_view::npos;
    };
    return !name.empty() && isAsciiLetter(name[0]) && name != "localtime" && std::ranges::all_of(name, isOfName) &&
           absl::LoadTimeZone(name, &zone);
}

/// Of a former name, such as US/Eastern, which a system may lack. Empty if there is none.
std::string canonicalZoneName(const std::string& name) {
    UErrorCode status = U_ZERO_ERROR;
    icu::UnicodeString canonical;
    std::string text;
    return icu::TimeZone::getCanonicalID(icu::UnicodeString::fromUTF8(name), canonical, status).toUTF8String(text);
}

std::optional<int> fixedOffsetOf(const std::string& name) {
    const std::string lower = lowerCased(name);
    const std::string offset = lower.starts_with("utc") || lower.starts_with("gmt") ? lower.substr(3) : lower;
    if (offset.empty() || offset == "z") return 0;
    const std::optional<WrittenDate> time = readWrittenDate("00:00" + offset);
    return time && (offset[0] == '+' || offset[0] == '-') ? time->offset : std::nullopt;
}

}  // namespace

LocalClock::LocalClock(const std::string& zone) {
    absl::TimeZone rules;
    if (const std::optional<int> offset = fixedOffsetOf(zone))
        rules = absl::FixedTimeZone(*offset);
    else if (!loadSystemZone(zone, rules) && !loadSystemZone(canonicalZoneName(zone), rules))
        throw InputError(fmt::format("{} is no time zone that this system knows. Give one such as Europe/Berlin, UTC "
                                     "or UTC+02:00.",
                                     inQuotes(zone)));
    m_offsetAt = [rules](double instant) {
        return rules.At(absl::FromUnixSeconds(std::llround(std::floor(instant)))).offset;
    };
}

double LocalClock::instantOf(double reading, double previous, bool rising) const {
    const double early = reading - m_offsetAt(reading - secondsPerDay);
    const double late = reading - m_offsetAt(reading + secondsPerDay);
    if (early == late || late + m_offsetAt(late) != reading) return early;
    if (early + m_offsetAt(early) != reading) return late;
    if (rising) return early <= previous ? late : early;
    return late >= previous ? early : late;
}

void refuseZoneAbbreviation(const std::string& zone) {
    // Those listed have one meaning, and the last three include their daylight saving.
    if (zone.size() == 3 && std::ranges::all_of(zone, isAsciiLetter) &&
        !isListed(lowerCased(zone), "|utc|gmt|cet|eet|wet|"))
        throw InputError(fmt::format("The time zone {} is an abbreviation, which leaves the place and its daylight "
                                     "saving in doubt. Give a place, such as Europe/London or America/New_York, or an "
                                     "offset such as UTC+01:00.",
                                     inQuotes(zone)));
}

}  // namespace blockfit
