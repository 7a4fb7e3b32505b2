// Speech on a group homed at a peer.
#include "tests/bridge/site.hpp"

namespace iwf::test {
namespace {

struct AtPeer : Site {
  explicit AtPeer(Duration hold = 10s) : Site(false, hold) {}
};

}  // namespace

TEST_CASE_FIXTURE(AtPeer, "when a radio talks before the call exists then all of it is sent") {
  const auto serial = key(1001);
  talk(1001, 75);
  release(1001);
  FarEnd& peer = far("radio");
  peer.terms.implicit_request = true;
  bool in_answer = true;
  SUBCASE("granted in the answer") {}
  SUBCASE("granted afterwards") {
    in_answer = false;
  }
  peer.terms.theirs.floor.value().options.granted = in_answer;
  peer.connect();
  admit(serial);
  if (!in_answer) peer.say({.kind = Kind::granted});

  time.advance(1s);
  CHECK((peer.frames.size() > 45 && peer.frames.size() < 60));
  CHECK(peer.heard().empty());
  time.advance(500ms);
  REQUIRE(peer.frames.size() == 75);
  CHECK(peer.heard() == "release");
  CHECK((peer.headers[0].marker && !peer.headers[1].marker));
  CHECK(peer.headers[74].timestamp - peer.headers[0].timestamp == 74 * 320);
  CHECK(told() == "+1001");
  CHECK(recorded("access_ms") == "1500");
  CHECK(recorded("length_ms") == "1500");
}

TEST_CASE_FIXTURE(AtPeer, "when held speech has pauses then it catches up in them") {
  FarEnd& peer = connected("radio");
  admit(key(1001));
  CHECK(peer.floor.at(0).user == radio_id(1001).str());
  talk(1001, 30);
  peer.say({.kind = Kind::granted});
  talk(1001, 60, false);
  talk(1001, 30);
  CHECK(peer.frames.size() > 85);
  release(1001);
  time.advance(120ms);
  CHECK(peer.heard() == "request release");
  CHECK(peer.frames.size() + counters[bridge::Counter::frames_skipped] == 120);
}

TEST_CASE("when more waits than can be held then the first words stay and the rest is counted") {
  AtPeer site(1s);
  const auto serial = site.key(1001, emergency);
  site.talk(1001, 80);
  site.release(1001);
  FarEnd& peer = site.connected("radio");
  site.admit(serial, emergency);
  peer.say({.kind = Kind::granted});
  site.time.advance(2s);
  CHECK(peer.frames.size() == 50);
  CHECK(site.recorded("frames_dropped") == "30");
}

TEST_CASE_FIXTURE(AtPeer,
                  "when the floor is denied or revoked then the radio's speech is dropped") {
  FarEnd& peer = connected("radio");
  admit(key(1001));
  SUBCASE("denied") {
    peer.say({.kind = Kind::deny, .cause = 1});
  }
  SUBCASE("revoked") {
    peer.say({.kind = Kind::granted});
    peer.say({.kind = Kind::revoke, .cause = 4});
  }
  SUBCASE("unanswered") {
    time.advance(4s);
  }
  talk(1001, 300);
  CHECK(told().ends_with("-1001"));
  CHECK(peer.frames.empty());
  for (const Sign& one : signs) CHECK(std::holds_alternative<sign::Unanswered>(one));
  CHECK(counters[bridge::Counter::frames_dropped] == 300);
}

TEST_CASE_FIXTURE(AtPeer, "when the call is refused then the held speech is dropped and counted") {
  const auto serial = key(1001);
  talk(1001, 10);
  admit(serial, normal, false);
  CHECK(recorded("frames_dropped") == "10");
}

TEST_CASE_FIXTURE(AtPeer, "when an implicit grant finds nobody to talk then it is released") {
  FarEnd& peer = far("radio");
  peer.terms.implicit_request = peer.terms.theirs.floor.value().options.granted = true;
  peer.connect();
  time.advance(300ms);
  CHECK(peer.heard() == "release");
}

TEST_CASE_FIXTURE(AtPeer, "when a radio vanishes then the floor is released within T1") {
  FarEnd& peer = connected("radio");
  admit(key(1001));
  peer.say({.kind = Kind::granted});
  talk(1001, 5);
  time.advance(settings.timers.talker_silence);
  CHECK(peer.heard() == "request release");
  CHECK(recorded("ended") == "silent");
}

TEST_CASE_FIXTURE(AtPeer,
                  "when the talker changes with no release then that is two transmissions") {
  FarEnd& peer = connected("radio");
  admit(key(1001));
  peer.say({.kind = Kind::granted});
  talk(1001, 5);
  SUBCASE("with a key-up") {
    admit(key(1002));
  }
  SUBCASE("with speech alone") {
    talk(1002, 1);
    const auto missed = std::get<sign::KeyUp>(signs.at(0)).request;
    CHECK((missed.unasked && missed.radio == RadioId{1002}));
    bridge.on_cue(cue::Identity{missed.serial, radio_id(1002)});
    admit(missed.serial);
  }
  peer.say({.kind = Kind::idle});
  CHECK(peer.floor.back().user == radio_id(1002).str());
  CHECK(peer.heard() == "request release request");
  CHECK(recorded("length_ms") == "100");
}

TEST_CASE_FIXTURE(AtPeer, "when an upgrade is slow then the call for help is heard without it") {
  FarEnd& peer = connected("radio");
  key(1001, emergency);
  talk(1001, 100);
  CHECK(peer.heard() == "request");
}

TEST_CASE_FIXTURE(AtPeer, "when the peer limits the modes then the speech keeps to them") {
  FarEnd& peer = far("radio");
  int mode = 1;
  SUBCASE("by its mode set") {
    peer.terms.ours.speech.modes = 0b100000011;
  }
  SUBCASE("by a set of high modes") {
    peer.terms.ours.speech.modes = 0b110000000;
    mode = 7;
  }
  SUBCASE("by a mode request") {
    mode = 0;
  }
  peer.connect();
  if (mode == 0) peer.talk(1, 1, 0);
  admit(key(1001));
  peer.say({.kind = Kind::granted});
  talk(1001, 1);
  CHECK(peer.frames.at(0).type == mode);
}

TEST_CASE("when the radio channel opens late then the radios still hear every frame") {
  for (const Duration delay : {0ms, 650ms, 1500ms}) {
    for (const std::size_t each : {1, 12}) {
      AtPeer site;
      site.signals_open = true;
      FarEnd& peer = site.connected("radio");
      peer.say({.kind = Kind::taken, .granted_party = user("alice").str()});
      Timer opening(site.time.scheduler);
      opening.start(delay, [&] {
        site.bridges.on_radio(radio::ChannelOpen{{{}, Talkgroup{fire}}, site.last_ticket});
      });
      peer.talk(48 / each, each);
      peer.say({.kind = Kind::idle});
      site.time.advance(3s);
      CHECK(site.told() == "talker alice, 48 frames, idle");
    }
  }
}

TEST_CASE_FIXTURE(AtPeer, "when anything ends an MCPTT talker then the transmitter is released") {
  FarEnd& peer = connected("radio");
  peer.say({.kind = Kind::taken});
  peer.talk(10);
  std::string why = "silent";
  SUBCASE("silence") {}
  SUBCASE("the call's end") {
    why = "the call ended";
    hang_up(peer);
  }
  SUBCASE("the gateway's stop") {
    why = "the gateway is stopping";
    bridges.shut_down();
  }
  time.advance(settings.timers.talker_silence + 200ms);
  CHECK(told().ends_with("frames, idle"));
  CHECK(recorded("ended") == why);
}

TEST_CASE_FIXTURE(AtPeer, "when the channel never opens then the speech is counted as dropped") {
  signals_open = true;
  FarEnd& peer = connected("radio");
  peer.talk(10);
  peer.say({.kind = Kind::idle});
  time.advance(settings.timers.speech_hold);
  CHECK(told() == "talker ?, idle");
  CHECK(recorded("ended") == "the radio channel did not open");
}

TEST_CASE_FIXTURE(AtPeer, "when one call has two dialogs then the radios hear no echo or double") {
  FarEnd& first = connected("radio");
  FarEnd& second = connected("radio");
  admit(key(1001));
  second.say({.kind = Kind::granted});
  first.say({.kind = Kind::taken, .granted_party = radio_id(1001).str()});
  first.talk(5);
  release(1001);
  for (FarEnd* end : {&first, &second}) {
    end->say({.kind = Kind::taken, .granted_party = user("alice").str()});
  }
  second.talk(1);
  first.talk(5);
  first.say({.kind = Kind::idle});
  time.advance(1s);
  CHECK(told() == "+1001, talker alice, 5 frames, idle");
}

TEST_CASE_FIXTURE(AtPeer, "when the dialog being heard ends then the other one carries on") {
  FarEnd& first = connected("radio");
  FarEnd& second = connected("radio");
  for (FarEnd* end : {&first, &second}) {
    end->say({.kind = Kind::taken, .granted_party = user("alice").str()});
  }
  for (int copy = 0; copy < 5; ++copy) second.put({});
  first.talk(5);
  hang_up(first);
  second.talk(20);
  second.say({.kind = Kind::idle});
  time.advance(1s);
  CHECK(told() == "talker alice, 25 frames, idle");
}

TEST_CASE_FIXTURE(AtPeer, "when speech overtakes its Floor Taken then the record has the name") {
  FarEnd& peer = connected("radio");
  peer.talk(2);
  peer.say({.kind = Kind::taken, .granted_party = user("alice").str()});
  peer.say({.kind = Kind::idle});
  time.advance(1s);
  CHECK(recorded("user") == user("alice").str());
}

TEST_CASE_FIXTURE(AtPeer, "when a mode request is withdrawn then the usual mode is back") {
  FarEnd& peer = connected("radio");
  admit(key(1001));
  peer.say({.kind = Kind::granted});
  for (const std::uint8_t asks : std::array<std::uint8_t, 3>{0, 12, 15}) {
    peer.talk(1, 1, asks);
    talk(1001, 1);
  }
  CHECK(peer.frames.at(1).type == 0);
  CHECK(peer.frames.at(2).type == settings.speech_mode);
}

TEST_CASE_FIXTURE(AtPeer, "when only comfort noise comes then no transmitter is keyed") {
  connected("radio").put({.type = mcptt::AmrFrame::silence});
  CHECK(told().empty());
}

TEST_CASE_FIXTURE(AtPeer, "when the gateway stops then a radio's held speech is counted") {
  key(1001);
  talk(1001, 10);
  bridges.shut_down();
  CHECK(recorded("frames_dropped") == "10");
}

TEST_CASE_FIXTURE(AtPeer, "when a call has no traffic then it is reported idle, and only then") {
  FarEnd& peer = connected("radio");
  time.advance(settings.timers.idle_leave - 1s);
  peer.talk(1);
  time.advance(settings.timers.idle_leave - 1s);
  CHECK(signs.empty());
  CHECK(peer.reports > 50);
  time.advance(settings.timers.talker_silence);
  CHECK(std::holds_alternative<sign::Idle>(signs.at(0)));
}

}  // namespace iwf::test
