#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

constexpr std::uint32_t dispatcher = 5001;

struct PrivateSite : Site {
  explicit PrivateSite(Keys more = {}) : Site(with_numbers(std::move(more))) {}

  static Keys with_numbers(Keys more) {
    more.emplace("private_numbers", "5001 - 5009, 7000");
    return more;
  }
  void on_line(lmr_indication indication) {
    if (indication.target == 0) indication.target = dispatcher;
    if (indication.line_radio == 0) indication.line_radio = radio;
    indicate(indication);
  }
  void user_talks(std::uint32_t priority = LMR_PRIORITY_NORMAL) {
    on_line(
        {.kind = LMR_INDICATION_TALKER, .radio = dispatcher, .priority = priority, .ticket = 1});
  }
  LinkControl last_lc() const {
    return read_lc_burst(sent.back().burst, sent.back().type.value()).value();
  }
};

Over unit_call(std::uint8_t options, std::uint32_t to = dispatcher, std::uint32_t stream = 7) {
  return {.lc = {LinkControl::private_call, 0, options, to, radio}, .stream = stream};
}

LinkControl to_the_radio(std::uint8_t options) {
  return {LinkControl::private_call, 0, options, radio, dispatcher};
}

}  // namespace

TEST_CASE("when a radio calls one of our numbers then it is a key-up with that target") {
  PrivateSite site;
  site.whole_call(unit_call(0));
  CHECK(site.told() == "ptt 1001 to 5001, voice*18, release 1001 to 5001");
  site.whole_call(unit_call(emergency | LinkControl::broadcast, 7000, 8));
  CHECK(site.told() == "ptt 1001 to 7000 emergency, voice*18, release 1001 to 7000");
}

TEST_CASE("when a radio calls another radio then it does not cross") {
  PrivateSite site;
  site.whole_call(unit_call(0, 5000));
  site.whole_call(unit_call(emergency, 5010, 8));
  CHECK(site.told().empty());
  CHECK(site.logged("emergency call to 5010 is not passed on: that number is not in"));
}

TEST_CASE("when only the link control has the addresses then it also says that a call is private") {
  PrivateSite site;
  Traffic header = unit_call(0).header();
  header.source = header.destination = 0;
  header.is_private = false;
  site.hear(header);
  CHECK(site.told() == "ptt 1001 to 5001");
}

TEST_CASE("when a talkgroup has a user's number then their calls stay apart") {
  PrivateSite site;
  Over on_group = over_with(emergency, radio, dispatcher, 8);
  Over on_line = unit_call(0);
  site.hear(on_line.header());
  site.hear(on_group.header());
  site.hear(on_line.terminator());
  CHECK(site.told() == "ptt 1001 to 5001, ptt 1001 5001 emergency, release 1001 to 5001");
}

TEST_CASE("when a private key-up is mapped then only a priority's cancel applies") {
  PrivateSite site({{"cancel_emergency", "priority 1, talkgroup 5001 for 101"},
                    {"cancel_imminent_peril", "priority 1"},
                    {"imminent_peril", "priority 2"}});
  site.whole_call(unit_call(2));
  CHECK(site.told() == "ptt 1001 to 5001, voice*18, release 1001 to 5001");
  site.whole_call(unit_call(1, dispatcher, 8));
  CHECK(site.told() == "cancel_emergency 1001 to 5001");
}

TEST_CASE("when a user talks to a radio then it is a unit-to-unit call, whose echo is dropped") {
  PrivateSite site;
  site.user_talks();
  CHECK(site.told() == "open 1001 to 5001");
  site.whole_call({.lc = to_the_radio(0)});
  site.on_line({.kind = LMR_INDICATION_IDLE});
  site.wait(2s);
  REQUIRE(site.shape() == "HABCDEFT");
  CHECK(site.last_lc() == to_the_radio(0));
  for (const Traffic& traffic : site.sent) {
    CHECK((traffic.is_private && traffic.source == dispatcher && traffic.destination == radio));
  }
  CHECK(site.told().empty());
  CHECK(site.log.empty());
}

