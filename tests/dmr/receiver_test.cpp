#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

const Keys mappings{{"imminent_peril", "priority 2, talkgroup 8101 for 101"},
                    {"cancel_alert", "talkgroup 9101 for 101"},
                    {"cancel_emergency", "talkgroup 9101 for 101"},
                    {"cancel_imminent_peril", "priority 1"}};

}  // namespace

TEST_CASE("when a radio calls and there is no vocoder then silence keeps its floor") {
  Site site;
  site.whole_call({});
  CHECK(site.told() == "ptt 1001 101, voice*18, release 1001 101");
  CHECK(site.heard == std::vector<int>(18, 0));
}

TEST_CASE("when an emergency is only a header, or only a terminator, then it is signalled") {
  Site site;
  site.hear(over_with(emergency).header());
  CHECK(site.told() == "ptt 1001 101 emergency");
  site.wait(2s);
  CHECK(site.told() == "release 1001 101");
  site.hear(over_with(emergency, 1002, group, 8).terminator());
  CHECK(site.told() == "ptt 1002 101 emergency, release 1002 101");
}

TEST_CASE(
    "when an emergency is entered at any burst then it is one emergency with all its speech") {
  for (unsigned first = 0; first < 6; ++first) {
    Site site;
    Over over = over_with(emergency);
    over.bursts = first;
    site.talk(over, 12);
    site.hear(over.terminator());
    CHECK(site.told() == "ptt 1001 101 emergency, voice*36, release 1001 101");
  }
}

TEST_CASE("when no link control can be read then the call starts, and is upgraded later") {
  Site site;
  Over over = over_with(emergency);
  for (int superframe = 0; superframe < 4; ++superframe) {
    site.talk(over, 2);
    over.voice();
    site.talk(over, 3);
  }
  CHECK(site.told() == "ptt 1001 101, voice*60");
  site.talk(over, 6);
  CHECK(site.told() == "voice*12, ptt 1001 101 emergency, voice*6");
}

TEST_CASE("when the emergency bit clears, even after a fade, then the call is still an emergency") {
  Site site(mappings);
  Over over = over_with(emergency);
  site.hear(over.header());
  over.lc.options = 1;
  site.talk(over, 6);
  site.wait(1499ms);
  CHECK(site.told() == "ptt 1001 101 emergency, voice*18");
  site.wait(1s);
  site.talk(over, 6);
  site.hear(over.terminator());
  CHECK(site.told() == "release 1001 101, ptt 1001 101 emergency, voice*18, release 1001 101");
  CHECK(site.logged("no terminator"));
}

TEST_CASE("when a talker alias or another call's link control is embedded then it means nothing") {
  Site site;
  Over over;
  site.hear(over.header());
  for (const LinkControl lc : {LinkControl{4, 0, 0xFF, group, radio}, {0, 0, emergency, 5, 6}}) {
    for (int burst = 0; burst < 6; ++burst) {
      Traffic traffic = over.voice();
      traffic.burst = write_voice({}, traffic.phase, lc, 1);
      site.hear(traffic);
    }
  }
  CHECK(site.told() == "ptt 1001 101, voice*36");
}

TEST_CASE(
    "when zero IDs, unknown control blocks and data come then they neither end nor hold a call") {
  Site site;
  Over over;
  site.hear(over.header());
  Traffic nameless = over.voice();
  nameless.source = nameless.destination = 0;
  site.hear(nameless);
  site.talk(over, 1);
  for (int round = 0; round < 15; ++round) {
    CHECK(site.events.size() == 7);
    site.hear(over_with(0, 0, 0).terminator());
    site.hear(over_with(0, 0, 0, 8).voice());
    site.hear(over.data(DataType{7}));
    Traffic control = over.data(DataType::csbk);
    control.burst = write_csbk({.opcode = 0x3D, .destination = group, .source = radio}, 1);
    site.hear(control);
    site.wait(100ms);
  }
  CHECK(site.told() == "ptt 1001 101, voice*6, release 1001 101");
}

TEST_CASE("when every packet comes twice, or the whole call again, then it is heard once") {
  Site site;
  Over over;
  std::vector packets{over.header(), over.voice(), over.voice(), over.terminator()};
  for (int copy = 0; copy < 2; ++copy) {
    for (const Traffic& traffic : packets) {
      site.hear(traffic);
      site.hear(traffic);
      site.wait(60ms);
    }
  }
  site.wait(20s);
  CHECK(site.told() == "ptt 1001 101, voice*6, release 1001 101");
}

TEST_CASE("when a call comes under two stream IDs then it is heard once, at the higher priority") {
  for (const std::uint8_t options : {std::uint8_t{0}, emergency}) {
    Site site;
    Over first;
    Over second = over_with(options, radio, group, 8);
    site.hear(first.header());
    site.wait(5ms);
    site.hear(second.header());
    for (int burst = 0; burst < 12; ++burst) {
      site.talk(first, 1);
      site.hear(second.voice());
    }
    site.hear(first.terminator());
    site.talk(second, 1);
    site.hear(second.terminator());
    site.wait(20s);
    CHECK(site.told() == (options == 0 ? "ptt 1001 101, voice*36, release 1001 101"
                                       : "ptt 1001 101, release 1001 101, ptt 1001 101 emergency, "
                                         "voice*39, release 1001 101"));
  }
}

