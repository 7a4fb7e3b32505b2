// TS 24.379 10.1.1.4, 6.3.3.3, 6.3.3.5 and 6.3.8.1.
#include "tests/controlling/home.hpp"

namespace iwf::test {
namespace {

struct Medics : Home {
  explicit Medics(const std::function<void(CallRules&)>& rule = {})
      : Home(home_settings([&](Settings&, GroupSettings& group) {
               if (rule) rule(group.calls);
             }),
             medics) {}
};

}  // namespace

TEST_CASE_FIXTURE(Medics,
                  "when a member starts a prearranged call then the affiliated are invited") {
  // The radio side is there at once, and counts as a participant.
  CHECK(invite("alice")->status() == 200);
  CHECK(accept_all() == "bob INVITE, carol INVITE, dave INVITE");
  const Info info = seen[0]->info();
  CHECK((info.session_type == mcptt::SessionType::prearranged && !info.has_indication()));
  CHECK((info.calling_user == user("alice") && info.calling_group == group_id()));
  for (const char* name : {"alice", "bob", "carol"}) leave(name);
  CHECK((group().call && silent()));
  leave("dave");
  CHECK(!group().call);
}

TEST_CASE_FIXTURE(Medics, "when a radio starts the call then its result waits for a member") {
  key(1001);
  key(1002);
  to("alice", Method::invite)->reply({.status = 486});
  CHECK(results().empty());
  SUBCASE("who answers") {
    accept(to("bob", Method::invite));
    CHECK(results() == "1001 ptt accepted, 1002 ptt accepted");
  }
  SUBCASE("or for the last to fail") {
    while (!silent()) next(Method::invite)->reply(time_out());
    CHECK(results() == "1001 ptt refused, 1002 ptt refused");
    time.advance(1min);
    CHECK((silent() && ports.in_use == 0));
  }
}

TEST_CASE_FIXTURE(Medics, "when no member can be reached then a radio's emergency is undelivered") {
  key(1001, emergency);
  while (!silent()) next(Method::invite)->reply({.status = 503});
  CHECK((results().empty() && group().undelivered == 1));
  SUBCASE("until one answers") {
    time.advance(500ms);
    accept(to("carol", Method::invite));
    CHECK(results() == "1001 ptt accepted");
  }
  SUBCASE("or it is cancelled") {
    ask(1001, Action::cancel_emergency);
    CHECK(results() == "1001 cancel_emergency accepted, 1001 ptt refused");
    CHECK(accept_all() == "alice MESSAGE, bob MESSAGE, carol MESSAGE, dave MESSAGE");
  }
  CHECK(group().undelivered == 0);
}

TEST_CASE("when a caller may not start or join then each cause has its warning") {
  Medics home([](CallRules& rules) {
    rules.may_not_start = {user("bob")};
    rules.may_not_join = {user("carol")};
    rules.most_members = 2;
  });
  CHECK(refused_with(home.invite("nobody"), 403, WarningCode::not_a_member));
  CHECK(refused_with(home.invite("erin"), 403, WarningCode::not_affiliated));
  CHECK(refused_with(home.invite("bob"), 403, WarningCode::may_not_start));
  CHECK(refused_with(home.invite("alice", {.session_type = mcptt::SessionType::chat}), 404,
                     WarningCode::group_is_prearranged));
  CHECK(refused_with(home.invite("alice"), 200, WarningCode::too_many_participants));
  CHECK(home.accept_all() == "bob INVITE");
  CHECK(refused_with(home.invite("carol"), 403, WarningCode::may_not_join));
  CHECK(refused_with(home.invite("dave"), 486, WarningCode::too_many_participants));
  home.leave("bob");
  CHECK(refused_with(home.invite("dave"), 200, WarningCode::session_exists));
  CHECK(home.invite("erin", {.emergency = true}, emergency)->status() == 200);
}

TEST_CASE("when too few are affiliated then only a call for help goes ahead") {
  for (const bool required : {false, true}) {
    Medics home([&](CallRules& rules) {
      if (required) rules.required = {user("erin")};
      if (!required) rules.least_members = 5;
    });
    CHECK(refused_with(home.invite("alice"), 480, WarningCode::abandoned_without_required));
    home.key(1001);
    CHECK(home.results() == "1001 ptt refused");
    CHECK(home.invite("alice", {.emergency = true}, emergency)->status() == 200);
  }
}

TEST_CASE("when members are required then the caller waits for them until TNG1 expires") {
  for (const bool abandon : {false, true}) {
    for (const int bob_says : {200, 486, 0}) {
      Medics home([&](CallRules& rules) {
        rules.required = {user("bob")};
        rules.abandon_without_required = abandon;
      });
      const auto given = home.invite("alice");
      home.accept(home.to("carol", Method::invite));
      const auto bob = home.to("bob", Method::invite);
      home.to("dave", Method::invite);
      home.time.advance(4s);
      CHECK(given->status() == 0);
      if (bob_says == 200) home.accept(bob);
      if (bob_says == 486) bob->reply({.status = 486});
      if (bob_says == 0) home.time.advance(1s);

      if (bob_says == 200) {
        CHECK((given->status() == 200 && given->last().headers.warnings.empty()));
      } else if (abandon) {
        CHECK(refused_with(given, bob_says == 0 ? 480 : 486,
                           WarningCode::abandoned_without_required));
        CHECK((home.accept_all() == "BYE" && bob->cancelled == (bob_says == 0)));
      } else {
        CHECK(refused_with(given, 200, WarningCode::proceeded_without_required));
      }
    }
  }
}

TEST_CASE("when the caller gives up while it waits then the invitations are cancelled") {
  Medics home([](CallRules& rules) { rules.least_members = 2; });
  const auto given = home.invite("alice");
  const auto bob = home.to("bob", Method::invite);
  given->cancel();
  CHECK((bob->cancelled && home.ports.in_use == 0));
}

TEST_CASE_FIXTURE(Medics,
                  "when a member rejoins by the session identity then the call must exist") {
  const auto identity = invite("alice")->last().headers.contact.value().user;
  const Uri target = *Uri::parse("sip:" + identity + "@127.0.0.1:5060");
  accept_all();
  leave("bob");
  const auto rejoined = stack.give(invitation("bob"), target);
  CHECK((rejoined->status() == 200 && silent()));
  hang_up(rejoined->dialog);
  for (const char* name : {"alice", "carol", "dave"}) leave(name);
  CHECK(refused_with(stack.give(invitation("bob"), target), 404, WarningCode::call_unknown));
}

TEST_CASE("when the initiator leaves or TNG3 expires then the call is released") {
  for (const bool leaves : {false, true}) {
    Medics home([](CallRules& rules) {
      rules.ends_with_initiator = true;
      rules.limit = 60s;
    });
    home.join({"alice"});
    home.accept_all();
    if (leaves) home.leave("alice");
    if (!leaves) home.time.advance(60s);
    CHECK(home.accept_all() == (leaves ? "BYE, BYE, BYE" : "BYE, BYE, BYE, BYE"));
    CHECK(!home.group().call);
  }
}

TEST_CASE_FIXTURE(Medics, "when a call starts during an emergency then its INVITEs say so") {
  key(1001, emergency);
  accept_all();
  for (const char* name : {"alice", "bob", "carol", "dave"}) leave(name);
  key(1002);
  accept_all();
  CHECK((seen.at(0)->info().emergency == true && seen.at(0)->headers.priority == emergency));
}

}  // namespace iwf::test
