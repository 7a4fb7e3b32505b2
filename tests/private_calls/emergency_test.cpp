// Emergency private calls: start, upgrade and cancel, from either side.
#include "tests/private_calls/desk.hpp"

namespace iwf::test {
namespace {

std::string states(const CallView& line) {
  return std::string(line.emergency) + " " + std::string(line.emergency_call) + " " +
         std::string(line.alert);
}

}  // namespace

TEST_CASE_FIXTURE(Desk, "when a radio starts and cancels an emergency then the states follow") {
  dial({.priority = emergency, .alert = true, .position = somewhere()});
  const auto invite = next(Method::invite);
  CHECK((invite->info().emergency == true && invite->info().alert == true));
  CHECK((invite->headers.priority == emergency && invite->info().organisation == "County Fire"));
  CHECK(invite->body.location->position == somewhere());
  CHECK(states(line()) == "confirm-pending emergency-pc-requested emergency-alert-confirm-pending");
  CHECK(results().empty());
  accept(invite);
  CHECK((results() == "1001 ptt accepted" && priorities() == "emergency"));
  CHECK(states(line()) == "in-progress emergency-pc-granted emergency-alert-initiated");

  dial({.action = Action::cancel_emergency, .alert = true});
  const auto cancel = next(Method::invite);
  CHECK((cancel->dialog == invite->dialog && cancel->headers.priority == normal));
  CHECK((cancel->info().emergency == false && cancel->info().alert == false));
  CHECK(states(line()) == "cancel-pending emergency-pc-granted emergency-alert-cancel-pending");
  SUBCASE("accepted") {
    accept(cancel);
    CHECK((results() == "1001 cancel_emergency accepted" && priorities() == "normal"));
    CHECK(states(line()) == "no-emergency emergency-pc-capable no-alert");
  }
  SUBCASE("refused") {
    cancel->reply(with_info(403, {.emergency = true, .alert = true}));
    CHECK((results() == "1001 cancel_emergency refused" && priorities().empty()));
    CHECK(states(line()) == "in-progress emergency-pc-granted emergency-alert-initiated");
  }
}

TEST_CASE_FIXTURE(Desk, "when a radio upgrades then a re-INVITE says so") {
  const auto dialog = connect();
  dial({.priority = emergency});
  const auto upgrade = accept_next();
  CHECK((upgrade->dialog == dialog && upgrade->headers.priority == emergency));
  CHECK((upgrade->info().emergency == true && upgrade->info().alert == false));
  CHECK((results() == "1001 ptt accepted" && line().priority == emergency));
}

TEST_CASE_FIXTURE(Desk,
                  "when an emergency comes while the user is rung then it calls anew at once") {
  dial({.answer_mode = AnswerMode::manual});
  const auto first = next(Method::invite);
  first->reply({.status = 180});
  dial({.priority = emergency});
  CHECK(first->cancelled);
  CHECK(accept_next()->info().emergency == true);
  CHECK(results() == "1001 ptt accepted, 1001 ptt accepted");
}

TEST_CASE_FIXTURE(Desk,
                  "when an emergency is not delivered then it is retried until it is decided") {
  dial({.priority = emergency});
  for (const Response& failure : {time_out(), Response{.status = 480}, Response{.status = 503}}) {
    next(Method::invite)->reply(failure);
    CHECK((results().empty() && line().undelivered == 1));
    time.advance(2s);
  }
  CHECK(gateway.alarms().at(0).name == "private line of radio 1001 and sip:alice@mcptt.example");
  dial(Action::hang_up);
  CHECK(results() == "1001 hang_up refused");
  auto invite = next(Method::invite);
  invite->reply({.status = 180});
  SUBCASE("no answer is no refusal") {
    time.advance(35s);
    CHECK(results().empty());
    accept_next();
    CHECK(results() == "1001 ptt accepted");
  }
  SUBCASE("to decline is one") {
    invite->reply(signalling::refusal(480, mcptt::WarningCode::declined));
    CHECK(results() == "1001 ptt refused");
  }
  SUBCASE("a cancel stops the ringing, and is still sent") {
    dial(Action::cancel_emergency);
    CHECK(invite->cancelled);
    CHECK(accept_next(Method::message)->info().emergency == false);
    CHECK(results() == "1001 ptt refused, 1001 cancel_emergency accepted");
  }
  time.advance(1min);
  CHECK((silent() && gateway.alarms().empty()));
}

TEST_CASE_FIXTURE(Desk, "when the call ends then its emergency stands until it is cancelled") {
  hang_up(connect(emergency));
  time.advance(1h);
  CHECK((line().state == "none" && line().emergency == "in-progress" && priorities().empty()));
  SUBCASE("the next key-up is an emergency call, here and on a talkgroup") {
    dial(Action::ptt);
    CHECK(next(Method::invite)->info().emergency == true);
    key(1001);
    CHECK(next(Method::invite)->info().emergency == true);
    return;
  }
  dial(Action::cancel_emergency);
  const auto cancel = next(Method::message);
  CHECK((cancel->info().emergency == false && cancel->info().request_uri == Uri(user("alice"))));
  SUBCASE("a cancel that fails or is refused ends nothing") {
    cancel->reply(time_out());
    dial(Action::cancel_emergency);
    next(Method::message)->reply(with_info(403, {.emergency = true}));
    CHECK(results() == "1001 cancel_emergency refused, 1001 cancel_emergency refused");
    CHECK(line().emergency == "in-progress");
  }
  SUBCASE("a bare 403 ends it only for the operator") {
    cancel->reply({.status = 403});
    CHECK((results() == "1001 cancel_emergency refused" && priorities().empty()));
    REQUIRE(gateway.cancel({.user = "1001", .private_lines = true}));
    next(Method::message)->reply({.status = 403});
    CHECK(priorities() == "normal");
  }
  SUBCASE("a peer that has forgotten it does not keep the radio in emergency") {
    cancel->reply({.status = 404});
    CHECK((reason() == "accepted: the peer holds no such emergency: 404" &&
           priorities() == "normal"));
    key(1001);
    CHECK(!next(Method::invite)->info().emergency);
  }
}

TEST_CASE(
    "when a radio in emergency may not call this user in emergency then its call is ordinary") {
  Desk desk(changed([](Settings& all) {
    all.adapters.front().profile.private_calls.emergency_recipients = std::set{user("bob")};
  }));
  desk.call(1001, emergency);
  desk.dial(Action::ptt);
  CHECK(!desk.accept_next()->info().emergency);
  desk.dial(Action::ptt, bob);
  desk.next(Method::bye);
  CHECK(desk.next(Method::invite)->info().emergency == true);
}

TEST_CASE("when a radio lacks a right then the call and the alert are decided apart") {
  Settings all = private_settings();
  Profile& profile = all.adapters.front().profile;
  SUBCASE("the right for groups is not enough") {
    profile.allow = {Right::emergency, Right::alert};
    Desk desk(all);
    desk.dial({.priority = emergency, .alert = true});
    CHECK(desk.reason() ==
          "refused: 403 (100 function not allowed due to user authorisation); the alert is sent "
          "alone");
    CHECK(desk.next(Method::message)->info().alert == true);
  }
  SUBCASE("the user is no recipient of its alerts") {
    profile.private_calls.alert_recipients = std::set{user("bob")};
    Desk desk(all);
    desk.dial({.priority = emergency, .alert = true});
    CHECK(desk.accept_next()->info().alert == false);
    CHECK(desk.reason() == "accepted: the alert was refused");
  }
  SUBCASE("it may not cancel") {
    profile.allow.erase(Right::cancel_emergency_private);
    Desk desk(all);
    desk.connect(emergency);
    desk.dial(Action::cancel_emergency);
    CHECK((desk.results() == "1001 cancel_emergency refused" && desk.silent()));
    CHECK(desk.gateway.cancel({.user = "1001", .private_lines = true})->asked == 1);
    desk.accept_next();
    CHECK(desk.priorities() == "normal");
  }
}

TEST_CASE_FIXTURE(Desk, "when a user raises and cancels an emergency then the radio is told") {
  bool controls = false;
  SUBCASE("participating") {}
  SUBCASE("controlling") {
    controls = true;
  }
  const auto dialog = offer(controls ? listed() : invitation())->dialog;
  CHECK(reinvite(dialog, {.emergency = true, .alert = true})->status() == 200);
  CHECK((priorities() == "emergency" && alerts() == "+alice"));
  CHECK(states(line()) == "in-progress emergency-pc-capable no-alert");
  CHECK(reinvite(dialog, {})->status() == 200);
  CHECK(priorities().empty());
  CHECK(reinvite(dialog, {.emergency = false, .alert = false})->status() == 200);
  CHECK((priorities() == "normal" && alerts() == "-alice"));
}

TEST_CASE("when a user lacks a right then the controlling function says what stands") {
  Settings all = private_settings();
  Profile& hers = all.users.front().profile;
  SUBCASE("6.3.3.1.13.2") {
    SUBCASE("the right") {
      hers.allow.erase(Right::emergency_private);
    }
    SUBCASE("the recipient") {
      hers.private_calls.emergency_recipients = std::set{radio_id(1002)};
    }
    Desk desk(all);
    const auto given = desk.offer(Desk::listed({.emergency = true, .alert = true}));
    CHECK((given->status() == 403 && given->info().emergency == false &&
           given->info().alert == true));
    CHECK((desk.priorities().empty() && desk.alerts() == "+alice" && desk.progress().empty()));
  }
  SUBCASE("6.3.3.1.13.4") {
    hers.allow.erase(Right::cancel_emergency_private);
    Desk desk(all);
    const auto given = desk.reinvite(desk.connect(emergency), {.emergency = false});
    CHECK((given->status() == 403 && given->info().emergency == true && desk.priorities().empty()));
  }
  SUBCASE("6.3.3.1.13.3, with warning 149 and INFO") {
    hers.allow.erase(Right::cancel_alert);
    Desk desk(all);
    Request invite = Desk::listed({.emergency = true, .alert = true});
    invite.headers.receives_info = true;
    const auto given =
        desk.reinvite(desk.offer(invite)->dialog, {.emergency = false, .alert = false});
    CHECK(refused_with(given, 200, 149));
    CHECK(desk.next(Method::info)->info().alert == true);
    CHECK((desk.priorities() == "emergency normal" && desk.alerts() == "+alice"));
  }
}

TEST_CASE_FIXTURE(Desk, "when a user's cancel is wrongly made then the emergency stands") {
  const auto dialog = connect(emergency);
  CHECK(refused_with(reinvite(dialog, {.emergency = false, .imminent_peril = true}), 403, 150));
  const auto given = stack.give(
      {Method::invite, {.priority = emergency}, {peer_sdp(), Info{.emergency = false}}}, dialog);
  CHECK((given->status() == 403 && given->info().emergency == true && priorities().empty()));
}

TEST_CASE("when a user calls in emergency then no rule of ordinary calls stops it") {
  Desk desk(changed([](Settings& all) {
    all.adapters.front().profile.private_calls.may_be_called = false;
    all.users.back().profile.private_calls.may_call = {};
  }));
  desk.connect();
  Request invite = Desk::invitation({.calling_user = user("bob"), .emergency = true});
  invite.body.sdp = mcptt::write_media({{"127.0.0.2", 30000}});
  CHECK(desk.stack.give(invite, desk.settings.controlling_psi)->status() == 200);
  desk.next(Method::bye);
  CHECK(desk.progress() == "ended(an emergency call came for the radio) called up");

  SUBCASE("but another emergency does, and that is on record") {
    const auto third = desk.offer(Desk::invitation({.emergency = true, .alert = true}));
    CHECK((refused_with(third, 486, 124) && third->info().alert == true &&
           desk.alerts() == "+alice"));
    CHECK(std::any_of(desk.log.begin(), desk.log.end(),
                      [](const Event& event) { return event.kind == "undelivered"; }));
  }
}

TEST_CASE_FIXTURE(Desk, "when an emergency call rings then it stands unless the radio declines") {
  const auto given = offer(invitation({.emergency = true}, AnswerMode::manual));
  CHECK((given->status() == 180 && priorities() == "emergency"));
  SUBCASE("missed") {
    time.advance(1h);
    CHECK((given->status() == 480 && line().emergency == "in-progress"));
    dial(Action::ptt);
    const auto back = accept_next();
    CHECK((back->headers.priority == normal && !back->info().emergency));
    CHECK(line().emergency == "in-progress");
    reinvite(back->dialog, {.emergency = false});
  }
  SUBCASE("the radio's cancel declines it too") {
    dial(Action::cancel_emergency);
    CHECK(refused_with(given, 480, 110));
  }
  SUBCASE("declined at its second ring") {
    time.advance(31s);
    offer(invitation({.emergency = true}, AnswerMode::manual));
    dial(Action::hang_up);
  }
  SUBCASE("a stale cancel does not make the answer a false one") {
    message({.emergency = false});
    dial(Action::answer);
    CHECK((given->status() == 200 && priorities() == "normal emergency"));
    return;
  }
  SUBCASE("declined") {
    dial(Action::hang_up);
  }
  CHECK(priorities() == "normal");
}

TEST_CASE_FIXTURE(Desk, "when an ordinary INVITE comes late then it ends no emergency call") {
  const auto first = offer(invitation({.emergency = true}));
  told.clear();
  CHECK(refused_with(offer(invitation()), 486, 124));
  CHECK((progress().empty() && next(Method::invite)->dialog == first->dialog));
  hang_up(first->dialog);
  CHECK((offer(invitation())->status() == 200 && priorities().empty()));
}

TEST_CASE_FIXTURE(Desk, "when the user has lost the call then an emergency key-up finds that out") {
  const auto dialog = connect(emergency);
  dial(Action::ptt);
  CHECK((results() == "1001 ptt accepted" && silent()));
  time.advance(5s);
  dial(Action::ptt);
  next(Method::invite)->reply({.status = 481});
  CHECK(results().empty());
  CHECK(accept_next()->dialog != dialog);
  CHECK(results() == "1001 ptt accepted");
}

TEST_CASE_FIXTURE(Desk,
                  "when an older emergency stands then a later call is still an ordinary one") {
  hang_up(offer(invitation({.emergency = true}))->dialog);
  offer(invitation());
  SUBCASE("it gives way to an emergency") {
    CHECK(offer(invitation({.calling_user = user("bob"), .emergency = true}))->status() == 200);
  }
  SUBCASE("it ends when it is idle") {
    gateway.on_sign(radio::Channel::line({}, RadioId{1001}, RadioId{alice}), sign::Idle{});
  }
  next(Method::bye);
  CHECK(gateway.calls().at(0).emergency == "in-progress");
}

TEST_CASE_FIXTURE(Desk, "when the user is busy then the emergency's alert goes alone") {
  dial({.priority = emergency, .alert = true});
  next(Method::invite)->reply({.status = 486});
  CHECK(reason() == "refused: 486; the alert is sent alone");
  CHECK(accept_next(Method::message)->info().alert == true);
  CHECK(line().alert == "emergency-alert-initiated");
}

TEST_CASE_FIXTURE(Desk, "when a user calls back then the radio's own emergency stands") {
  hang_up(connect(emergency));
  CHECK(offer(invitation({.emergency = false}))->status() == 200);
  CHECK((priorities().empty() && line().emergency == "in-progress"));
}

TEST_CASE_FIXTURE(Desk, "when a radio with no ID calls for help then it can be called back") {
  dial({.priority = emergency}, alice, 5000);
  const auto invite = accept_next();
  CHECK(invite->info().calling_user == gateway_id());
  hang_up(invite->dialog);
  CHECK(offer(invitation({.request_uri = Uri(gateway_id())}))->status() == 200);
  CHECK(line().radio == RadioId{5000});
}

}  // namespace iwf::test
