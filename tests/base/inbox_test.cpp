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

TEST_CASE("when requests are for one private line then they keep their order") {
  Loop loop;
  std::string order;
  Inbox inbox(loop, [&](const radio::Input& input) {
    order += std::to_string(std::get<radio::Request>(input).ticket);
  });
  const auto line = radio::Channel::line({}, RadioId{1001}, RadioId{501});
  inbox.push(radio::Request{.ticket = 4});
  inbox.push(radio::Request{.channel = line, .ticket = 1});
  inbox.push(radio::Request{.channel = line, .action = radio::Action::hang_up, .ticket = 2});
  inbox.push(radio::Request{.channel = line, .priority = Priority::emergency, .ticket = 3});
  REQUIRE(loop.run_until([&] { return order.size() == 4; }, 30s));
  CHECK(order == "1234");
}

}  // namespace iwf
