// Ordinary private calls that a radio starts.
#include "tests/private_calls/desk.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Desk, "when a radio dials a user then the gateway controls the call") {
  dial(Action::ptt);
  const auto invite = next(Method::invite);
  CHECK(invite->route.to == Uri(user("participating")));
  CHECK(invite->headers.asserted_identity == settings.controlling_psi);
  CHECK((invite->headers.contact->focus && invite->headers.answer_mode == AnswerMode::automatic));
  CHECK(invite->info().session_type == mcptt::SessionType::private_call);
  CHECK(invite->info().request_uri == Uri(user("alice")));
  CHECK(invite->info().calling_user == radio_id(1001));
  CHECK((!invite->body.recipients && !invite->info().calling_group));
  CHECK(mcptt::read_media(*invite->body.sdp)->floor);
  CHECK((results().empty() && line().state == "calling"));

  accept(invite);
  CHECK((results() == "1001 ptt accepted" && progress() == "up"));
  const CallView view = line();
  CHECK((view.state == "up" && view.role == "controlling" && view.caller == radio_id(1001)));
  CHECK((view.user == user("alice") && view.target == RadioId{alice}));

  dial(Action::ptt);
  CHECK((results() == "1001 ptt accepted" && silent()));
  dial(Action::hang_up);
  CHECK(results() == "1001 hang_up accepted");
  CHECK(progress() == "ended(the radio hung up)");
  accept_next(Method::bye);
  time.advance(10s);
  CHECK((gateway.calls().empty() && gateway.quiet() && ports.in_use == 0));
  CHECK(gateway.radios().empty());
}

TEST_CASE("when private calls are homed at the peer then the callee is in a list") {
  Desk desk(changed([](Settings& all) {
    all.private_calls_at_peer = true;
    all.adapters.front().profile.private_calls.may_call = {};
  }));
  desk.dial({.answer_mode = AnswerMode::forced});
  const auto invite = desk.accept_next();
  CHECK(invite->route.to == Uri(user("controlling")));
  CHECK((!invite->headers.contact->focus && invite->headers.answer_mode == AnswerMode::forced));
  CHECK(invite->body.recipients->users == std::vector{user("alice")});
  CHECK((!invite->info().request_uri && desk.line().role == "participating"));
}

TEST_CASE_FIXTURE(Desk, "when the user is rung then the radio hears how that ends") {
  dial({.answer_mode = AnswerMode::manual});
  const auto invite = next(Method::invite);
  CHECK(invite->headers.answer_mode == AnswerMode::manual);
  time.advance(20s);
  invite->reply({.status = 180});
  invite->reply({.status = 180});
  CHECK((progress() == "ringing" && line().state == "ringing"));

  SUBCASE("answered, later than invite_limit") {
    time.advance(29s);
    accept(invite);
    CHECK((results() == "1001 ptt accepted" && progress() == "up"));
  }
  SUBCASE("declined") {
    invite->reply(signalling::refusal(480, mcptt::WarningCode::declined));
    CHECK(reason() == "refused: 480 (110 user declined the call invitation)");
    CHECK(progress() == "ended(480 (110 user declined the call invitation))");
  }
  SUBCASE("busy") {
    invite->reply(signalling::refusal(486, mcptt::WarningCode::too_many_private_calls));
    CHECK(reason() == "refused: 486 (124 maximum number of private calls reached)");
  }
  SUBCASE("no answer") {
    time.advance(30s);
    CHECK((invite->cancelled && reason() == "refused: no answer"));
    CHECK(progress() == "ended(no answer)");
  }
  SUBCASE("the radio gives up") {
    dial(Action::hang_up);
    CHECK(invite->cancelled);
    CHECK(results() == "1001 ptt refused, 1001 hang_up accepted");
  }
  time.advance(1s);
  CHECK(silent());
}

TEST_CASE("when a call reaches its limit then it is released, unless it is an emergency") {
  Desk desk(changed([](Settings& all) { all.timers.private_call_limit = 60s; }));
  const auto dialog = desk.connect();
  desk.time.advance(59s);
  SUBCASE("ordinary") {}
  SUBCASE("the limit starts from zero after an emergency") {
    desk.reinvite(dialog, {.emergency = true});
    desk.time.advance(10min);
    desk.reinvite(dialog, {.emergency = false});
    desk.time.advance(59s);
  }
  CHECK(desk.silent());
  desk.time.advance(1s);
  desk.next(Method::bye);
  CHECK(desk.progress() == "ended(it reached private_call_limit)");
}

TEST_CASE("when a radio lacks a right then it is told the warning") {
  Settings all = private_settings();
  PrivateProfile& own = all.adapters.front().profile.private_calls;
  PrivateProfile& hers = all.users.front().profile.private_calls;
  radio::Request request;
  std::string warning;
  SUBCASE("107") {
    own.may_call = {}, warning = "107";
  }
  SUBCASE("125") {
    own.may_call = {AnswerMode::manual}, warning = "125";
  }
  SUBCASE("126") {
    own.may_call = {AnswerMode::automatic}, own.calls = AnswerMode::manual, warning = "126";
  }
  SUBCASE("127") {
    hers.may_be_called = false, warning = "127";
  }
  SUBCASE("143") {
    request.answer_mode = AnswerMode::forced, warning = "143";
  }
  SUBCASE("144") {
    own.callees = std::set{user("bob")}, warning = "144";
  }
  SUBCASE("159") {
    hers.callers = std::set{radio_id(1002)}, warning = "159";
  }
  Desk desk(all);
  desk.dial(request);
  CHECK(desk.reason().starts_with("refused: 403 (" + warning));
  CHECK(desk.silent());
}

TEST_CASE_FIXTURE(Desk, "when a request makes no sense then the radio is told why") {
  dial(Action::ptt, 777);
  CHECK(reason() == "refused: 145 unable to determine called party: no user has the radio_id 777");
  dial({.priority = peril});
  CHECK(reason() == "refused: a private call has no imminent peril");
  dial(Action::answer);
  CHECK(reason() == "refused: no call is ringing");
  dial({}, alice, 5000);
  CHECK(reason().starts_with("refused: 141"));
  ask(1001, Action::hang_up);
  CHECK(reason() == "refused: that is for private calls");
  CHECK((silent() && gateway.calls().empty()));
}

TEST_CASE_FIXTURE(Desk, "when speech trails a hang-up then it starts no call") {
  connect();
  dial(Action::hang_up);
  accept_next(Method::bye);
  dial({.unasked = true});
  CHECK(silent());
}

TEST_CASE_FIXTURE(Desk, "when a radio dials somebody else then its first call ends") {
  connect();
  dial(Action::ptt, bob);
  next(Method::bye);
  CHECK(next(Method::invite)->info().request_uri == Uri(user("bob")));
  CHECK(progress() == "ended(the radio called somebody else)");
}

TEST_CASE_FIXTURE(Desk, "when a call is idle then it ends, unless it is an emergency") {
  const auto channel = radio::Channel::line({}, RadioId{1001}, RadioId{alice});
  const auto dialog = connect(emergency);
  gateway.on_sign(channel, sign::Idle{});
  CHECK(silent());
  reinvite(dialog, {.emergency = false});
  gateway.on_sign(channel, sign::Idle{});
  next(Method::bye);
}

}  // namespace iwf::test
