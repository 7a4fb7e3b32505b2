// Broadcasts on a group homed here.
#include "tests/controlling/home.hpp"

namespace iwf::test {
namespace {

struct BroadcastAtHome : Home {
  explicit BroadcastAtHome(Settings chosen = home_settings()) : Home(std::move(chosen), medics) {}

  std::string_view type() const { return gateway.calls().at(0).type; }
  void idle() { gateway.on_sign({{}, Talkgroup{talkgroup}}, sign::Idle{}); }
  bool all_say_broadcast() const {
    return !seen.empty() && std::all_of(seen.begin(), seen.end(), [](const SentPtr& sent) {
      return sent->info().broadcast == true;
    });
  }
};

}  // namespace

TEST_CASE_FIXTURE(BroadcastAtHome, "when a member broadcasts then the call ends as it leaves") {
  CHECK(invite("alice", {.broadcast = true})->status() == 200);
  CHECK(accept_all() == "bob INVITE, carol INVITE, dave INVITE");
  CHECK(all_say_broadcast());
  CHECK(take<radio::CallChange>().at(0).broadcast);
  CHECK(type() == "broadcast");
  key(1001);
  CHECK(results() == "1001 ptt refused");

  // A listener who comes back is told what the call is.
  leave("bob");
  CHECK(invite("bob")->info().broadcast == true);
  leave("alice");
  CHECK(accept_all() == "BYE, BYE, BYE");
  CHECK(gateway.calls().empty());
  key(1001);
  accept_all();
  CHECK(results() == "1001 ptt accepted");
  CHECK_FALSE(seen.at(0)->info().broadcast);
}

TEST_CASE_FIXTURE(BroadcastAtHome, "when a radio broadcasts then the call ends when it is idle") {
  ask(1001, {.broadcast = true});
  key(1002);
  accept_all();
  CHECK(all_say_broadcast());
  key(1001);
  CHECK(results() == "1002 ptt refused, 1001 ptt accepted, 1001 ptt accepted");

  // Her alert affiliates her, so she enters late.
  message("erin", {.alert = true});
  CHECK(to("erin", Method::invite)->info().broadcast == true);
  CHECK(alerts() == "+erin");
  idle();
  CHECK(gateway.calls().empty());
}

TEST_CASE_FIXTURE(BroadcastAtHome, "when another calls for help then it is no broadcast any more") {
  invite("alice", {.broadcast = true});
  accept_all();
  told.clear();
  SUBCASE("a radio") {
    key(1001, emergency);
    CHECK(results() == "1001 ptt accepted");
  }
  SUBCASE("a member") {
    CHECK(invite("bob", {.imminent_peril = true}, peril)->status() == 200);
  }
  accept_all();
  CHECK_FALSE(take<radio::CallChange>().at(0).broadcast);
  leave("alice");
  key(1002);
  CHECK(results() == "1002 ptt accepted");
  CHECK(type() == "prearranged");
}

TEST_CASE_FIXTURE(BroadcastAtHome, "when an emergency broadcast is over then its call goes on") {
  invite("alice", {.emergency = true, .broadcast = true}, emergency);
  accept_all();
  CHECK(all_say_broadcast());
  key(1001);
  SUBCASE("as it is idle") {
    idle();
  }
  SUBCASE("as its originator leaves") {
    leave("alice");
  }
  key(1001);
  CHECK(results() == "1001 ptt refused, 1001 ptt accepted");
  CHECK((silent() && group().emergency == "in-progress"));
}

TEST_CASE_FIXTURE(BroadcastAtHome, "when a call cannot be a broadcast then it is refused") {
  SUBCASE("in a call") {
    key(1002);
    accept_all();
    leave("alice");
  }
  SUBCASE("on a chat group") {
    talkgroup = rescue;
  }
  told.clear();
  const auto given = invite("alice", {.broadcast = true});
  CHECK(given->status() == 403);
  CHECK(given->last().describe().find("100") != std::string::npos);
  ask(1001, {.broadcast = true});
  CHECK((results() == "1001 ptt refused" && silent()));
}

TEST_CASE("when a group homed here is for broadcasts then each call but a call for help is one") {
  Settings settings = home_settings();
  settings.groups.back().broadcast = true;
  BroadcastAtHome home(settings);
  home.invite("alice");
  home.accept_all();
  CHECK(home.all_say_broadcast());
  home.leave("alice");
  home.accept_all();
  home.key(1001, emergency);
  home.accept_all();
  CHECK(home.type() == "prearranged");
}

}  // namespace iwf::test
