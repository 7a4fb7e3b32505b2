// Speech on a group homed here.
#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

struct AtHome : Site {
  AtHome() : Site(true) {}

  void raise(Priority priority, const McpttId& by) {
    bridge.on_cue(cue::Initiators{{by}});
    bridge.on_cue(cue::CallPriority{priority});
  }
};

}  // namespace

TEST_CASE_FIXTURE(AtHome, "when a member talks then listeners get its very frames, repacked") {
  FarEnd& alice = connected("alice");
  FarEnd& bob = far("bob");
  bob.terms.ours.speech.octet_aligned = true;
  bob.terms.theirs.speech.payload_type = 104;
  bob.connect();
  alice.say({.kind = Kind::request});
  alice.talk(10, 2);
  alice.say({.kind = Kind::release});
  alice.talk(1);
  time.advance(500ms);
  CHECK(bob.frames == alice.spoken);
  CHECK(bob.headers.at(0).payload_type == 104);
  CHECK(alice.frames.empty());
  CHECK(bob.heard() == "idle taken idle");
  CHECK(told().starts_with("talker alice, 2"));
}

TEST_CASE_FIXTURE(AtHome, "when talkers take turns then a listener sees one stream") {
  FarEnd& alice = connected("alice");
  FarEnd& bob = connected("bob");
  alice.say({.kind = Kind::request});
  alice.talk(10);
  alice.say({.kind = Kind::release});
  time.advance(1s);
  admit(key(1001));
  talk(1001, 10);
  REQUIRE(bob.headers.size() == 20);
  CHECK(static_cast<std::uint16_t>(bob.headers[19].sequence - bob.headers[0].sequence) == 19);
  CHECK(bob.headers[10].timestamp - bob.headers[0].timestamp == 60 * 320);
  CHECK((bob.headers[10].marker && bob.headers[10].ssrc == bob.headers[0].ssrc));
}

TEST_CASE_FIXTURE(AtHome, "when mode sets have nothing in common then each gets its own") {
  FarEnd& alice = far("alice");
  FarEnd& bob = far("bob");
  alice.terms.ours.speech.modes = 0b1;
  bob.terms.ours.speech.modes = 0b100000000;
  alice.connect();
  bob.connect();
  admit(key(1001));
  talk(1001, 1);
  CHECK((alice.frames.at(0).type == 0 && bob.frames.at(0).type == 8));
}

TEST_CASE_FIXTURE(AtHome,
                  "when a radio keys over a member then only a call for help gets through") {
  FarEnd& alice = connected("alice");
  alice.say({.kind = Kind::request});
  admit(key(1001));
  CHECK(told() == "talker alice, -1001");

  const auto serial = key(1002, emergency);
  raise(emergency, radio_id(1002));
  admit(serial, emergency);
  talk(1002, 10);
  CHECK(alice.floor.back().cause == 4);
  alice.say({.kind = Kind::release});
  time.advance(300ms);
  CHECK((alice.floor.back().indicator.value() & 0x1000U) != 0);
  CHECK(alice.frames.size() == 10);
}

TEST_CASE_FIXTURE(AtHome, "when a radio is pre-empted then its audio is dropped and it is told") {
  FarEnd& alice = connected("alice");
  FarEnd& bob = connected("bob");
  admit(key(1001));
  talk(1001, 5);
  raise(peril, user("alice"));
  bob.say({.kind = Kind::request, .indicator = 0x1000});
  CHECK(bob.heard() == "taken deny");
  alice.say({.kind = Kind::request});
  talk(1001, 5);
  CHECK(told() == "+1001, -1001, talker alice");
  CHECK(bob.frames.size() == 5);
  CHECK(recorded("ended") == "pre-empted");
}

TEST_CASE_FIXTURE(AtHome, "when a request names a user then only a member of that peer counts") {
  FarEnd& alice = connected("alice");
  for (const char* name : {"bob", "mallory"}) {
    alice.say({.kind = Kind::request, .user = user(name).str()});
    alice.say({.kind = Kind::release});
    time.advance(1s);
  }
  CHECK(told() == "talker bob, idle, talker alice, idle");
}

TEST_CASE_FIXTURE(AtHome, "when an invited member answers late then it hears from the first word") {
  FarEnd& alice = far("alice", true);
  FarEnd& bob = far("bob", true);
  admit(key(1001));
  talk(1001, 20);
  alice.connect();
  talk(1001, 40);
  SUBCASE("while the radio talks") {
    bob.connect();
    talk(1001, 20);
    release(1001);
  }
  SUBCASE("after it has finished") {
    release(1001);
    time.advance(2s);
    bob.connect();
  }
  time.advance(2s);
  CHECK(alice.frames.size() >= 60);
  CHECK(bob.frames == alice.frames);
  CHECK(bob.floor.at(0).granted_party == radio_id(1001).str());
  CHECK(bob.heard().starts_with("taken idle"));
}

TEST_CASE_FIXTURE(AtHome, "when nobody is in the call then a radio is denied the floor") {
  admit(key(1001));
  CHECK(told() == "-1001");
  CHECK(recorded("ended") == "nobody is listening");
}

TEST_CASE_FIXTURE(AtHome, "when the last member leaves then the radio is told") {
  FarEnd& alice = connected("alice");
  admit(key(1001));
  talk(1001, 5);
  hang_up(alice);
  talk(1001, 5);
  CHECK(told() == "+1001, -1001");
  CHECK(counters[bridge::Counter::frames_dropped] == 5);
}

TEST_CASE_FIXTURE(AtHome, "when a radio talks only after T1 has run out then it is still heard") {
  connected("alice");
  admit(key(1001));
  time.advance(settings.timers.talker_silence + 1s);
  talk(1001, 1);
  CHECK(std::holds_alternative<sign::KeyUp>(signs.at(0)));
}

TEST_CASE_FIXTURE(AtHome, "when a talker's first packets swap then no number is used twice") {
  FarEnd& alice = connected("alice");
  FarEnd& bob = connected("bob");
  admit(key(1001));
  talk(1001, 1);
  release(1001);
  alice.say({.kind = Kind::request});
  for (const int ahead : {1, -1, 1, -1}) alice.put({}, ahead);
  std::vector<int> numbers;
  for (const auto& header : bob.headers) {
    numbers.push_back(static_cast<std::int16_t>(header.sequence - bob.headers[0].sequence));
  }
  CHECK(numbers == std::vector{0, 1, 3, 2});
}

TEST_CASE_FIXTURE(AtHome, "when a member vanishes or talks out of turn then nothing sticks") {
  FarEnd& alice = connected("alice");
  FarEnd& bob = connected("bob");
  alice.say({.kind = Kind::request});
  bob.talk(3);
  CHECK((alice.frames.empty() && bob.floor.back().cause == 3));
  time.advance(settings.timers.talker_silence + 200ms);
  CHECK(told() == "talker alice, idle");
  CHECK(alice.heard().starts_with("granted idle"));
}

TEST_CASE_FIXTURE(AtHome, "when a member has no floor control then its speech takes a free floor") {
  FarEnd& alice = far("alice");
  alice.terms.ours.floor.reset();
  alice.connect();
  FarEnd& bob = connected("bob");
  alice.talk(5);
  CHECK((bob.frames.size() == 5 && alice.floor.empty()));
}

}  // namespace iwf::test
