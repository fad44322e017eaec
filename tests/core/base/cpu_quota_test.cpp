#include "core/base/cpu_quota.h"
#include "tests/support/scratch.h"
#include "tests/support/test_registry.h"

using namespace blockfit;
using namespace blockfit::testing;

class CpuQuotaTest : public QObject {
    Q_OBJECT

    /// 0 for no limit.
    static double quotaWith(const std::vector<std::pair<std::string, std::string>>& files) {
        const Scratch root;
        for (const auto& [name, contents] : files) {
            std::filesystem::create_directories((root / name).parent_path());
            root.write(name, contents + "\n");
        }
        return cpuQuota(root / ".").value_or(0);
    }

private slots:
    void takesTheLeastOfVersion2() {
        const auto quota = [](const char* own, const char* above) {
            return quotaWith({{"proc/self/mountinfo", "1 0 8:1 / / rw - ext4 /dev/sda1 rw\n"
                                                      "2 1 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw"},
                              {"proc/self/cgroup", "0::/pod/job:1"},
                              {"sys/fs/cgroup/pod/job:1/cpu.max", own},
                              {"sys/fs/cgroup/pod/cpu.max", above}});
        };
        QCOMPARE(quota("150000 100000", "max 100000"), 1.5);
        QCOMPARE(quota("max 100000", "200000 50000"), 4.0);
        QCOMPARE(quota("800000 100000", "300000 100000"), 3.0);
        QCOMPARE(quota("max 100000", "max 100000"), 0.0);
    }

    /// The container sees its own group at the top of the mount, under the host's name for it.
    void readsVersion1InAContainer() {
        const auto quota = [](const char* time) {
            return quotaWith({{"proc/self/mountinfo",
                               "3 1 0:31 / /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
                               "4 1 0:30 /docker/1f /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct"},
                              {"proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n0::/"},
                              {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", time},
                              {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"}});
        };
        QCOMPARE(quota("50000"), 0.5);
        QCOMPARE(quota("-1"), 0.0);
    }

    void findsNoLimitOnOtherSystems() { QCOMPARE(quotaWith({}), 0.0); }
};

BLOCKFIT_TEST(CpuQuotaTest);
#include "cpu_quota_test.moc"
