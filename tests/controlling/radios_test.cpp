// A radio's request on a group that is homed here.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when a radio raises and cancels an emergency then the members follow") {
  join({"alice"});
  ask(1001, {.priority = emergency, .alert = true, .position = somewhere()});
  CHECK(results() == "1001 ptt accepted");
  CHECK(accept_all() == "alice re-INVITE, bob INVITE, carol INVITE, dave INVITE");
  CHECK(seen[0]->info().calling_user == radio_id(1001));
  CHECK(seen[0]->info().organisation == "Radio Corps");
  CHECK(radio(1001).emergency_call == "emergency-call-granted");
  CHECK(radio(1001).alert == "emergency-alert-initiated");
  CHECK(alerts().empty());

  key(1001);
  key(1001, emergency, true);
  CHECK(silent());
  ask(1001, {.action = Action::cancel_emergency, .alert = true});
  accept_all();
  CHECK((seen.size() == 4 && seen[0]->info().emergency == false && seen[0]->info().alert == false));
  CHECK(priorities() == "emergency normal");
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE_FIXTURE(Home, "when a radio repeats its alarm then the members are told once") {
  ask(1001, Action::alert);
  ask(1001, Action::alert);
  CHECK(results() == "1001 alert accepted, 1001 alert accepted");
  accept_all();
  CHECK(seen.size() == 4);
  key(1001);
  CHECK(priorities() == "emergency");
  message("bob", {.emergency = false, .alert = false, .originated_by = radio_id(1001)});
  CHECK(alerts() == "-1001");
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE("when a radio has an entry then it has that name, ID and rights") {
  Home home(home_settings([](Settings& settings, GroupSettings&) {
    settings.radios["lmr.example"][RadioId{7}] = {"Engine 7", user("e7"), Rights{Right::alert}};
  }));
  home.key(7, emergency, true);
  CHECK(home.results() == "7 ptt refused");
  home.accept_all();
  CHECK((home.seen.at(0)->info().calling_user == user("e7") && home.radio(7).name == "Engine 7"));
  home.key(7);
  CHECK(home.results() == "7 ptt accepted");
  CHECK(home.group().emergency == "no-emergency");
}

TEST_CASE_FIXTURE(Home, "when radios have no MCPTT ID then their alerts share the gateway's") {
  key(7);
  ask(7, Action::alert);
  ask(8, Action::alert);
  accept_all();
  ask(7, Action::cancel_alert);
  CHECK(silent());
  CHECK(results() == "7 ptt refused, 7 alert accepted, 8 alert accepted, 7 cancel_alert accepted");
  ask(8, Action::cancel_alert);
  CHECK(group().alerts.empty());
}

}  // namespace iwf::test
