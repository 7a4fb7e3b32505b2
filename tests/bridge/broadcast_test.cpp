// The floor of a broadcast.
#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

constexpr unsigned broadcast_bit = 0x4000;

bool went_idle(const Site& site) {
  return std::any_of(site.signs.begin(), site.signs.end(),
                     [](const Sign& sign) { return std::holds_alternative<sign::Idle>(sign); });
}

}  // namespace

TEST_CASE("when a member broadcasts then the others are denied until one calls for help") {
  Site site(true);
  site.bridge.on_cue(cue::CallKind{Broadcast{user("alice")}});
  FarEnd& alice = site.connected("alice");
  FarEnd& bob = site.connected("bob");
  bob.say({.kind = Kind::request});
  CHECK(bob.floor.at(0).cause == FloorMessage::receive_only);
  alice.say({.kind = Kind::request});
  CHECK((alice.floor.at(0).indicator.value() & broadcast_bit) != 0);
  CHECK(bob.floor.at(1).may_request == false);
  // Another user of her dialog takes nothing from her.
  alice.say({.kind = Kind::request, .user = user("carol").str()});
  alice.talk(5);
  bob.talk(5);
  CHECK((bob.frames.size() == 5 && alice.frames.empty()));
  CHECK(alice.heard() == "granted deny");

  bob.floor.clear();
  site.bridge.on_cue(cue::Initiators{{user("bob")}});
  site.bridge.on_cue(cue::CallKind{});
  site.bridge.on_cue(cue::CallPriority{emergency});
  CHECK(bob.floor.at(0).may_request == true);
  bob.say({.kind = Kind::request});
  alice.say({.kind = Kind::release});
  bob.talk(5);
  CHECK(alice.frames.size() == 5);
}

TEST_CASE("when a radio's broadcast has been sent then it is soon idle, whoever else keys up") {
  for (const bool local : {true, false}) {
    Site site(local);
    site.bridge.on_cue(cue::CallKind{Broadcast{radio_id(1001), RadioId{1001}}});
    FarEnd& far = site.connected("alice");
    site.admit(site.key(1001));
    if (!local) far.say({.kind = Kind::granted});
    CHECK((far.floor.at(0).indicator.value() & broadcast_bit) != 0);
    site.talk(1001, 300);
    site.release(1001);
    site.admit(site.key(1002), normal, false);
    site.talk(1002, 150);
    CHECK_FALSE(went_idle(site));
    site.talk(1002, 75);
    CHECK(went_idle(site));
    CHECK(far.frames.size() == 300);
  }
}

TEST_CASE("when radios key up over a broadcast then only a call for help cuts it off") {
  Site site(true);
  site.bridge.on_cue(cue::CallKind{Broadcast{radio_id(1001), RadioId{1001}}});
  const FarEnd& alice = site.connected("alice");
  site.admit(site.key(1001));
  site.talk(1001, 10);
  site.admit(site.key(1002), normal, false);
  site.talk(1002, 5);
  site.talk(1001, 10);
  CHECK(alice.frames.size() == 20);

  // A radio with an alert keys up as usual, and the role makes that an emergency.
  const auto serial = site.key(1003);
  site.bridge.on_cue(cue::CallKind{});
  site.bridge.on_cue(cue::CallPriority{emergency});
  site.admit(serial, emergency);
  site.talk(1003, 10);
  CHECK(alice.frames.size() == 30);
  CHECK(site.recorded("ended").ends_with("pre-empted"));
}

TEST_CASE("when Floor Taken forbids a request then only a call for help makes one") {
  Site site(false);
  FarEnd& peer = site.connected("alice");
  peer.say({.kind = Kind::taken, .granted_party = user("alice").str(), .may_request = false});
  site.admit(site.key(1001));
  site.talk(1001, 5);
  site.release(1001);
  CHECK((peer.heard().empty() && peer.frames.empty()));
  CHECK(site.recorded("ended") == "may only listen");
  SUBCASE("an emergency") {
    site.admit(site.key(1002, emergency), emergency);
  }
  SUBCASE("or anybody, once the floor is idle") {
    peer.say({.kind = Kind::idle});
    site.admit(site.key(1002));
  }
  CHECK(peer.heard() == "request");
}

}  // namespace iwf::test
