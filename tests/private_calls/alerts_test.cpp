// Alerts that are aimed at one user or one radio.
#include "tests/private_calls/desk.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Desk, "when a radio alerts a user then that is retried until it is accepted") {
  dial({.action = Action::alert, .position = somewhere()});
  next(Method::message)->reply({.status = 503});
  time.advance(2s);
  CHECK((results().empty() && line().alert == "emergency-alert-confirm-pending"));
  const auto alert = accept_next(Method::message);
  CHECK((alert->info().request_uri == Uri(user("alice")) && !alert->info().calling_group));
  CHECK((alert->info().alert == true && alert->body.location->position == somewhere()));
  CHECK((results() == "1001 alert accepted" && line().alert == "emergency-alert-initiated"));

  CHECK(message({.alert = true, .alert_received = true})->status() == 200);
  CHECK(take<radio::Confirmation>().size() == 1);
  dial(Action::cancel_alert);
  CHECK(accept_next(Method::message)->info().alert == false);
  CHECK((results() == "1001 cancel_alert accepted" && gateway.calls().empty()));
}

TEST_CASE_FIXTURE(Desk, "when the user is being rung then an alert does not wait") {
  dial(Action::ptt);
  next(Method::invite)->reply({.status = 180});
  dial(Action::alert);
  next(Method::message);
}

TEST_CASE("when a user is not among a radio's recipients then the alert is refused") {
  Desk desk(changed([](Settings& all) {
    all.adapters.front().profile.private_calls.alert_recipients = std::set{user("bob")};
  }));
  desk.dial(Action::alert);
  CHECK((desk.results() == "1001 alert refused" && desk.silent()));
  desk.dial(Action::alert, bob);
  desk.next(Method::message);
}

TEST_CASE_FIXTURE(Desk, "when a user alerts a radio then the radio and the operator learn where") {
  const auto position = *Position::from_degrees(-33.8688, 151.2093);
  const Info plain{
      .request_uri = Uri(radio_id(1001)), .calling_user = user("alice"), .alert = true};
  const Request request{Method::message, {}, {.info = plain, .location = {{.position = position}}}};
  CHECK(stack.give(request, settings.participating_psi)->status() == 200);
  CHECK(take<radio::AlertChange>().at(0).position == position);
  CHECK((line().alerts.at(0).position == position && silent()));
  SUBCASE("the user ends it") {
    message({.alert = false});
  }
  SUBCASE("the operator ends it") {
    CHECK(!gateway.cancel({.user = "1002", .private_lines = true}));
    CHECK(gateway.cancel({.user = "sip:alice@mcptt.example", .private_lines = true})->done == 1);
  }
  CHECK((alerts() == "-alice" && gateway.calls().empty()));
}

TEST_CASE("when a user alerts through the controlling function then its rights are checked") {
  Desk desk(changed([](Settings& all) {
    all.users.back().profile.private_calls.alert_recipients = std::set{radio_id(1002)};
  }));
  const auto refused = desk.message({.calling_user = user("bob"), .alert = true}, true);
  CHECK((refused->status() == 403 && refused->info().alert == false && desk.alerts().empty()));

  CHECK(desk.message({.alert = true, .client_id = "urn:uuid:1"}, true, somewhere())->status() ==
        200);
  const Info receipt = desk.next(Method::message)->info();
  CHECK((receipt.alert == true && receipt.alert_received == true));
  CHECK((receipt.client_id == "urn:uuid:1" && receipt.request_uri == Uri(user("alice"))));
  desk.message({.alert = true}, true);
  CHECK(desk.line().alerts.at(0).position == somewhere());
}

}  // namespace iwf::test
