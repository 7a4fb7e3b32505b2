#include <sofia-sip/su_time.h>

#include "tests/sip/two_stacks.hpp"

namespace iwf::test {
namespace {

// The hook is a private symbol of Sofia. This fails if a release stops calling it.
TEST_CASE("when a stack runs then Sofia reads the monotonic clock and not the wall clock") {
  const TwoStacks two;
  constexpr std::chrono::seconds fixed_offset{3'900'000'000};
  const auto monotonic = [] {
    return std::chrono::floor<std::chrono::microseconds>(
        std::chrono::steady_clock::now().time_since_epoch());
  };

  const auto before = monotonic();
  const su_time_t reading = su_now();
  const auto after = monotonic();

  const auto sofia = std::chrono::seconds(reading.tv_sec) +
                     std::chrono::microseconds(reading.tv_usec) - fixed_offset;
  CHECK(before.count() <= sofia.count());
  CHECK(sofia.count() <= after.count());
}

}  // namespace
}  // namespace iwf::test
