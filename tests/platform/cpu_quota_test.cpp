#include "platform/cpu_quota.h"

#include <map>

#include "support/catch.h"

namespace mochi::test {
namespace {

unsigned quota_with(std::map<std::string, std::string> files) {
  return platform::cpu_quota([&](const std::string& path) { return files[path]; }).value_or(0);
}

TEST_CASE("the tightest quota on the way to the root counts, rounded up") {
  CHECK(quota_with({{"/proc/self/cgroup", "0::/a/b\n"},
                    {"/sys/fs/cgroup/a/b/cpu.max", "max 100000\n"},
                    {"/sys/fs/cgroup/a/cpu.max", "250000 100000\n"},
                    {"/sys/fs/cgroup/cpu.max", "800000 100000\n"}}) == 3);
  CHECK(quota_with({{"/proc/self/cgroup", "0::/\n"}, {"/sys/fs/cgroup/cpu.max", "1 100000"}}) == 1);
}

TEST_CASE("a container of the first version sees its group as the root") {
  CHECK(quota_with({{"/proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/abc\n"},
                    {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n"},
                    {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}) == 2);
}

TEST_CASE("no quota, and nonsense, limit nothing") {
  CHECK(quota_with({}) == 0);
  CHECK(quota_with({{"/proc/self/cgroup", "1:cpu:/\n::odd"},
                    {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                    {"/sys/fs/cgroupodd/cpu.max", "5 0"}}) == 0);
}

}  // namespace
}  // namespace mochi::test
