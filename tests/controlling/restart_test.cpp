// What is acknowledged is stored first, and what is stored is taken up again.
#include "tests/controlling/home.hpp"
#include "tests/support/fake_store.hpp"

namespace iwf::test {
namespace {

struct HomeLives {
  FakeStore store;
  std::optional<Home> home{std::in_place, home_settings(), rescue, &store};

  void write() {
    home->time.advance(0s);
    store.write();
  }
  void restart() {
    home.emplace(home_settings(), rescue, &store);
    home->gateway.restore(store.crash());
  }
};

}  // namespace

TEST_CASE_FIXTURE(HomeLives, "when a member alerts then its 200 and receipt wait for the disk") {
  const auto given = home->message("alice", {.alert = true}, somewhere());
  home->time.advance(0s);
  CHECK((given->status() == 0 && home->stack.sent.size() == 3));
  write();
  CHECK((given->status() == 200 && home->stack.sent.size() == 4));

  SUBCASE("and a restart tells those who were not told") {
    restart();
    CHECK(home->accept_all() == "alice MESSAGE, bob MESSAGE, carol MESSAGE, dave MESSAGE");
    CHECK(home->seen[1]->body.location.value().position == somewhere());
    CHECK(home->seen[1]->info().organisation == "Fire & Rescue");
  }
  SUBCASE("and nobody once all were") {
    home->accept_all();
    write();
    restart();
    CHECK(home->silent());
  }
  CHECK(home->group().alerts == std::vector{user("alice")});
  CHECK(home->alerts() == "+alice");
}

TEST_CASE_FIXTURE(HomeLives, "when all have refused an alert then a restart does not deliver it") {
  home->ask(1001, {.action = Action::alert});
  for (const auto& request : std::exchange(home->stack.sent, {})) request->reply({.status = 403});
  write();
  restart();
  CHECK(!home->gateway.incidents().at(0).delivered);
  CHECK(home->accept_all() == "alice MESSAGE, bob MESSAGE, carol MESSAGE, dave MESSAGE");
  CHECK(home->gateway.incidents().at(0).delivered);
  write();
  restart();
  CHECK((home->silent() && home->gateway.incidents().at(0).delivered));
}

TEST_CASE_FIXTURE(HomeLives, "when a group is in emergency then a restart invites its members") {
  home->invite("erin", {.emergency = true}, emergency);
  home->key(1001, emergency);
  write();
  const WallTime since = store.crash().groups.at(0).since;
  restart();
  CHECK(home->group().undelivered == 1);
  CHECK(home->accept_all() == "alice INVITE, bob INVITE, carol INVITE, dave INVITE, erin INVITE");
  CHECK(home->seen[0]->info().calling_user == user("erin"));
  CHECK(home->priorities() == "emergency");
  CHECK(home->group().initiators.size() == 2);
  CHECK(home->radio(1001).emergency_call == "emergency-call-granted");
  write();
  CHECK(store.crash().groups.at(0).since == since);
}

TEST_CASE_FIXTURE(HomeLives, "when an end had not reached the members then a restart tells them") {
  home->key(1001, emergency, true);
  home->accept_all();
  home->ask(1001, {.action = Action::cancel_emergency, .alert = true});
  write();
  restart();
  const Info end = home->to("bob", Method::message)->info();
  CHECK((end.emergency == false && !end.alert));
  CHECK(home->to("bob", Method::message)->info().originated_by == radio_id(1001));
  CHECK(home->group().emergency == "no-emergency");
}

TEST_CASE("when another gateway may have missed an answer then a restart does not forget that") {
  const auto joined = home_settings(
      [](Settings& settings, GroupSettings&) { settings.users[0].speaks_for = "far.example"; });
  FakeStore store;
  Home before(joined, rescue, &store);
  for (const bool active : {true, false}) {
    before.message("alice", {.alert = active});
    before.time.advance(0s);
    store.write();
    before.accept_all();
  }
  before.time.advance(0s);
  store.write();

  SUBCASE("before the correction") {
    Home after(joined, rescue, &store);
    after.gateway.restore(store.crash());
    CHECK(after.to("alice", Method::message)->info().alert == false);
  }
  SUBCASE("but afterwards nothing is kept") {
    before.time.advance(37s);
    CHECK(before.accept_all() == "alice MESSAGE");
    before.time.advance(0s);
    store.write();
    CHECK(store.crash().groups.at(0).blank());
  }
}

}  // namespace iwf::test
