#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

LinkControl lc_in(const Traffic& traffic) {
  return read_lc_burst(traffic.burst, traffic.type.value()).value();
}

void set_priority(Site& site, std::uint32_t priority) {
  site.indicate({.kind = LMR_INDICATION_PRIORITY, .priority = priority});
}

}  // namespace

TEST_CASE(
    "when an MCPTT user talks in an emergency then every link control has the bit and the ID") {
  Site site;
  site.talker(LMR_PRIORITY_EMERGENCY, 5001);
  CHECK(site.told() == "open 101");
  CHECK(site.ticket == 900 + group);
  site.say(25);
  site.idle();
  site.wait(2s);
  REQUIRE(site.shape() == "HABCDEFABCDEFT");
  const LinkControl expected{.options = emergency, .destination = group, .source = 5001};
  CHECK(lc_in(site.sent.front()) == expected);
  CHECK(lc_in(site.sent.back()) == expected);
  EmbeddedReader reader;
  for (std::size_t at = 1; at <= 12; ++at) {
    const Traffic& traffic = site.sent[at];
    const auto lc = reader.take(traffic.burst, traffic.phase);
    if (traffic.phase == 4) CHECK(lc == expected);
    CHECK(traffic.sequence == at);
    CHECK(read_speech(traffic.burst)[1] == ambe_silence);
    CHECK(site.sent_at[at + 1] - site.sent_at[at] == 60ms);
  }
}

TEST_CASE("when a user has no radio ID, or one that DMR cannot carry, then the default is used") {
  for (const std::uint32_t id : {0U, 0x1000001U}) {
    Site site(Keys{{"default_radio_id", "9000"}});
    site.talker(LMR_PRIORITY_NORMAL, id);
    CHECK(lc_in(site.sent.at(0)) == LinkControl{.destination = group, .source = 9000});
    CHECK(site.logged("above DMR's highest") == (id != 0));
  }
}

TEST_CASE("when the group's emergency begins in mid-call then the call takes on the bit") {
  Site site;
  site.talker(LMR_PRIORITY_NORMAL);
  site.say(10);
  set_priority(site, LMR_PRIORITY_EMERGENCY);
  site.idle();
  site.wait(5s);
  CHECK(site.shape() == "HABCDEFABCDEFT");
  CHECK(lc_in(site.sent.back()).options == emergency);
}

TEST_CASE(
    "when an MCPTT emergency has no talker then a silent call shows it, and its end is logged") {
  Site site;
  set_priority(site, LMR_PRIORITY_EMERGENCY);
  site.wait(5s);
  REQUIRE(site.shape() == "HABCDEFT");
  CHECK(lc_in(site.sent[0]).options == emergency);
  CHECK(site.told().empty());
  set_priority(site, LMR_PRIORITY_NORMAL);
  CHECK(site.logged("the emergency on talkgroup 101 has ended"));
}

TEST_CASE("when a radio raised the emergency then it is not announced back") {
  Site site;
  site.whole_call(over_with(emergency));
  set_priority(site, LMR_PRIORITY_EMERGENCY);
  site.wait(5s);
  CHECK(site.shape().empty());
}

TEST_CASE("when there is imminent peril then it goes out as its DMR priority, or is logged") {
  for (const bool mapped : {true, false}) {
    Site site(Keys{{"imminent_peril", mapped ? "priority 2" : "-"}});
    set_priority(site, LMR_PRIORITY_IMMINENT_PERIL);
    site.talker(LMR_PRIORITY_IMMINENT_PERIL);
    CHECK(lc_in(site.sent.at(0)).options == (mapped ? 2 : 0));
    CHECK(site.logged("imminent peril, which DMR cannot show") != mapped);
  }
}

TEST_CASE(
    "when a radio has the slot then a normal call waits for it, and an emergency two seconds") {
  Site site;
  Over over = over_with(0, radio, 102);
  site.hear(over.header());
  site.talker(LMR_PRIORITY_NORMAL);
  site.talk(over, 60);
  CHECK(site.shape().empty());
  SUBCASE("normal") {
    site.hear(over.terminator());
    CHECK(site.events.back() == "open 101");
  }
  SUBCASE("emergency") {
    site.talker(LMR_PRIORITY_EMERGENCY, 0, 103);
    site.talk(over, 33);
    CHECK(site.shape().empty());
    site.talk(over, 1);
    CHECK(site.logged("while a radio is using the slot"));
  }
  CHECK(site.shape() == "H");
}

