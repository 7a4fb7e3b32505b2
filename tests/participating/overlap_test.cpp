// Events that overlap are neither lost nor doubled.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when an emergency comes during set-up then it follows the answer") {
  key(1001);
  key(1002, peril);
  key(1003, emergency);
  const auto invite = accept_next();
  const auto upgrade = accept_next();
  CHECK((upgrade->dialog == invite->dialog && upgrade->info().calling_user == radio_id(1003)));
  CHECK(results() == "1001 ptt accepted, 1003 ptt accepted, 1002 ptt accepted");
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when a lesser request is stuck then an emergency starts a new call") {
  bool in_call = false;
  SUBCASE("an INVITE") {
    key(1001);
  }
  SUBCASE("a re-INVITE") {
    in_call = true;
    call(1003);
    key(1001, peril);
  }
  const auto stuck = next(Method::invite);
  key(1002, emergency);
  time.advance(settings.timers.emergency_wait);
  if (in_call) next(Method::bye);
  CHECK(stuck->cancelled == !in_call);
  const auto invite = accept_next();
  CHECK((invite->starts_dialog && invite->info().emergency == true));
  CHECK(results() == "1002 ptt accepted, 1001 ptt accepted");

  accept(stuck);
  CHECK(stuck->acknowledged);
  if (!in_call) CHECK(next(Method::bye)->dialog == stuck->dialog);
  CHECK(group().call);
}

TEST_CASE_FIXTURE(Rig, "when a cancel comes during an upgrade then it follows the answer") {
  call(1001);
  key(1001, emergency);
  const auto upgrade = next(Method::invite);
  ask(1001, Action::cancel_emergency);
  CHECK(silent());
  SUBCASE("accepted") {
    accept(upgrade);
    CHECK(accept_next()->info().emergency == false);
    CHECK(priorities() == "emergency normal");
  }
  SUBCASE("refused, which leaves nothing to cancel") {
    upgrade->reply({.status = 403});
  }
  CHECK(results().ends_with("1001 cancel_emergency accepted"));
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when an emergency comes during a cancel then it is raised afterwards") {
  call(1001, emergency);
  ask(1001, Action::cancel_emergency);
  key(1001, emergency);
  accept_next();
  CHECK(accept_next()->info().emergency == true);
  CHECK(priorities() == "normal emergency");
}

TEST_CASE_FIXTURE(Rig, "when a radio keys up during its cancel then that is no new emergency") {
  call(1001, emergency);
  ask(1001, Action::cancel_emergency);
  key(1001);
  accept_next();
  CHECK(silent());
  CHECK(group().emergency == "no-emergency");
}

TEST_CASE_FIXTURE(Rig, "when an emergency passes a slow cancel then it is stated again after it") {
  hang_up(call(1001, emergency));
  ask(1001, Action::cancel_emergency);
  const auto cancel = next(Method::message);
  key(1002, emergency);
  time.advance(settings.timers.emergency_wait);
  accept_next();
  accept(cancel);
  CHECK(accept_next()->info().emergency == true);
  CHECK(results() == "1001 cancel_emergency refused, 1002 ptt accepted");
  CHECK(priorities().empty());
}

TEST_CASE_FIXTURE(Rig,
                  "when an alert passes its own slow cancel then it is stated again after it") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::cancel_alert);
  const auto cancel = next(Method::message);
  ask(1001, Action::alert);
  time.advance(settings.timers.emergency_wait);
  CHECK(accept_next(Method::message)->info().alert == true);
  accept(cancel);
  CHECK(accept_next(Method::message)->info().alert == true);
  CHECK(radio(1001).alert == "emergency-alert-initiated");
}

TEST_CASE_FIXTURE(Rig,
                  "when the peer starts an emergency during our cancel then it is not cleared") {
  hang_up(call(1001, emergency));
  ask(1001, Action::cancel_emergency);
  const auto cancel = next(Method::message);
  invite_from_home({.emergency = true});
  accept(cancel);
  CHECK(group().emergency == "in-progress");
  CHECK(results() == "1001 cancel_emergency refused");
}

TEST_CASE_FIXTURE(Rig, "when two radios raise an emergency at once then each is named once") {
  key(1001, emergency);
  key(1002, emergency);
  key(1001, emergency);
  CHECK(accept_next()->info().calling_user == radio_id(1001));
  const auto second = next(Method::invite);
  CHECK(second->info().calling_user == radio_id(1002));
  second->reply(with_info(403, {.emergency = false}));
  CHECK(results() == "1001 ptt accepted, 1001 ptt accepted, 1002 ptt refused");
  CHECK(group().emergency == "in-progress");
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when two radios cancel at once then one request goes") {
  call(1001, emergency);
  ask(1001, Action::cancel_emergency);
  ask(1002, Action::cancel_emergency);
  accept_next();
  CHECK(results() == "1001 cancel_emergency accepted, 1002 cancel_emergency accepted");
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when the first caller is refused then the next tries under its own ID") {
  key(1001);
  key(1002);
  next(Method::invite)->reply({.status = 403});
  CHECK(accept_next()->info().calling_user == radio_id(1002));
}

TEST_CASE_FIXTURE(Rig, "when a call is being set up then alerts do not wait for it") {
  key(1001);
  ask(1002, Action::alert);
  ask(1003, Action::alert);
  CHECK(stack.sent.size() == 3);
}

TEST_CASE_FIXTURE(Rig, "when an upgrade collides then it is made afresh after the back-off") {
  const auto dialog = call(1001);
  key(1001, peril);
  const auto upgrade = next(Method::invite);
  CHECK(reinvite(dialog, from_home({.emergency = true}))->status() == 491);
  upgrade->reply({.status = 491});
  CHECK(group().imminent_peril == "confirm-pending");
  SUBCASE("and goes again") {
    time.advance(2099ms);
    CHECK(silent());
    time.advance(1901ms);
    CHECK(accept_next()->info().imminent_peril == true);
  }
  SUBCASE("unless the peer's has made it needless") {
    CHECK(reinvite(dialog, from_home({.emergency = true}))->status() == 200);
    time.advance(4s);
    CHECK(silent());
  }
  CHECK(results() == "1001 ptt accepted");
}

}  // namespace iwf::test
