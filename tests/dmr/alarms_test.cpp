#include "tests/dmr/site.hpp"

namespace lmr::dmr::test {
namespace {

constexpr Csbk radio_alarm{Csbk::alarm, Csbk::alarm_feature, 1, 0, group, radio};

Traffic control_packet(const Csbk& csbk) {
  Traffic traffic = over_with(0, csbk.source, csbk.destination).data(DataType::csbk);
  traffic.burst = write_csbk(csbk, 1);
  return traffic;
}

void answer_alert(Site& site, std::uint64_t ticket, bool accepted) {
  site.indicate({.kind = LMR_INDICATION_RESULT,
                 .radio = radio,
                 .request = LMR_EVENT_ALERT,
                 .on = accepted ? 1U : 0U,
                 .ticket = ticket,
                 .reason = accepted ? "" : "not allowed"});
}

}  // namespace

TEST_CASE("when a radio sends an alarm then it is acknowledged once, and only after acceptance") {
  Site site;
  site.hear(control_packet(radio_alarm));
  site.hear(control_packet(radio_alarm));
  const auto first = site.ticket;
  site.wait(4s);
  site.hear(control_packet(radio_alarm));
  site.wait(60s);
  CHECK(site.told() == "alert 1001 101*2");
  answer_alert(site, first, true);
  CHECK(site.shape().empty());

  answer_alert(site, site.ticket, true);
  site.wait(60s);
  REQUIRE(site.shape() == "K");
  CHECK(site.sent[0].is_private);
  CHECK(read_csbk(site.sent[0].burst) == Csbk{Csbk::acknowledge, 0x10, 0xA7, 0, radio, repeater});
}

TEST_CASE("when an alert is refused then the radio gets no acknowledgement") {
  Site site;
  site.hear(control_packet(radio_alarm));
  answer_alert(site, site.ticket, false);
  site.wait(60s);
  CHECK(site.shape().empty());
  CHECK(site.logged("is not acknowledged: not allowed"));
}

TEST_CASE("when the link is down for long then a stale acknowledgement is logged and not sent") {
  Site site;
  site.master_answers = false;
  site.reply("MSTCL");
  site.hear(control_packet(radio_alarm));
  answer_alert(site, site.ticket, true);
  site.wait(10s);
  site.master_answers = true;
  site.wait(10s);
  CHECK(site.shape().empty());
  CHECK(site.logged("the radio cannot be told"));
}

TEST_CASE("when a master has routed an alarm then the packet's talkgroup counts") {
  Site site;
  Traffic routed = control_packet(radio_alarm);
  routed.destination = 202;
  site.hear(routed);
  CHECK(site.told() == "alert 1001 202");
}

TEST_CASE("when an alarm is another make's or is beyond repair then it is logged") {
  Site site;
  Traffic traffic = control_packet({Csbk::alarm, 0x68, 1, 0, group, radio});
  site.hear(traffic);
  std::fill_n(traffic.burst.begin(), 12, 0x5A);
  site.hear(traffic);
  CHECK(site.told().empty());
  CHECK(site.logged("another make's alarm"));
  CHECK(site.logged("damaged beyond repair"));
}

TEST_CASE("when an MCPTT user raises an alert then an alarm goes out under that user's ID") {
  Site site;
  const lmr_position position{sizeof position, 48.2, 16.37};
  site.indicate({.kind = LMR_INDICATION_ALERT, .radio = 5001, .on = 1, .position = &position});
  REQUIRE(site.shape() == "K");
  CHECK(read_csbk(site.sent[0].burst) == Csbk{Csbk::alarm, 0x10, 1, 0, group, 5001});
  CHECK(site.logged("cannot show where sip:user@example is: 48.20000, 16.37000"));
  std::string repeats;

  SUBCASE("its echo is no alert, and it is sent three times") {
    site.hear(control_packet(*read_csbk(site.sent[0].burst)));
    repeats = "KK";
  }
  SUBCASE("an acknowledgement stops it") {
    site.hear(control_packet({Csbk::acknowledge, 0x10, 0xA7, 0, 5001, radio}));
  }
  SUBCASE("its end stops it, and is logged") {
    site.indicate({.kind = LMR_INDICATION_ALERT, .radio = 5001});
    CHECK(site.logged("has ended, which DMR cannot show"));
  }
  site.wait(60s);
  CHECK(site.shape() == repeats);
  CHECK(site.told().empty());
}

TEST_CASE("when the link is down then an MCPTT alert waits for it") {
  Site site;
  site.master_answers = false;
  site.reply("MSTCL");
  site.indicate({.kind = LMR_INDICATION_ALERT, .on = 1});
  site.wait(10min);
  CHECK(site.shape().empty());
  site.master_answers = true;
  site.wait(10s);
  CHECK(site.shape() == "KKK");
}

}  // namespace lmr::dmr::test
