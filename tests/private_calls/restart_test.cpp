// The journal covers private lines as it covers groups.
#include "tests/private_calls/desk.hpp"
#include "tests/support/fake_store.hpp"

namespace iwf::test {
namespace {

struct KeptDesk {
  FakeStore store;
  std::optional<Desk> desk{std::in_place, private_settings(), &store};

  void write() {
    desk->time.advance(0s);
    store.write();
  }
  void restart(Settings settings = private_settings()) {
    desk.emplace(std::move(settings), &store);
    desk->gateway.restore(store.crash());
  }
};

}  // namespace

TEST_CASE_FIXTURE(KeptDesk, "when a private emergency is undelivered then a restart sends it") {
  desk->dial({.priority = emergency, .alert = true, .position = somewhere()});
  write();
  restart();
  const auto invite = desk->accept_next();
  CHECK((invite->info().emergency == true && invite->info().alert == true));
  CHECK(invite->body.location->position == somewhere());
  desk->time.advance(1s);
  CHECK(desk->results().empty());
  write();
  CHECK(desk->results() == "1001 ptt accepted");

  restart(changed([](Settings& all) { all.users.front().radio_id = RadioId{600}; }));
  CHECK((desk->line().emergency == "in-progress" && desk->line().target == RadioId{600}));
  CHECK(desk->accept_next()->info().emergency == true);
  desk->dial({.action = Action::cancel_emergency, .alert = true}, 600);
  desk->accept_next();
  write();
  CHECK(store.crash().groups.at(0).blank());
}

TEST_CASE_FIXTURE(KeptDesk,
                  "when a stranger's emergency is accepted then it and its number are kept") {
  const auto given = desk->offer(
      Desk::invitation({.calling_user = user("eve"), .emergency = true, .alert = true}));
  desk->time.advance(1s);
  CHECK(given->status() == 0);
  write();
  CHECK(given->status() == 200);
  const RadioId number = desk->line().target;
  desk->gateway.shut_down();
  write();

  SUBCASE("the same configuration") {
    restart();
    CHECK((desk->priorities() == "emergency" && desk->alerts() == "+eve" && desk->silent()));
    CHECK(desk->line().target == number);
  }
  SUBCASE("its adapter has gone") {
    restart(changed([](Settings& all) { all.adapters.front().name = "other"; }));
    CHECK(desk->gateway.alarms().at(0).text ==
          "it has a stored call for help, but adapter site is not in the configuration");
  }
}

TEST_CASE_FIXTURE(KeptDesk, "when a call is ordinary then nothing is stored") {
  desk->connect();
  desk->time.advance(1s);
  CHECK(store.pending() == 0);
}

}  // namespace iwf::test
