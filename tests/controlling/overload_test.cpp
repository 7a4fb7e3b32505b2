// Ordinary work is refused first.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when SIP is swamped then calls for help and their cancels are served") {
  stack.busy = 400ms;
  join({"bob"});
  stack.busy = 600ms;
  const auto refused = invite("alice");
  CHECK((refused->status() == 500 && refused->last().headers.retry_after));
  CHECK(gateway.alarms().at(0).name == "overload");
  CHECK(message("alice", {.alert = true})->status() == 200);
  CHECK(message("alice", {.alert = false})->status() == 200);
  stack.busy = 20ms;
  CHECK(invite("alice")->status() == 500);
  CHECK(invite("alice", {.emergency = true}, emergency)->status() == 200);
  CHECK(invite("erin", {}, emergency)->status() == 200);
  time.advance(5s);
  CHECK(gateway.alarms().empty());
}

TEST_CASE("when a peer is over its rate then only its ordinary requests are refused") {
  Home home(home_settings(
      [](Settings& settings, GroupSettings&) { settings.peers[0].request_rate = 1; }));
  home.join({"alice", "bob"});
  CHECK(home.invite("carol")->status() == 500);
  CHECK(home.message("carol", {.alert = true})->status() == 200);
  home.time.advance(1s);
  home.join({"carol"});
}

TEST_CASE("when the dialogs run out then the last are kept for emergencies") {
  Home home(home_settings([](Settings& settings, GroupSettings&) { settings.most_dialogs = 10; }));
  home.talkgroup = fire;
  for (unsigned radio = 1001; radio <= 1009; ++radio) {
    CHECK(home.invite_from_home({.request_uri = Uri(radio_id(radio))})->status() == 200);
  }
  home.talkgroup = ops;
  home.key(1001);
  CHECK(home.take<radio::Outcome>().at(0).reason == "the gateway has reached most_dialogs");
  home.key(1001, emergency);
  home.next(Method::invite);
}

TEST_CASE_FIXTURE(Home, "when too many of a group's requests wait then only key-ups are refused") {
  talkgroup = fire;
  for (std::size_t count = 0; count <= Admission::most_open_requests; ++count) key(1001);
  CHECK(results() == "1001 ptt refused");
  ask(1002, Action::alert);
  CHECK(stack.sent.back()->method == Method::message);
}

}  // namespace iwf::test
