#include "iwf/loop/loop.hpp"

#include <doctest/doctest.h>

#include <array>

#include "iwf/loop/descriptor.hpp"

namespace iwf::test {

TEST_CASE("when a handler leaves data unread then it is called again, even after it threw") {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  const Descriptor in(ends[0]), out(ends[1]);
  Loop loop;
  std::string seen;
  const auto watch = loop.watch(in.get(), [&] {
    char letter = 0;
    REQUIRE(read(in.get(), &letter, 1) == 1);
    seen += letter;
    if (letter == 'a') throw std::runtime_error("broken");
  });
  REQUIRE(write(out.get(), "abc", 3) == 3);
  const auto all_read = [&] { return seen == "abc"; };
  CHECK_THROWS(loop.run_until(all_read, 10s));
  CHECK(loop.run_until(all_read, 10s));
}

TEST_CASE("when a timer is always due then posted work still runs") {
  Loop loop;
  Timer timer(loop.scheduler());
  std::function<void()> again = [&] { timer.start(0s, again); };
  again();
  bool ran = false;
  loop.post([&] { ran = true; });
  CHECK(loop.run_until([&] { return ran; }, 10s));
}

}  // namespace iwf::test