TEST_CASE("when an emergency needs our slot then it takes it, and the other call resumes after") {
  Site site;
  site.talker(LMR_PRIORITY_NORMAL);
  site.say(10);
  site.talker(LMR_PRIORITY_EMERGENCY, 5001, 102);
  site.say(10, 102);
  site.idle(102);
  site.wait(500ms);
  CHECK(site.shape() == "HABTHABCDEFTH");
  CHECK(site.told() == "open 101, open 102");
  CHECK(site.sent.back().destination == group);
  CHECK(site.logged("a more urgent call needs the slot"));
}

TEST_CASE("when calls end while the link is down then an emergency is shown afterwards") {
  Site site;
  site.master_answers = false;
  site.reply("MSTCL");
  site.talker(LMR_PRIORITY_NORMAL, 5001);
  site.idle();
  site.talker(LMR_PRIORITY_EMERGENCY, 5002);
  site.idle();
  site.wait(20s);
  CHECK(site.logged("a call from 5001 on talkgroup 101 was not sent"));
  site.master_answers = true;
  site.wait(5s);
  REQUIRE(site.shape() == "HABCDEFT");
  CHECK(site.sent[0].source == 5002);
}

TEST_CASE("when the session is lost in mid-call then the call goes on under a new header") {
  Site site;
  site.wait(2s);
  site.talker(LMR_PRIORITY_EMERGENCY);
  site.say(10);
  site.reply("MSTNAK");
  site.say(10);
  CHECK(site.shape() == "HABHA");
  CHECK(site.sent.front().stream != site.sent.back().stream);
}

TEST_CASE("when a talker neither speaks nor ends then the slot is given up until it speaks") {
  Site site;
  site.talker(LMR_PRIORITY_NORMAL);
  site.wait(60s);
  CHECK(site.shape().ends_with("FT"));
  CHECK(site.sent_at.back() - site.sent_at.front() < 6s);
  site.say(1);
  CHECK(site.shape() == "H");
}

TEST_CASE("when our call comes back, even under a new stream ID, then it is no key-up") {
  for (const std::uint32_t change : {0, 1}) {
    Site site;
    site.talker(LMR_PRIORITY_EMERGENCY, 5001);
    site.idle();
    site.wait(1s);
    site.told();
    for (Traffic traffic : std::vector(site.sent)) {
      traffic.stream += change;
      site.hear(traffic);
      site.wait(60ms);
    }
    site.wait(20s);
    CHECK(site.told().empty());
  }
}

TEST_CASE("when a radio with the talker's ID has an emergency then it is not taken for an echo") {
  Site site;
  site.talker(LMR_PRIORITY_NORMAL, radio);
  Over over = over_with(emergency);
  site.talk(over, 6);
  CHECK(site.told() == "open 101, ptt 1001 101 emergency, voice*18");
}

TEST_CASE("when a radio's emergency is cancelled and MCPTT raises another then it is announced") {
  Site site;
  site.whole_call(over_with(emergency));
  for (const std::uint32_t priority :
       {LMR_PRIORITY_EMERGENCY, LMR_PRIORITY_NORMAL, LMR_PRIORITY_EMERGENCY}) {
    set_priority(site, priority);
  }
  site.wait(5s);
  REQUIRE(site.shape() == "HABCDEFT");
  CHECK(lc_in(site.sent[0]).options == emergency);
}

TEST_CASE("when an emergency begins while the talker is off the air then it is still shown") {
  for (const bool ends : {false, true}) {
    Site site;
    site.talker(LMR_PRIORITY_NORMAL);
    site.wait(10s);
    site.master_answers = false;
    site.reply("MSTCL");
    CHECK(site.shape().ends_with("T"));
    set_priority(site, LMR_PRIORITY_EMERGENCY);
    if (ends) site.idle();
    site.wait(6s);
    site.master_answers = true;
    site.wait(20s);
    CHECK(site.shape() == "HABCDEFT");
    CHECK(lc_in(site.sent.back()).options == emergency);
  }
}

TEST_CASE("when the link is down for minutes then an emergency is shown only if it still stands") {
  for (const bool stands : {false, true}) {
    Site site;
    site.master_answers = false;
    site.reply("MSTCL");
    set_priority(site, LMR_PRIORITY_EMERGENCY);
    site.wait(10min);
    if (!stands) set_priority(site, LMR_PRIORITY_NORMAL);
    site.master_answers = true;
    site.wait(10s);
    CHECK(site.shape() == (stands ? "HABCDEFT" : ""));
    CHECK(site.logged("was not sent") == !stands);
  }
}

}  // namespace lmr::dmr::test
