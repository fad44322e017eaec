#include "core/base/cpu_quota.h"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace blockfit {
namespace {

bool listsCpu(const std::string& commaSeparated) {
    return ("," + commaSeparated + ",").find(",cpu,") != std::string::npos;
}

/// This process's group, from lines such as "4:cpu,cpuacct:/docker/1f" and, in version 2, "0::/docker/1f".
std::optional<std::filesystem::path> ownControlGroup(const std::filesystem::path& root, bool version2) {
    std::ifstream file(root / "proc/self/cgroup");
    std::string number;
    std::string controllers;
    std::string group;
    while (std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, group))
        if (version2 ? controllers.empty() : listsCpu(controllers)) return group;
    return std::nullopt;
}

/// No limit is "max" in version 2, and -1 in version 1.
std::optional<double> quotaOfGroup(const std::filesystem::path& folder, bool version2) {
    long long time = 0;
    long long period = 0;
    if (version2) {
        std::ifstream(folder / "cpu.max") >> time >> period;
    } else {
        std::ifstream(folder / "cpu.cfs_quota_us") >> time;
        std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    if (time <= 0 || period <= 0) return std::nullopt;
    return static_cast<double>(time) / static_cast<double>(period);
}

}  // namespace

std::optional<double> cpuQuota(const std::filesystem::path& root) {
    std::optional<double> least;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        // 33 32 0:30 TOP-GROUP FOLDER rw,relatime - cgroup cgroup rw,cpu
        std::string other;
        std::string top;
        std::string mountPoint;
        std::string type;
        std::string options;
        std::istringstream(line) >> other >> other >> other >> top >> mountPoint;
        std::istringstream(line.substr(std::min(line.find(" - "), line.size()))) >> other >> type >> other >> options;
        const bool version2 = type == "cgroup2";
        if (!version2 && (type != "cgroup" || !listsCpu(options))) continue;
        const auto group = ownControlGroup(root, version2);
        if (!group) continue;

        // A limit on any group above ours holds too.
        std::filesystem::path below = group->lexically_relative(top);
        if (!below.empty() && *below.begin() == "..") continue;
        for (;; below = below.parent_path()) {
            const auto quota = quotaOfGroup(root / std::filesystem::path(mountPoint).relative_path() / below, version2);
            if (quota && (!least || *quota < *least)) least = quota;
            if (below.empty()) break;
        }
    }
    return least;
}

}  // namespace blockfit
