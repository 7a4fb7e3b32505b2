// A radio's alerts: TS 24.379 12.1.1.1 and 12.1.1.2.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when a radio alerts then a MESSAGE carries its ID and location") {
  ask(1001, {.action = Action::alert, .position = somewhere()});
  const auto alert = next(Method::message);
  CHECK(alert->info().alert == true);
  CHECK(!alert->info().emergency);
  CHECK(alert->info().calling_user == radio_id(1001));
  CHECK(alert->body.location.value().position == somewhere());
  CHECK(radio(1001).alert == "emergency-alert-confirm-pending");
  CHECK(group().alerts.empty());
  accept(alert);
  CHECK(results() == "1001 alert accepted");
  CHECK(group().alerts == std::vector{radio_id(1001)});
  CHECK(radio(1001).emergency_state);

  ask(1001, Action::cancel_alert);
  const auto cancel = next(Method::message);
  CHECK(cancel->info().alert == false);
  CHECK(cancel->info().client_id == alert->info().client_id);
  CHECK(radio(1001).alert == "emergency-alert-cancel-pending");
  SUBCASE("cancel accepted") {
    accept(cancel);
    CHECK(group().alerts.empty());
    CHECK(!radio(1001).emergency_state);
  }
  SUBCASE("cancel refused") {
    cancel->reply({.status = 403});
    CHECK(radio(1001).alert == "emergency-alert-initiated");
    CHECK(results() == "1001 cancel_alert refused");
  }
}

TEST_CASE_FIXTURE(Rig, "when an alert is refused then the radio can still make normal calls") {
  ask(1001, Action::alert);
  next(Method::message)->reply({.status = 403});
  CHECK(results() == "1001 alert refused");
  CHECK(radio(1001).alert == "no-alert");
  key(1001);
  CHECK(!next(Method::invite)->info().has_indication());
}

TEST_CASE_FIXTURE(Rig,
                  "when an alarm is repeated then it is sent once and each press is answered") {
  ask(1001, Action::alert);
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::alert);
  CHECK(silent());
  CHECK(results() == "1001 alert accepted, 1001 alert accepted, 1001 alert accepted");

  time.advance(settings.timers.alert_repeat);
  ask(1001, Action::alert);
  next(Method::message)->reply({.status = 403});
  CHECK(radio(1001).alert == "emergency-alert-initiated");
}

TEST_CASE_FIXTURE(Rig, "when a repeated alarm has moved then the new location follows") {
  ask(1001, {.action = Action::alert, .position = somewhere(10)});
  ask(1001, {.action = Action::alert, .position = somewhere(11)});
  accept_next(Method::message);
  CHECK(accept_next(Method::message)->body.location.value().position == somewhere(11));
  ask(1001, {.action = Action::alert, .position = somewhere(12)});
  CHECK(accept_next(Method::message)->body.location.value().position == somewhere(12));
  CHECK(take<radio::Outcome>().size() == 3);
}

TEST_CASE_FIXTURE(Rig, "when two radios share the gateway's ID then one cancel spares the other") {
  for (const unsigned radio : {7, 8}) {
    ask(radio, Action::alert);
    CHECK(accept_next(Method::message)->info().calling_user == gateway_id());
  }
  ask(7, Action::cancel_alert);
  CHECK(silent());
  CHECK(group().alerts == std::vector{gateway_id()});
  ask(8, Action::cancel_alert);
  accept_next(Method::message);
  CHECK(group().alerts.empty());
}

TEST_CASE_FIXTURE(Rig, "when a confirmation comes then it reaches the radio and changes nothing") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::cancel_alert);
  accept_next(Method::message);
  Info late{.request_uri = Uri(radio_id(1001)), .alert = true, .alert_received = true};
  SUBCASE("with the group") {
    late = from_home(late);
  }
  SUBCASE("without") {}
  CHECK(stack.give({Method::message, {}, {.info = late}}, settings.participating_psi)->status() ==
        200);
  const auto heard = take<radio::Confirmation>();
  REQUIRE(heard.size() == 1);
  CHECK((heard[0].radio == RadioId{1001} && heard[0].action == Action::alert));
  CHECK(group().alerts.empty());
}

}  // namespace iwf::test
