#include <doctest/doctest.h>

#include <memory>
#include <string>

#include "tests/support/virtual_time.hpp"

namespace iwf::test {

TEST_CASE("when timers fall due then they fire by time, and ties in order of starting") {
  VirtualTime time;
  Timer a(time.scheduler), b(time.scheduler), c(time.scheduler);
  std::string order;
  a.start(2s, [&] { order += 'a'; });
  b.start(1s, [&] { order += 'b'; });
  c.start(1s, [&] { order += 'c'; });
  time.advance(999ms);
  CHECK(order.empty());
  time.advance(2s);
  CHECK(order == "bca");
  CHECK_FALSE(a.running());
}

TEST_CASE("when an action destroys its own timer and another then neither fires again") {
  VirtualTime time;
  auto first = std::make_unique<Timer>(time.scheduler);
  auto second = std::make_unique<Timer>(time.scheduler);
  int fired = 0;
  first->start(1s, [&] {
    first.reset();
    second.reset();
    ++fired;
  });
  second->start(1s, [&] { ++fired; });
  time.advance(5s);
  CHECK(fired == 1);
  CHECK_FALSE(time.scheduler.next_due());
}

}  // namespace iwf::test
