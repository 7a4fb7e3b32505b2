// What an operator sees and does, in both roles.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when the operator cancels in a group homed here then all are told") {
  key(1001, emergency, true);
  message("dave", {.alert = true});
  accept_all();
  told.clear();
  CHECK(gateway.cancel({"201", false, false, true, "1001"})->done == 1);
  CHECK(alerts() == "-1001");
  CHECK(gateway.cancel({group_id().str()})->done == 2);
  CHECK(priorities() == "normal");
  CHECK((group().alerts.empty() && !radio(1001).emergency_state));
  CHECK(to("bob", Method::invite)->info().calling_user == gateway_id());
  CHECK(gateway.cancel({"201"})->done == 0);
  CHECK(!gateway.cancel({"7"}));
}

TEST_CASE_FIXTURE(Home, "when the operator cancels at a peer then it goes as the radio's own") {
  talkgroup = fire;
  call(1001, emergency, true);
  CHECK(gateway.cancel({"101"})->asked == 2);
  const auto cancel = accept_next();
  CHECK((cancel->info().emergency == false && cancel->info().calling_user == radio_id(1001)));
  CHECK(accept_next(Method::message)->info().alert == false);
  CHECK((results().empty() && alerts() == "-1001" && priorities() == "normal"));
  CHECK(!radio(1001).emergency_state);
}

TEST_CASE_FIXTURE(Home, "when the operator cancels what is undelivered then the retries stop") {
  talkgroup = fire;
  key(1001, emergency);
  next(Method::invite)->reply({.status = 503});
  CHECK(gateway.cancel({"101"})->asked == 1);
  CHECK(results() == "1001 ptt refused");
  CHECK(group().undelivered == 0);
}

TEST_CASE_FIXTURE(Home, "when a second radio is in emergency then a member must hear of it too") {
  key(1001, emergency);
  accept_all();
  key(1002, emergency);
  CHECK(gateway.incidents().at(0).delivered);
  CHECK(!gateway.incidents().at(1).delivered);
  for (const auto& request : std::exchange(stack.sent, {})) request->reply({.status = 403});
  CHECK((group().undelivered == 1 && gateway.alarms().size() == 1));

  SUBCASE("as one who comes later does") {
    invite("erin", {}, emergency);
    CHECK(accept_all() == "erin MESSAGE");
    CHECK(gateway.incidents().at(1).delivered);
  }
  SUBCASE("unless it is cancelled") {
    CHECK(gateway.cancel({"201", true, true, true})->done == 1);
  }
  CHECK((group().undelivered == 0 && gateway.alarms().empty()));
}

TEST_CASE_FIXTURE(Home, "when the operator releases a call then it ends in either role") {
  join({"alice"});
  CHECK(*gateway.release({"201"}) == 1);
  next(Method::bye);
  CHECK(*gateway.release({"201"}) == 0);
  talkgroup = fire;
  call(1001);
  CHECK(*gateway.release({"101"}) == 1);
  next(Method::bye);
  CHECK(!gateway.release({"7"}));
  CHECK(!gateway.release({"1001", true}));
}

TEST_CASE_FIXTURE(Home,
                  "when the operator releases an emergency call then it takes force and stands") {
  for (const unsigned number : {fire, rescue}) {
    talkgroup = number;
    key(1001, emergency);
    for (const auto& request : std::exchange(stack.sent, {})) accept(request);
    CHECK(!gateway.release({std::to_string(number)}));
    CHECK((silent() && group().call));
    CHECK(*gateway.release({std::to_string(number), false, true}) == 1);
    CHECK((!group().call && group().emergency == "in-progress"));
    stack.sent.clear();
  }
  CHECK(gateway.incidents().size() == 2);
}

TEST_CASE_FIXTURE(Home,
                  "when the gateway drains then only ordinary calls that are new are refused") {
  talkgroup = ops;
  call(1001);
  gateway.drain(true);
  key(1002);
  CHECK(results() == "1002 ptt accepted");
  gateway.on_sign({{}, Talkgroup{ops}}, sign::Idle{});
  next(Method::bye);
  talkgroup = fire;
  key(1001);
  CHECK((results() == "1001 ptt refused" && invite_from_home()->status() == 480));
  talkgroup = rescue;
  CHECK(invite("alice")->status() == 480);

  SUBCASE("and calls for help, and those who answer them, are served") {
    ask(1001, Action::alert);
    accept_all();
    CHECK(invite("alice")->status() == 200);
    talkgroup = fire;
    CHECK(invite_from_home({.emergency = true})->status() == 200);
    talkgroup = ops;
    key(1001);
    CHECK(next(Method::invite)->info().emergency == true);
  }
  SUBCASE("until that is ended") {
    gateway.drain(false);
    CHECK(invite("alice")->status() == 200);
  }
}

TEST_CASE_FIXTURE(Home,
                  "when a radio calls for help then it is delivered only once somebody has it") {
  const auto states = [this] {
    std::string words;
    for (const auto& row : gateway.incidents()) {
      words += std::string(row.kind) + ' ' + std::string(row.user.user()) +
               (row.delivered ? "+ " : "- ");
    }
    return words;
  };
  SUBCASE("homed here") {}
  SUBCASE("homed at a peer") {
    talkgroup = fire;
  }
  ask(1001, {.priority = emergency, .alert = true, .position = somewhere()});
  CHECK(states() == "emergency 1001- alert 1001- ");
  CHECK(group().undelivered > 0);
  for (const auto& request : std::exchange(stack.sent, {})) accept(request);
  CHECK(states() == "emergency 1001+ alert 1001+ ");
  CHECK(group().undelivered == 0);
  const IncidentView first = gateway.incidents().front();
  CHECK(
      (first.radio == RadioId{1001} && first.position == somewhere() && first.group == group_id()));
}

TEST_CASE_FIXTURE(Home,
                  "when a user calls for help then it is delivered only while the link is up") {
  message("dave", {.alert = true});
  CHECK(!gateway.incidents().at(0).delivered);
  gateway.on_radio(radio::LinkState{{}, true});
  CHECK(gateway.incidents().at(0).delivered);
}

}  // namespace iwf::test
