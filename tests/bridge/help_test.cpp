// The speech of a call for help, when things go wrong around it.
#include "tests/bridge/site.hpp"

namespace iwf::test {

TEST_CASE("when the floor is denied ahead of the upgrade then the call for help asks again") {
  Site site(false);
  FarEnd& peer = site.connected("radio");
  const auto serial = site.key(1001, emergency);
  site.talk(1001, 110);
  SUBCASE("before its answer") {
    peer.say({.kind = Kind::deny, .cause = 1});
    CHECK(peer.floor.size() == 1);
    site.admit(serial, emergency);
  }
  SUBCASE("across its answer") {
    site.admit(serial, emergency);
    peer.say({.kind = Kind::deny, .cause = 1});
  }
  CHECK(peer.heard() == "request request");
  peer.say({.kind = Kind::granted});
  site.time.advance(3s);
  CHECK(peer.frames.size() == 110);
  CHECK(site.told() == "+1001");
}

TEST_CASE("when a call for help awaits its go-ahead then a normal key-up does not silence it") {
  Site site(false);
  const auto serial = site.key(1001, emergency);
  site.time.advance(1s);
  site.key(1002);
  FarEnd& peer = site.connected("radio");
  site.admit(serial, emergency);
  peer.say({.kind = Kind::granted});
  site.talk(1001, 10);
  CHECK(peer.frames.size() == 10);
  CHECK(site.told() == "-1002, +1001");
}

TEST_CASE("when a call for help fades and another radio keys up then it can still come back") {
  Site site(false);
  site.key(1001, emergency);
  site.talk(1001, 5);
  site.time.advance(300ms);
  site.key(1002);
  site.talk(1001, 1);
  CHECK(std::get<sign::KeyUp>(site.signs.at(0)).request.radio == RadioId{1001});
}

TEST_CASE("when the call ends under a call for help then the rest goes into the next call") {
  for (const bool local : {false, true}) {
    Site site(local);
    FarEnd& first = site.connected("alice");
    site.admit(site.key(1001, emergency), emergency);
    if (!local) first.say({.kind = Kind::granted});
    site.talk(1001, 10);
    site.hang_up(first);
    site.talk(1001, 20);
    FarEnd& second = site.connected("alice");
    if (!local) second.say({.kind = Kind::granted});
    site.time.advance(1s);
    CHECK(second.frames.size() == 20);
    CHECK(site.told() == "+1001, -1001, +1001");
  }
}

}  // namespace iwf::test
