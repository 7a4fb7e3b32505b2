// TR 24.883 106.3.3.1.6; TS 24.379 6.3.3.1.6, .7, .13, .14, .16 and 10.1.2.4.1.1 and .2.
#include "tests/controlling/home.hpp"

namespace iwf::test {
namespace {

const Info with_alert{.emergency = true, .alert = true};

/// Alice and Bob are in the call, which is Alice's emergency with her alert. Carol and Dave left.
void raise(Home& home) {
  home.invite("alice", with_alert, emergency);
  home.accept_all();
  home.leave("carol");
  home.leave("dave");
  home.told.clear();
}

}  // namespace

TEST_CASE_FIXTURE(Home,
                  "when an emergency begins then the joined are re-invited, the rest invited") {
  SUBCASE("by INVITE") {
    join({"bob"});
  }
  SUBCASE("by re-INVITE") {
    join({"alice", "bob"});
  }
  Request request = invitation("alice", with_alert, emergency);
  request.body.location = {.position = somewhere()};
  CHECK(send("alice", request)->status() == 200);
  CHECK(accept_all() == "bob re-INVITE, carol INVITE, dave INVITE");
  for (const auto& sent : seen) {
    const Info info = sent->info();
    CHECK((info.emergency == true && info.alert == true && !info.imminent_peril));
    CHECK((info.calling_user == user("alice") && info.calling_group == group_id()));
    CHECK((info.organisation == "Fire & Rescue" && info.session_type == mcptt::SessionType::chat));
    CHECK(sent->body.location.value().position == somewhere());
    CHECK((sent->headers.priority == emergency && sent->body.sdp));
    CHECK((sent->headers.contact.value().focus && sent->headers.supported.timer));
  }
  CHECK(seen[1]->route.to == settings.peers[0].participating_psi);
  CHECK(priorities() == "emergency");
  CHECK(alerts() == "+alice");
  CHECK(group().initiators == std::vector{user("alice")});
}

TEST_CASE_FIXTURE(Home, "when an emergency replaces a peril then every request denies the peril") {
  invite("alice", {.imminent_peril = true}, peril);
  accept_all();
  leave("dave");
  invite("bob", {.emergency = true}, emergency);
  CHECK(accept_all() == "alice re-INVITE, carol re-INVITE, dave INVITE");
  for (const auto& sent : seen) {
    CHECK((sent->info().emergency == true && sent->info().alert == false));
    CHECK(sent->info().imminent_peril == false);
  }
  CHECK(group().imminent_peril == "no-imminent-peril");
  CHECK(group().initiators == std::vector{user("bob")});
}

TEST_CASE_FIXTURE(Home, "when a second user raises the emergency then the others get a MESSAGE") {
  raise(*this);
  std::string second = "bob";
  SUBCASE("by re-INVITE") {}
  SUBCASE("by INVITE") {
    second = "carol";
  }
  CHECK(invite(second, with_alert, emergency)->status() == 200);
  accept_all();
  CHECK(seen.size() == 3);
  for (const auto& sent : seen) {
    CHECK((sent->method == Method::message && sent->info().calling_user == user(second)));
    CHECK((sent->info().emergency == true && sent->info().alert == true));
    CHECK((sent->headers.accepts_mcptt && sent->headers.accepts_icsi));
    CHECK(sent->headers.asserted_identity == settings.controlling_psi);
  }
  CHECK(group().initiators.size() == 2);
  invite(second, {.emergency = true, .alert = false}, emergency);
  CHECK(silent());
  CHECK(group().alerts.size() == 2);
}

TEST_CASE("when an emergency is not authorised then the 403 says what became of its alert") {
  for (const bool joined : {false, true}) {
    for (const bool may_alert : {false, true}) {
      for (const auto alert : {std::optional(true), std::optional(false), std::optional<bool>()}) {
        Home home(home_settings([&](Settings& settings, GroupSettings&) {
          if (!may_alert) settings.users[3].profile.allow.clear();
        }));
        if (joined) home.join({"dave"});
        const auto given = home.invite("dave", {.emergency = true, .alert = alert}, emergency);
        const bool alerted = may_alert && alert == true;
        CHECK(refused_with(given, 403, WarningCode::function_not_allowed));
        CHECK((given->info().emergency == false && given->info().alert == alerted));
        CHECK(home.accept_all() == (alerted ? "alice MESSAGE, bob MESSAGE, carol MESSAGE" : ""));
        CHECK(home.group().alerts.size() == (alerted ? 1 : 0));
        CHECK(home.group().emergency == "no-emergency");
      }
    }
  }
}

TEST_CASE(
    "when the user's right, its groups or the group's own right is lacking then it is refused") {
  const std::vector<std::pair<Right, Info>> asks{{Right::alert, {.alert = true}},
                                                 {Right::emergency, {.emergency = true}},
                                                 {Right::imminent_peril, {.imminent_peril = true}}};
  for (const auto& ask : asks) {
    for (const int lack : {0, 1, 2, 3}) {
      Home home(home_settings([&](Settings& settings, GroupSettings& group) {
        Profile& profile = settings.users[0].profile;
        profile.targets[ask.first] = {GroupId(radio_id(lack == 2 ? medics : rescue))};
        if (lack == 1) profile.allow.erase(ask.first);
        if (lack == 3) group.allow.erase(ask.first);
      }));
      Request request = home.invitation("alice", ask.second);
      request.headers.supported.reliable = false;
      const auto given = ask.first == Right::alert ? home.message("alice", ask.second)
                                                   : home.send("alice", request);
      CHECK(given->status() == (lack == 0 ? 200 : 403));
    }
  }
}

TEST_CASE("when only the alert is not authorised then the 200 says so, and an INFO if wanted") {
  for (const bool takes_info : {false, true}) {
    Home home(
        home_settings([](Settings&, GroupSettings& group) { group.allow.erase(Right::alert); }));
    Request request = home.invitation("alice", with_alert, emergency);
    request.headers.receives_info = takes_info;
    const auto given = home.send("alice", request);
    CHECK((given->info().emergency == true && given->info().alert == false));
    CHECK(refused_with(given, 200, WarningCode::info_pending) == takes_info);
    CHECK(home.accept_all().ends_with(takes_info ? "INFO" : "dave INVITE"));
    CHECK(home.seen[0]->info().alert == false);
    if (takes_info) CHECK(home.seen.back()->info() == given->info());
  }
}

TEST_CASE_FIXTURE(Home, "when indications contradict each other then warning 150 says so") {
  CHECK(refused_with(invite("alice", {.emergency = true, .imminent_peril = true}, emergency), 403,
                     WarningCode::invalid_combination));
  CHECK(told.empty());
}

TEST_CASE_FIXTURE(Home,
                  "when a member joins an emergency then it learns of it and cancels nothing") {
  raise(*this);
  const auto given = invite("carol", {.emergency = false, .alert = false}, emergency);
  CHECK((given->status() == 200 && given->info().emergency == true));
  CHECK((silent() && group().emergency == "in-progress"));
}

TEST_CASE_FIXTURE(Home, "when the emergency is cancelled then joined and absent members are told") {
  raise(*this);
  Info cancel{.emergency = false};
  SUBCASE("alone") {}
  SUBCASE("with its owner's alert") {
    cancel.alert = false;
    cancel.originated_by = user("alice");
  }
  CHECK(invite("bob", cancel)->status() == 200);
  CHECK(accept_all() == "alice re-INVITE, carol MESSAGE, dave MESSAGE");
  CHECK(seen[0]->headers.priority == normal);
  for (const auto& sent : seen) {
    const Info info = sent->info();
    CHECK((info.emergency == false && info.alert == cancel.alert && !info.imminent_peril));
    CHECK((info.originated_by == cancel.originated_by && info.calling_user == user("bob")));
  }
  CHECK(priorities() == "normal");
  CHECK(group().alerts.size() == (cancel.alert ? 0 : 1));
  CHECK(group().initiators.empty());
}

TEST_CASE("when only a part of a cancel is authorised then the answer says which") {
  for (const bool may_end_call : {false, true}) {
    for (const bool may_end_alert : {false, true}) {
      Home home(home_settings([&](Settings& settings, GroupSettings&) {
        if (!may_end_call) settings.users[0].profile.allow.erase(Right::cancel_emergency);
        if (!may_end_alert) settings.users[0].profile.allow.erase(Right::cancel_alert);
      }));
      raise(home);
      const auto given = home.invite("alice", {.emergency = false, .alert = false});
      CHECK(given->status() == (may_end_call ? 200 : 403));
      if (!may_end_call) CHECK(given->info().emergency == true);
      if (!may_end_call || !may_end_alert) CHECK(given->info().alert == !may_end_alert);
      CHECK(home.group().alerts.empty() == may_end_alert);
      CHECK(home.priorities() == (may_end_call ? "normal" : ""));
      home.accept_all();
      CHECK(home.seen.size() == (may_end_call || may_end_alert ? 3 : 0));
    }
  }
}

TEST_CASE("when only initiators may cancel then others are refused, but not dispatchers") {
  for (const std::string name : {"alice", "bob", "carol"}) {
    Home home(home_settings([](Settings& settings, GroupSettings& group) {
      group.only_initiator_cancels = true;
      settings.users[2].profile.dispatcher = true;
    }));
    raise(home);
    const int status = name == "bob" ? 403 : 200;
    CHECK(home.message(name, {.alert = false, .originated_by = user("alice")})->status() == status);
    CHECK(home.message(name, {.emergency = false})->status() == status);
  }
}

TEST_CASE_FIXTURE(Home, "when nothing is in progress then a cancel gets 200 and changes nothing") {
  join({"alice", "dave"});
  told.clear();
  CHECK(invite("dave", {.emergency = false})->status() == 200);
  CHECK(invite("dave", {.imminent_peril = false})->status() == 200);
  CHECK((silent() && told.empty()));
}

TEST_CASE_FIXTURE(Home,
                  "when an emergency with no call is cancelled by MESSAGE then all are told") {
  raise(*this);
  leave("alice");
  leave("bob");
  CHECK(group().emergency == "in-progress");
  CHECK(message("dave", {.emergency = false})->info().emergency == true);
  CHECK(message("bob", {.emergency = false, .client_id = "urn:uuid:1"})->status() == 200);
  CHECK(accept_all() == "alice MESSAGE, carol MESSAGE, dave MESSAGE, bob MESSAGE");
  const Info receipt = seen.back()->info();
  CHECK((receipt.emergency_received == true && receipt.client_id == "urn:uuid:1"));
  CHECK(group().alerts.size() == 1);
}

TEST_CASE("when TNG2 expires then the emergency ends, the alert stays, and TNG3 starts anew") {
  Home home(home_settings([](Settings& settings, GroupSettings& group) {
    settings.timers.emergency_limit = 60s;
    group.calls.limit = 40s;
  }));
  raise(home);
  home.time.advance(30s);
  home.invite("bob", {.emergency = true}, emergency);
  home.accept_all();
  home.time.advance(30s);
  CHECK(home.accept_all() == "alice re-INVITE, bob re-INVITE, carol MESSAGE, dave MESSAGE");
  CHECK((home.seen[0]->info().emergency == false && !home.seen[0]->info().alert));
  CHECK((home.group().alerts.size() == 1 && home.group().call));
  home.time.advance(39s);
  CHECK(home.silent());
  home.time.advance(1s);
  CHECK(home.accept_all() == "BYE, BYE");
}

}  // namespace iwf::test
