// What was true when a request was made may be no longer when it is sent or answered.
#include "tests/support/rig.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Rig, "when our cancel collides with a new call for help then it is dropped") {
  Priority level = emergency;
  Action action = Action::cancel_emergency;
  Info raised{.emergency = true};
  SUBCASE("an emergency") {}
  SUBCASE("a peril") {
    level = peril;
    action = Action::cancel_imminent_peril;
    raised = {.imminent_peril = true};
  }
  const auto dialog = call(1001, level);
  ask(1001, action);
  next(Method::invite)->reply({.status = 491});
  CHECK(reinvite(dialog, from_home(raised))->status() == 200);
  time.advance(4s);
  CHECK(silent());
  CHECK(results().ends_with("refused"));
}

TEST_CASE_FIXTURE(Rig, "when the peer echoes a radio's emergency then its cancel still follows") {
  key(1001, emergency);
  const auto invite = next(Method::invite);
  ask(1001, Action::cancel_emergency);
  notify({.calling_user = radio_id(1001), .emergency = true});
  accept(invite);
  CHECK(accept_next()->info().emergency == false);
}

TEST_CASE_FIXTURE(Rig, "when the peer starts a peril during our cancel then it is not cleared") {
  hang_up(call(1001, peril));
  ask(1001, Action::cancel_imminent_peril);
  const auto cancel = next(Method::message);
  invite_from_home({.imminent_peril = true});
  accept(cancel);
  CHECK(group().imminent_peril == "in-progress");
  CHECK(results() == "1001 cancel_imminent_peril refused");
}

TEST_CASE_FIXTURE(Rig, "when a passed cancel is announced first then the emergency is restated") {
  hang_up(call(1001, emergency));
  ask(1001, Action::cancel_emergency);
  const auto cancel = next(Method::message);
  key(1002, emergency);
  time.advance(settings.timers.emergency_wait);
  const auto dialog = accept_next()->dialog;

  SUBCASE("by the cancel's own notification") {
    reinvite(dialog, from_home({.calling_user = radio_id(1001), .emergency = false}));
    const auto again = accept_next();
    CHECK((again->info().emergency == true && again->info().calling_user == radio_id(1002)));
    accept(cancel);
    CHECK(priorities().empty());
  }
  SUBCASE("but not after a dispatcher's cancel") {
    reinvite(dialog, from_home({.emergency = false}));
    accept(cancel);
    CHECK(priorities() == "normal");
  }
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when a passed cancel is announced first then the alert is restated") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::cancel_alert);
  const auto cancel = next(Method::message);
  ask(1001, Action::alert);
  time.advance(settings.timers.emergency_wait);
  accept_next(Method::message);
  notify({.calling_user = radio_id(1001), .alert = false});
  accept(cancel);
  CHECK(accept_next(Method::message)->info().alert == true);
  CHECK(alerts().empty());
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when a second emergency follows a passed cancel then it is restated too") {
  hang_up(call(1001, emergency));
  ask(1001, Action::cancel_emergency);
  const auto cancel = next(Method::message);
  key(1002, emergency);
  time.advance(settings.timers.emergency_wait);
  next(Method::invite)->reply({.status = 403});
  key(1003, emergency);
  accept_next();
  accept(cancel);
  CHECK(accept_next()->info().calling_user == radio_id(1003));
  CHECK(silent());
}

TEST_CASE_FIXTURE(Rig, "when the emergency ends under a peril's INVITE then the peril is sent") {
  notify({.emergency = true});
  key(1001, peril);
  const auto invite = next(Method::invite);
  CHECK(!invite->info().imminent_peril);
  notify({.emergency = false});
  accept(invite);
  CHECK(results().empty());
  CHECK(accept_next()->info().imminent_peril == true);
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when a grant is from an earlier call then the peer is asked again") {
  Priority level = emergency;
  SUBCASE("an emergency") {}
  SUBCASE("a peril") {
    level = peril;
  }
  hang_up(call(1001, level));
  invite_from_home();
  key(1001, level);
  CHECK(results().empty());
  CHECK(accept_next()->info().has_indication());
  key(1001, level);
  CHECK(silent());
  CHECK(results() == "1001 ptt accepted, 1001 ptt accepted");
}

