// Ordinary private calls that a user starts.
#include "tests/private_calls/desk.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Desk, "when a user calls a radio then either function answers at once") {
  bool controls = false;
  SUBCASE("participating") {}
  SUBCASE("controlling") {
    controls = true;
  }
  const auto given = offer(controls ? listed() : invitation());
  CHECK((given->responses.size() == 1 && given->status() == 200));
  CHECK(given->last().headers.contact->focus == controls);
  CHECK(told.front().first == radio::Channel::line({}, RadioId{1001}, RadioId{alice}));
  CHECK(progress() == "called up");
  CHECK(line().role == (controls ? "controlling" : "participating"));
  CHECK(line().caller == user("alice"));
  hang_up(given->dialog);
  CHECK((progress() == "ended(the peer hung up)" && gateway.calls().empty()));
}

TEST_CASE_FIXTURE(Desk, "when a radio is rung then the user hears how that ends") {
  const auto given = offer(invitation({}, AnswerMode::manual));
  CHECK((given->status() == 180 && progress() == "rung" && line().state == "ringing"));
  time.advance(29s);
  SUBCASE("answered") {
    dial(Action::answer);
    CHECK((given->status() == 200 && results() == "1001 answer accepted" && progress() == "up"));
    given->ack();
  }
  SUBCASE("a key-up answers") {
    dial(Action::ptt);
    CHECK((given->status() == 200 && results() == "1001 ptt accepted" && progress() == "up"));
    given->ack();
  }
  SUBCASE("declined") {
    dial(Action::hang_up);
    CHECK((refused_with(given, 480, 110) && progress() == "ended(declined)"));
  }
  SUBCASE("no answer") {
    time.advance(1s);
    CHECK(given->last().describe() == "480 (the radio did not answer)");
    CHECK(progress() == "ended(no answer)");
  }
  SUBCASE("cancelled") {
    given->cancel();
    CHECK(progress() == "ended(the caller gave up)");
  }
  time.advance(1min);
  CHECK((silent() && progress().empty()));
}

TEST_CASE("when a radio answers by hand then only a user with the right can force it") {
  Desk desk(changed([](Settings& all) {
    all.adapters.front().profile.private_calls.answers = AnswerMode::manual;
    all.users.back().profile.private_calls.may_call.insert(AnswerMode::forced);
  }));
  CHECK(desk.offer(Desk::invitation({}, AnswerMode::automatic))->status() == 180);
  CHECK(desk.offer(Desk::invitation({}, AnswerMode::forced))->status() == 200);
  const Uri other(radio_id(1002));
  CHECK(
      refused_with(desk.offer(Desk::listed({.request_uri = other}, AnswerMode::forced)), 403, 143));
  CHECK(desk.offer(Desk::listed({.request_uri = other, .calling_user = user("bob")},
                                AnswerMode::forced))
            ->status() == 200);
}

TEST_CASE_FIXTURE(Desk, "when a radio is in a call then another user finds it busy") {
  connect();
  CHECK(refused_with(offer(invitation({.calling_user = user("bob")})), 486, 124));
  CHECK((silent() && progress().empty()));
  CHECK(offer(invitation({.request_uri = Uri(radio_id(1002))}))->status() == 200);
}

TEST_CASE("when a user's call may not be taken then it gets its status and warning") {
  Settings all = private_settings();
  PrivateProfile& radios = all.adapters.front().profile.private_calls;
  PrivateProfile& hers = all.users.front().profile.private_calls;
  Request invite = Desk::listed({}, AnswerMode::automatic);
  std::pair<int, unsigned> wanted;
  SUBCASE("107") {
    hers.may_call = {}, wanted = {403, 107};
  }
  SUBCASE("no profile") {
    invite.body.info->calling_user = user("eve"), wanted = {403, 107};
  }
  SUBCASE("125") {
    hers.may_call = {AnswerMode::manual}, wanted = {403, 125};
  }
  SUBCASE("127") {
    radios.may_be_called = false, wanted = {403, 127};
  }
  SUBCASE("144") {
    hers.callees = std::set{radio_id(1002)}, wanted = {403, 144};
  }
  SUBCASE("159") {
    radios.callers = std::set{user("bob")}, wanted = {403, 159};
  }
  SUBCASE("two callees") {
    invite.body.recipients->users.push_back(radio_id(1002)), wanted = {403, 145};
  }
  SUBCASE("no such radio") {
    invite.body.recipients->users = {radio_id(5000)}, wanted = {404, 141};
  }
  SUBCASE("no floor control") {
    invite.body.sdp = mcptt::write_media({{"127.0.0.2", 30000}});
    wanted = {403, 181};
  }
  Desk desk(all);
  CHECK(refused_with(desk.offer(invite), wanted.first, wanted.second));
  CHECK((desk.progress().empty() && desk.gateway.calls().empty() && desk.ports.in_use == 0));
}

TEST_CASE_FIXTURE(Desk, "when the radio link is down then nothing for a radio is accepted") {
  gateway.on_radio(radio::LinkState{{}, false});
  CHECK(offer(invitation())->status() == 480);
  CHECK(offer(invitation({.emergency = true}))->status() == 480);
  CHECK(message({.alert = true})->status() == 480);
  CHECK((log.back().kind == "undelivered" && log.back().severity == Severity::error));
}

TEST_CASE("when a radio is on two adapters then it is called where it was last heard") {
  Desk desk(changed([](Settings& all) { all.adapters.push_back(all.adapters.front()); }));
  desk.gateway.on_radio(radio::LinkState{AdapterId{1}, true});
  const auto channel = radio::Channel::line(AdapterId{1}, RadioId{1001}, RadioId{bob});
  desk.gateway.on_radio(radio::Request{channel, RadioId{1001}, Action::hang_up});
  desk.time.advance(1min);
  desk.told.clear();
  desk.offer(Desk::invitation());
  CHECK(desk.told.front().first.adapter == AdapterId{1});
}

TEST_CASE("when a caller has no radio_id then it is lent a number that the radio can call back") {
  Desk desk(changed([](Settings& all) { all.spare_numbers = {900, 901}; }));
  const auto from = [&](const char* name, unsigned radio) {
    return desk.offer(
        Desk::invitation({.request_uri = Uri(radio_id(radio)), .calling_user = user(name)}));
  };
  const auto eve = from("eve", 1001);
  CHECK(desk.line().target == RadioId{900});
  from("mallory", 1002);
  CHECK(from("trent", 1003)->last().describe() == "480 (no spare number is left for the caller)");

  desk.hang_up(eve->dialog);
  desk.time.advance(1min);
  desk.dial(Action::ptt, 900);
  const auto back = desk.next(Method::invite);
  CHECK(back->info().request_uri == Uri(user("eve")));
  back->reply({.status = 486});
  desk.time.advance(1min);
  CHECK(from("trent", 1003)->status() == 200);
}

TEST_CASE_FIXTURE(Desk, "when two calls cross then the one from the lesser ID is kept") {
  dial(Action::ptt);
  const auto ours = next(Method::invite);
  SUBCASE("ours") {
    CHECK(refused_with(offer(invitation()), 486, 124));
    accept(ours);
  }
  SUBCASE("but an emergency wins, and does not ring") {
    CHECK(offer(invitation({.emergency = true}, AnswerMode::manual))->status() == 200);
    CHECK(ours->cancelled);
  }
  CHECK((results() == "1001 ptt accepted" && line().state == "up"));
}

}  // namespace iwf::test
