// Joining a chat, and Resource-Priority: TS 24.379 10.1.2.4.1.1 and 6.3.3.1.8.
#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE_FIXTURE(Home, "when a member joins a chat then the 200 is a focus's, with a timer") {
  const auto answer = invite("erin")->last();
  CHECK((answer.status == 200 && answer.body.sdp && !answer.body.info));
  CHECK(answer.headers.contact.value().focus);
  CHECK(answer.headers.required.timer);
  CHECK(answer.headers.session_expires.value().refresher ==
        signalling::SessionExpires::Refresher::uac);
  CHECK(invite("bob")->last().headers.contact.value().user == answer.headers.contact.value().user);
  CHECK(silent());
  CHECK(group().call);

  leave("erin");
  CHECK(group().call);
  leave("bob");
  CHECK(!group().call);
  CHECK(ports.in_use == 0);
  // Joining has affiliated Erin.
  message("alice", {.alert = true});
  to("erin", Method::message);
}

TEST_CASE_FIXTURE(Home, "when a join is not in order then each cause has its refusal") {
  Request request = invitation("alice");
  int status = 403;
  auto code = WarningCode::none;
  SUBCASE("no MCPTT tag") {
    request.headers.accepts_mcptt = false;
  }
  SUBCASE("no ICSI") {
    request.headers.accepts_icsi = false;
  }
  SUBCASE("isfocus") {
    request.headers.contact = {{}, true};
    code = WarningCode::focus_assigned;
  }
  SUBCASE("no member") {
    request = invitation("nobody");
    code = WarningCode::not_authorised_to_chat;
  }
  SUBCASE("unknown group") {
    request.body.info.value().request_uri = Uri(user("nowhere"));
    status = 404;
    code = WarningCode::group_unknown;
  }
  SUBCASE("another type") {
    request.body.info.value().session_type = mcptt::SessionType::prearranged;
    status = 404;
    code = WarningCode::group_is_chat;
  }
  SUBCASE("no AMR-WB") {
    request.body.sdp.value().streams.at(0).attributes.clear();
    status = 488;
  }
  SUBCASE("no ports") {
    ports.capacity = 0;
    status = 500;
  }
  CHECK(refused_with(send("alice", request), status, code));
  CHECK((!group().call && told.empty() && silent()));
}

TEST_CASE("when a peer speaks for another peer's user then it is refused") {
  Home home(home_settings([](Settings& settings, GroupSettings&) {
    settings.peers.push_back({.name = "other", .affiliate = false});
    settings.users.at(1).peer = PeerId{1};
  }));
  CHECK(home.invite("bob")->status() == 403);
  CHECK(home.message("bob", {.alert = true})->status() == 403);
  home.join({"alice"});
  CHECK(home.invite("alice", {.calling_user = user("bob"), .emergency = true})->status() == 403);
}

TEST_CASE_FIXTURE(Home, "when a Resource-Priority is not earned then the request gets 403") {
  SUBCASE("an INVITE") {}
  SUBCASE("a re-INVITE") {
    join({"alice"});
  }
  CHECK(invite("alice", {}, emergency)->status() == 403);
  CHECK(invite("alice", {}, peril)->status() == 403);
  CHECK(invite("alice", {.imminent_peril = true}, emergency)->status() == 403);
  CHECK(priorities().empty());
}

TEST_CASE("when a Resource-Priority is wrong then 183, PRACK and UPDATE correct it") {
  struct Case {
    Priority standing;
    bool joined;
    Info info;
    std::optional<Priority> sent;
    Priority right;
  };
  for (const auto& one :
       std::vector<Case>{{normal, false, {.emergency = true}, std::nullopt, emergency},
                         {normal, true, {.emergency = true}, peril, emergency},
                         {emergency, false, {}, normal, emergency},
                         {normal, false, {.imminent_peril = true}, normal, peril},
                         {normal, true, {.imminent_peril = true}, std::nullopt, peril},
                         {peril, false, {}, std::nullopt, peril},
                         {emergency, true, {.emergency = false}, emergency, normal},
                         {peril, true, {.imminent_peril = false}, peril, normal}}) {
    Home home;
    if (one.joined) home.join({"erin"});
    home.key(1001, one.standing);
    home.accept_all();
    home.told.clear();

    const auto given = home.invite("erin", one.info, one.sent);
    CHECK((given->status() == 183 && given->last().headers.required.reliable));
    CHECK(given->last().body.sdp);
    CHECK(home.silent());
    given->prack();
    const auto update = home.next(Method::update);
    CHECK((update->headers.priority == one.right && update->body.sdp));
    CHECK((update->headers.contact.value().focus && update->headers.session_expires));
    CHECK(home.priorities().empty());
    home.accept(update);
    CHECK((given->status() == 200 && !given->last().body.sdp));
    CHECK(home.priorities() == (one.right == one.standing ? "" : name(one.right)));
  }
}

TEST_CASE_FIXTURE(Home, "when a correction stalls then the emergency goes ahead without it") {
  const auto given = invite("alice", {.emergency = true}, std::nullopt);
  time.advance(settings.timers.emergency_wait);
  CHECK(priorities() == "emergency");
  CHECK(accept_all() == "bob INVITE, carol INVITE, dave INVITE");
  CHECK(given->status() == 183);
  given->prack();
  CHECK(given->status() == 200);
}

TEST_CASE_FIXTURE(Home, "when a caller gives up during the correction then nothing has changed") {
  invite("alice", {.emergency = true}, std::nullopt)->cancel();
  time.advance(1min);
  CHECK((told.empty() && silent() && ports.in_use == 0));
}

TEST_CASE_FIXTURE(Home, "when the caller lacks 100rel then it is accepted with no correction") {
  Request request = invitation("alice", {.emergency = true}, std::nullopt);
  request.headers.supported.reliable = false;
  CHECK(send("alice", request)->status() == 200);
}

TEST_CASE("when send_as leaves the role out then it neither sends, demands nor corrects") {
  Home home(home_settings(
      [](Settings& settings, GroupSettings&) { settings.controlling_sends_priority = false; }));
  CHECK(home.invite("bob", {}, emergency)->status() == 200);
  CHECK(home.invite("alice", {.emergency = true}, std::nullopt)->status() == 200);
  home.accept_all();
  for (const auto& request : home.seen) CHECK(!request->headers.priority);
}

TEST_CASE_FIXTURE(Home, "when a member calls again then the newer dialog takes the older's place") {
  join({"alice"});
  const auto older = dialogs.extract("alice").mapped();
  join({"alice"});
  CHECK(next(Method::bye)->dialog == older);
  CHECK(ports.in_use == 1);
}

TEST_CASE("when a member speaks for a domain then that domain's users act through it") {
  Home home(home_settings(
      [](Settings& settings, GroupSettings&) { settings.users[0].speaks_for = "far.example"; }));
  const auto far = *McpttId::parse("sip:7@far.example");
  CHECK(home.invite("alice", {.calling_user = far, .emergency = true}, emergency)->status() == 200);
  CHECK(home.accept_all() == "bob INVITE, carol INVITE, dave INVITE");
  CHECK(home.seen[0]->info().calling_user == far);
}

}  // namespace iwf::test