TEST_CASE("when a terminator is lost and the radio keys again then the second call is whole") {
  Site site;
  Over first;
  site.hear(first.header());
  site.wait(100ms);
  site.whole_call(over_with(0, radio, group, 8));
  site.wait(20s);
  CHECK(site.told() == "ptt 1001 101, release 1001 101, ptt 1001 101, voice*18, release 1001 101");
}

TEST_CASE("when a second radio talks over the first then only a call for help gets through") {
  Site site;
  site.hear(Over().header());
  site.hear(over_with(0, 1002, group, 8).header());
  site.hear(over_with(emergency, 1003, group, 9).header());
  site.hear(over_with(emergency, 1004, group, 10).header());
  CHECK(site.told() == "ptt 1001 101, ptt 1003 101 emergency, ptt 1004 101 emergency");
  CHECK(site.logged("radio 1002 is not heard while radio 1001 talks"));
}

TEST_CASE("when streams flood in then an emergency still gets through, and every key-up ends") {
  Site site;
  for (std::uint32_t stream = 1; stream <= 200; ++stream) {
    site.hear(over_with(0, radio, 1000 + stream, stream).header());
  }
  site.hear(over_with(emergency, 1002, group, 999).header());
  CHECK(site.events.back() == "ptt 1002 101 emergency");
  site.wait(2s);
  CHECK(site.events.size() == 2 * 201);
}

TEST_CASE("when a call is private or on the other slot then it does not cross") {
  Site site;
  Traffic other_slot = Over().header();
  other_slot.slot = 1;
  site.hear(other_slot);
  site.whole_call({.lc = {LinkControl::private_call, 0, emergency, 1002, radio}});
  CHECK(site.told().empty());
  CHECK(site.log ==
        "radio 1001's private emergency call to 1002 is not passed on: only groups are served\n");
}

TEST_CASE("when a key-up is mapped to imminent peril then it is one, unless it is an emergency") {
  Site site(mappings);
  site.hear(over_with(2).header());
  site.hear(over_with(0, 1002, 8101, 8).header());
  site.hear(over_with(emergency | 2, 1003, 8101, 9).header());
  CHECK(site.told() == "ptt 1001 101 peril, ptt 1002 101 peril, ptt 1003 101 emergency");
}

TEST_CASE("when a key-up is mapped to cancels then they are asked for at its end, with no call") {
  Site site(mappings);
  Over first = over_with(0, radio, 9101);
  Over copy = over_with(0, radio, 9101, 6);
  for (const DataType type : {DataType::header, DataType::terminator}) {
    for (Over* over : {&first, &copy}) site.hear(over->data(type));
  }
  site.whole_call(over_with(1, radio, 102, 8));
  site.wait(20s);
  CHECK(site.told() == "cancel_alert 1001 101, cancel_emergency 1001 101, cancel_peril 1001 102");
}

TEST_CASE("when a cancel has the emergency bit or has lost its header then nothing is cancelled") {
  Site site(mappings);
  Over headless = over_with(0, radio, 9101);
  site.talk(headless, 6);
  site.hear(headless.terminator());
  CHECK(site.logged("its header was lost"));

  Over over = over_with(0, radio, 9101, 8);
  site.hear(over.header());
  over.lc.options = emergency;
  site.talk(over, 6);
  site.hear(over.terminator());
  CHECK(site.told() == "ptt 1001 101 emergency, voice*18, release 1001 101");
}

TEST_CASE("when a cancel could end a newer emergency then it is ignored") {
  Site site(mappings);
  site.hear(over_with(0, radio, 9101, 6).header());
  site.wait(20s);
  CHECK(site.logged("its terminator was lost"));

  Over over = over_with(0, radio, 9101);
  site.hear(over.header());
  site.hear(over_with(emergency, 1002, group, 8).header());
  site.hear(over.terminator());
  CHECK(site.logged("a call for help began meanwhile"));
  CHECK(site.told() == "ptt 1002 101 emergency");
}

TEST_CASE("when MCPTT calls for help during a cancel's key-up then the cancel is ignored") {
  for (const std::uint32_t kind : {LMR_INDICATION_PRIORITY, LMR_INDICATION_TALKER}) {
    Site site(mappings);
    Over over = over_with(0, radio, 9101);
    site.hear(over.header());
    site.indicate({.kind = kind, .priority = LMR_PRIORITY_EMERGENCY});
    site.hear(over.terminator());
    CHECK(site.told().find("cancel") == std::string::npos);
    CHECK(site.logged("a call for help began meanwhile"));
    site.whole_call(over_with(0, radio, 9101, 8));
    CHECK(site.told().find("cancel_emergency 1001 101") != std::string::npos);
  }
}

TEST_CASE("when a call with no source is named later then each of its key-ups is released") {
  Site site;
  Over over = over_with(emergency, 0);
  site.hear(over.header());
  over.lc.source = radio;
  site.talk(over, 1);
  site.hear(over.terminator());
  CHECK(site.told() ==
        "ptt 0 101 emergency, release 0 101, ptt 1001 101 emergency, voice*3, release 1001 101");
}

}  // namespace lmr::dmr::test
