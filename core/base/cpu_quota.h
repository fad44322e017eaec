#pragma once

#include <filesystem>
#include <optional>

namespace blockfit {

/// The cores' worth of time that Linux's control groups, version 1 or 2, allow this process, as `docker run --cpus`
/// sets it. Nothing if there is no limit. /proc and /sys are looked for under `root`.
[[nodiscard]] std::optional<double> cpuQuota(const std::filesystem::path& root = "/");

}  // namespace blockfit
