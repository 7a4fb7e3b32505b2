// TS 24.379 12.1.3, 6.3.3.1.12 and 6.3.3.1.20.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when a member alerts then the others are told and it gets a receipt") {
  CHECK(message("alice", {.alert = true, .client_id = "urn:uuid:1"}, somewhere())->status() == 200);
  CHECK(accept_all() == "bob MESSAGE, carol MESSAGE, dave MESSAGE, alice MESSAGE");
  const Info alert = seen[0]->info();
  CHECK((alert.alert == true && !alert.emergency && alert.organisation == "Fire & Rescue"));
  CHECK(seen[0]->body.location.value().position == somewhere());
  const Info receipt = seen[3]->info();
  CHECK((receipt.alert == true && receipt.alert_received == true));
  CHECK((receipt.client_id == "urn:uuid:1" && receipt.calling_group == group_id()));
  CHECK(take<radio::AlertChange>().at(0).position == somewhere());
  CHECK(!group().call);
}

TEST_CASE_FIXTURE(Home, "when an alert is raised inside a call then the others get a MESSAGE") {
  join({"alice", "bob"});
  CHECK(invite("alice", {.alert = true})->status() == 200);
  CHECK(accept_all() == "bob MESSAGE, carol MESSAGE, dave MESSAGE");
}

TEST_CASE_FIXTURE(Home, "when another user cancels an alert then originated-by names its owner") {
  message("alice", {.alert = true});
  accept_all();
  message("bob", {.alert = false});
  CHECK(accept_all() == "bob MESSAGE");
  CHECK(group().alerts.size() == 1);

  message("bob", {.alert = false, .originated_by = user("alice")});
  CHECK(accept_all() == "alice MESSAGE, carol MESSAGE, dave MESSAGE, bob MESSAGE");
  CHECK((seen[0]->info().alert == false && seen[0]->info().originated_by == user("alice")));
  CHECK((seen[3]->info().alert == false && seen[3]->info().alert_received == true));
  CHECK(alerts() == "+alice -alice");
}

TEST_CASE("when an alert or its cancel is not authorised then the 403 states the alert") {
  Home home(home_settings([](Settings& settings, GroupSettings&) {
    settings.users[0].profile.allow = {Right::alert};
    settings.users[1].profile.allow = {};
  }));
  CHECK(home.message("bob", {.alert = true})->info().alert == false);
  CHECK(refused_with(home.message("nobody", {.alert = true}), 403, WarningCode::not_affiliated));
  home.message("alice", {.alert = true});
  const auto given = home.message("alice", {.alert = false});
  CHECK((given->status() == 403 && given->info().alert == true));
}

TEST_CASE_FIXTURE(Home, "when a member affiliates afterwards then it is told of the alert") {
  message("alice", {.alert = true}, somewhere());
  message("alice", {.alert = true});
  accept_all();
  join({"erin"});
  const auto late = to("erin", Method::message);
  CHECK((late->info().alert == true && late->info().calling_user == user("alice")));
  CHECK(late->body.location.value().position == somewhere());
}

TEST_CASE_FIXTURE(Home, "when an emergency's call cannot be made then its alert still goes out") {
  ports.capacity = 0;
  const auto given = invite("alice", {.emergency = true, .alert = true}, emergency);
  CHECK((given->status() == 500 && given->info().alert == true));
  CHECK(alerts() == "+alice");
}

}  // namespace iwf::test