TEST_CASE("when a talkgroup has the slot then a private call waits, unless it is an emergency") {
  PrivateSite site;
  site.talker(LMR_PRIORITY_NORMAL);
  site.user_talks();
  site.say(25);
  CHECK(site.told() == "open 101");
  site.on_line({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
  site.wait(200ms);
  CHECK(site.told() == "open 1001 to 5001");
  CHECK(site.sent.back().is_private);
  CHECK(site.logged("on talkgroup 101 is interrupted"));
}

TEST_CASE(
    "when a call comes in then it is answered if it waits, and declined if it is beyond DMR") {
  PrivateSite site;
  site.on_line({.kind = LMR_INDICATION_INCOMING_CALL});
  CHECK(site.told().empty());
  site.on_line({.kind = LMR_INDICATION_INCOMING_CALL, .on = 1, .target = 6000});
  CHECK(site.told() == "answer 1001 to 6000");
  CHECK(site.logged("cannot reply: 6000 is not in private_numbers"));
  site.on_line({.kind = LMR_INDICATION_INCOMING_CALL, .on = 1, .line_radio = highest_address});
  CHECK(site.told() == "hang_up 16777215 to 5001");
  site.wait(5s);
  CHECK(site.shape().empty());
}

TEST_CASE("when an emergency private call has no talker then it is shown, and ends with the call") {
  for (const Duration length : {100ms, 5000ms}) {
    PrivateSite site;
    site.on_line({.kind = LMR_INDICATION_INCOMING_CALL, .priority = LMR_PRIORITY_EMERGENCY});
    site.wait(length);
    site.on_line({.kind = LMR_INDICATION_CALL});
    site.wait(5s);
    REQUIRE(site.shape() == "HABCDEFT");
    CHECK(site.last_lc() == to_the_radio(emergency));
    site.user_talks();
    CHECK(site.last_lc() == to_the_radio(0));
  }
}

TEST_CASE(
    "when an alert is aimed at a radio then an emergency call shows it, once there is a link") {
  PrivateSite site;
  site.master_answers = false;
  site.reply("MSTCL");
  site.on_line({.kind = LMR_INDICATION_ALERT, .radio = dispatcher, .on = 1});
  site.on_line({.kind = LMR_INDICATION_CALL});
  site.wait(10min);
  site.master_answers = true;
  site.wait(10s);
  REQUIRE(site.shape() == "HABCDEFT");
  CHECK(site.last_lc() == to_the_radio(emergency));
}

TEST_CASE("when an alarm is aimed at one of our numbers then it is acknowledged after acceptance") {
  PrivateSite site;
  Traffic alarm = unit_call(0).data(DataType::csbk);
  alarm.burst = write_csbk({Csbk::alarm, Csbk::alarm_feature, 1, 0, dispatcher, radio}, 1);
  site.hear(alarm);
  site.wait(1s);
  CHECK(site.told() == "alert 1001 to 5001");
  CHECK(site.shape().empty());
  site.on_line({.kind = LMR_INDICATION_RESULT,
                .radio = radio,
                .request = LMR_EVENT_ALERT,
                .on = 1,
                .ticket = site.ticket});
  CHECK(site.shape() == "K");
}

TEST_CASE("when a group call is a broadcast then the bit crosses in both directions") {
  PrivateSite site;
  site.whole_call(over_with(LinkControl::broadcast));
  CHECK(site.told() == "ptt 1001 101 broadcast, voice*18, release 1001 101");
  site.indicate({.kind = LMR_INDICATION_CALL, .on = 1, .broadcast = 1});
  site.talker(LMR_PRIORITY_EMERGENCY);
  CHECK(site.last_lc().options == (emergency | LinkControl::broadcast));
  site.idle();
  site.indicate({.kind = LMR_INDICATION_CALL});
  site.wait(2s);
  CHECK(site.last_lc().options == (emergency | LinkControl::broadcast));
  site.talker(LMR_PRIORITY_NORMAL);
  CHECK(site.last_lc().options == 0);
}

}  // namespace lmr::dmr::test
