// Broadcasts on a group homed at a peer.
#include "tests/support/rig.hpp"

namespace iwf::test {
namespace {

struct BroadcastAtPeer : Rig {
  using Rig::Rig;

  void broadcast(unsigned radio, Priority priority = normal) {
    ask(radio, {.priority = priority, .broadcast = true});
  }
  std::string reason() { return take<radio::Outcome>().at(0).reason; }
  std::string_view type() const { return gateway.calls().at(0).type; }
  void idle() { gateway.on_sign({{}, Talkgroup{talkgroup}}, sign::Idle{}); }
};

}  // namespace

TEST_CASE_FIXTURE(BroadcastAtPeer, "when a radio broadcasts then no other radio may talk") {
  broadcast(1001);
  key(1002);
  CHECK(accept_next()->info().broadcast == true);
  CHECK(results() == "1001 ptt accepted, 1002 ptt refused");
  CHECK(take<radio::CallChange>().at(0).broadcast);
  CHECK(type() == "broadcast");
  key(1001);
  broadcast(1001);
  CHECK(results() == "1001 ptt accepted, 1001 ptt accepted");
  key(1003);
  CHECK(reason() == "only its originator may talk in a broadcast");

  idle();
  accept_next(Method::bye);
  key(1002);
  CHECK_FALSE(accept_next()->info().broadcast);
  CHECK(results() == "1002 ptt accepted");
  CHECK(type() == "prearranged");
}

TEST_CASE_FIXTURE(BroadcastAtPeer, "when a user broadcasts then radios may only call for help") {
  const auto given = invite_from_home({.broadcast = true});
  CHECK(take<radio::CallChange>().at(0).broadcast);
  key(1001);
  CHECK((results() == "1001 ptt refused" && silent()));

  ask(1003, Action::alert);
  accept_next(Method::message);
  CHECK(results() == "1003 alert accepted");

  SUBCASE("by a key-up") {
    for (const Priority priority : {peril, emergency}) {
      key(1001, priority);
      accept_next();
      CHECK(results() == "1001 ptt accepted");
    }
  }
  SUBCASE("or answer another's") {
    reinvite(given->dialog, {.calling_user = user("bob"), .emergency = true});
  }
  CHECK_FALSE(take<radio::CallChange>().at(0).broadcast);
  key(1002);
  CHECK(results() == "1002 ptt accepted");
}

TEST_CASE_FIXTURE(BroadcastAtPeer, "when a key-up cannot be a broadcast then it is refused") {
  std::string why = "no broadcast can start during another call";
  SUBCASE("in a call") {
    call(1001);
    broadcast(1001);
  }
  SUBCASE("in a call that only the peer knew of") {
    broadcast(1001);
    accept(next(Method::invite), signalling::refusal(200, mcptt::WarningCode::session_exists));
  }
  SUBCASE("in an emergency") {
    notify({.emergency = true});
    broadcast(1001);
    why = "no broadcast can start during a call for help";
  }
  SUBCASE("on a chat group") {
    talkgroup = ops;
    broadcast(1001);
    why = "a chat group has no broadcasts";
  }
  const auto outcome = take<radio::Outcome>().at(0);
  CHECK((!outcome.accepted && silent()));
  CHECK(outcome.reason == why);
}

TEST_CASE_FIXTURE(BroadcastAtPeer, "when an emergency cannot be a broadcast then it still goes") {
  call(1002);
  broadcast(1001, emergency);
  CHECK_FALSE(accept_next()->info().broadcast);
  const auto outcome = take<radio::Outcome>().at(0);
  CHECK((outcome.accepted && outcome.reason == "it is no broadcast"));
}

TEST_CASE_FIXTURE(BroadcastAtPeer, "when an emergency broadcast is over then others may answer") {
  broadcast(1001, emergency);
  CHECK(accept_next()->info().broadcast == true);
  key(1002);
  idle();
  key(1002);
  CHECK(results() == "1001 ptt accepted, 1002 ptt refused, 1002 ptt accepted");
  CHECK(silent());
}

TEST_CASE_FIXTURE(BroadcastAtPeer,
                  "when the peer invites us to our own broadcast then it is ours") {
  broadcast(1001);
  const auto invite = next(Method::invite);
  invite_from_home({.calling_user = radio_id(1001), .broadcast = true});
  accept(invite);
  key(1002);
  CHECK(results() == "1001 ptt accepted, 1002 ptt refused");
}

TEST_CASE("when a group is for broadcasts then each call but a call for help is one") {
  Settings settings = usual_settings();
  settings.groups[0].broadcast = true;
  BroadcastAtPeer rig(settings);
  rig.key(1001);
  const auto invite = rig.accept_next();
  CHECK(invite->info().broadcast == true);
  rig.hang_up(invite->dialog);
  const auto given = rig.invite_from_home();
  CHECK(rig.type() == "broadcast");
  rig.hang_up(given->dialog);
  rig.key(1001, emergency);
  CHECK_FALSE(rig.accept_next()->info().broadcast);
  CHECK(rig.type() == "prearranged");
}

}  // namespace iwf::test