TEST_CASE_FIXTURE(Rig, "when a cancel's answer is lost then the next alarm is no repeat") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::cancel_alert);
  next(Method::message)->reply({.status = 504});
  ask(1001, Action::alert);
  CHECK(accept_next(Method::message)->info().alert == true);

  call(1001, emergency);
  ask(1001, Action::cancel_emergency);
  next(Method::invite)->reply({.status = 504});
  key(1001, emergency);
  CHECK(next(Method::invite)->info().emergency == true);
}

TEST_CASE_FIXTURE(Rig, "when both halves are cancelled apart before delivery then none goes on") {
  key(1001, emergency, true);
  const auto invite = next(Method::invite);
  ask(1001, Action::cancel_emergency);
  ask(1001, Action::cancel_alert);
  invite->reply(time_out());
  CHECK(accept_next(Method::message)->info().emergency == false);
  CHECK(accept_next(Method::message)->info().alert == false);
  CHECK(silent());
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE_FIXTURE(Rig, "when an alert ends during a cancel that fails then the radios are told") {
  ask(1001, Action::alert);
  accept_next(Method::message);
  ask(1001, Action::cancel_alert);
  const auto cancel = next(Method::message);
  notify({.alert = false, .originated_by = radio_id(1001)});
  SUBCASE("it fails") {
    cancel->reply(time_out());
    CHECK(alerts() == "-1001");
  }
  SUBCASE("its acceptance says as much") {
    accept(cancel);
    CHECK(alerts().empty());
  }
}

TEST_CASE_FIXTURE(Rig, "when an INFO follows a call then none of its indications is lost") {
  SUBCASE("a peril after a normal call") {
    stack.give({Method::info, {}, {.info = Info{.imminent_peril = true}}}, call(1001));
    CHECK(priorities() == "imminent_peril");
  }
  SUBCASE("the emergency is not granted after all") {
    stack.give({Method::info, {}, {.info = Info{.emergency = false}}}, call(1001, emergency));
    CHECK(priorities() == "normal");
  }
}

TEST_CASE_FIXTURE(Rig, "when a back-off ends with no ACK from the peer then an emergency goes on") {
  const auto dialog = call(1001);
  key(1001, emergency);
  next(Method::invite)->reply({.status = 491});
  stack.give({Method::invite, {}, {peer_sdp()}}, dialog);
  time.advance(4s + settings.timers.emergency_wait);
  CHECK(next(Method::invite)->starts_dialog);
}

TEST_CASE_FIXTURE(Rig, "when a radio has no MCPTT ID then it cancels only what it was granted") {
  SUBCASE("not another's emergency, after a peril") {
    call(1001, emergency);
    key(7, peril);
    ask(7, Action::cancel_emergency);
    CHECK(results() == "7 ptt accepted, 7 cancel_emergency refused");
  }
  SUBCASE("nor after its own was refused") {
    call(1001, emergency);
    key(7, emergency);
    next(Method::invite)->reply({.status = 403});
    ask(7, Action::cancel_emergency);
    CHECK(results() == "7 ptt refused, 7 cancel_emergency refused");
  }
  SUBCASE("its peril, which had to wait") {
    key(1001);
    key(7, peril);
    accept_next();
    accept_next();
    ask(7, Action::cancel_imminent_peril);
    CHECK(accept_next()->info().imminent_peril == false);
  }
  SUBCASE("its alert, with an emergency that is over") {
    reinvite(call(7, emergency, true), from_home({.emergency = false}));
    ask(7, {.action = Action::cancel_emergency, .alert = true});
    CHECK(accept_next()->info().alert == false);
  }
  CHECK(silent());
}

}  // namespace iwf::test
