#include "iwf/daemon/inbox.hpp"

#include <doctest/doctest.h>

namespace iwf {

TEST_CASE("when key-ups fill the inbox then an alert is still taken, and goes first") {
  Loop loop;
  std::vector<radio::Action> order;
  Inbox inbox(loop, [&](const radio::Input& input) {
    order.push_back(std::get<radio::Request>(input).action);
  });
  for (std::size_t count = 0; count < Inbox::most_ordinary; ++count)
    REQUIRE(inbox.push(radio::Request{}));
  CHECK(!inbox.push(radio::Request{}));
  CHECK(inbox.push(radio::Request{.action = radio::Action::alert}));
  CHECK(inbox.push(radio::Request{.action = radio::Action::cancel_alert}));
  REQUIRE(loop.run_until([&] { return order.size() == Inbox::most_ordinary + 2; }, 30s));
  CHECK((order[0] == radio::Action::alert && order[1] == radio::Action::cancel_alert));
}

}  // namespace iwf
