#include "tests/analog/site.hpp"

namespace lmr::analog::test {
namespace {

using Messages = std::vector<mdc::Message>;

Keys with_statuses() {
  return {{"status_cancel_alert", "1"},
          {"status_cancel_emergency", "2"},
          {"status_imminent_peril", "3"},
          {"status_cancel_imminent_peril", "4"}};
}

}  // namespace

TEST_CASE("when an alarm is heard then it is acknowledged only once MCPTT has accepted") {
  for (const char* const protocol : {"usrp", "rtp"}) {
    Site site(Keys{{"protocol", protocol}});
    site.over(alarm());
    site.tell({.kind = LMR_INDICATION_CONFIRMATION, .radio = unit, .request = LMR_EVENT_ALERT});
    site.wait(1min);
    CHECK(site.aired.empty());
    site.answer(0, true);
    site.wait(1s);
    CHECK(messages_in(site.aired) == Messages{mdc::emergency_ack(unit)});
  }
}

TEST_CASE("when an alert is refused then nothing is acknowledged, and the log says why") {
  Site site;
  site.over(alarm());
  site.answer(0, false, "403 Forbidden");
  site.wait(1min);
  CHECK(site.aired.empty());
  CHECK(site.logged("was refused, which the radio cannot show: 403 Forbidden"));
}

TEST_CASE("when repeats are accepted together then each radio gets one acknowledgement") {
  Site site;
  site.over(alarm(1) + burst(0x00, 0x81, 1) + alarm(2));
  for (std::size_t i = 0; i < 3; ++i) site.answer(i, true);
  site.wait(2s);
  CHECK(messages_in(site.aired) == Messages{mdc::emergency_ack(1), mdc::emergency_ack(2)});
  site.over(alarm(1));
  site.answer(3, true);
  site.wait(2s);
  CHECK(messages_in(site.aired).size() == 3);
}

TEST_CASE("when the radio is still on the air then its acknowledgement waits") {
  Site site;
  site.play(alarm() + silence(20));
  site.answer(0, true);
  site.play(silence(500) + hum(2000));
  CHECK(site.aired.empty());
  site.unkey();
  site.wait(1s);
  CHECK(messages_in(site.aired) == Messages{mdc::emergency_ack(unit)});
}

TEST_CASE("when an alarm comes while we transmit then it is answered, and no speech is lost") {
  Site site;
  site.talker();
  site.wait(200ms);
  site.say(hum(400));
  site.over(alarm());
  site.answer(0, true);
  site.say(hum(400));
  site.tell({.kind = LMR_INDICATION_IDLE});
  site.wait(2s);
  CHECK(messages_in(site.aired) == Messages{mdc::emergency_ack(unit)});
  CHECK(sound_in(site.aired) >= 800 + 160);
}

TEST_CASE("when MCPTT raises an emergency then the radios get the chosen signal, once") {
  const std::map<std::string, std::ptrdiff_t> lengths{
      {"none", 0}, {"tone", 960}, {"mdc", 173}, {"both", 1133}};
  for (const auto& one : lengths) {
    Site site({{"emergency_signal", one.first}, {"unit_id", "0x0911"}});
    const lmr_position position{sizeof position, 48.5, -2.25};
    site.tell({.kind = LMR_INDICATION_ALERT, .on = 1, .position = &position});
    site.wait(1500ms);
    site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
    site.wait(5s);
    CHECK(std::abs(sound_in(site.aired) - one.second) <= one.second / 10);
    const bool has_burst = one.first == "mdc" || one.first == "both";
    CHECK(messages_in(site.aired) == Messages(has_burst ? 1 : 0, mdc::emergency(0x0911)));
    CHECK(site.logged("sip:alice@mcptt.example raised an alert at 48.50000, -2.25000"));
  }
}

TEST_CASE("when our own alarm burst comes back then it is no alert, but later the same ID is") {
  Site site({{"emergency_signal", "mdc"}, {"unit_id", "0x0911"}});
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
  site.wait(2s);
  site.over(Samples(site.aired));
  CHECK(site.events.empty());
  site.wait(10s);
  site.over(alarm(0x0911));
  CHECK(site.events == Lines{"alert 2321"});
}

TEST_CASE("when the emergency is a radio's own call then it is not sounded back") {
  Site site;
  site.over(alarm());
  site.over(start_id() + hum(200));
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
  site.answer(1, true);
  site.wait(5s);
  CHECK(site.aired.empty());
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_NORMAL});
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
  CHECK_FALSE(site.aired.empty());
}

TEST_CASE("when a mapped status is accepted then it is acknowledged") {
  const std::vector<Lines> events{{"cancel_alert 4660"},
                                  {"cancel_emergency 4660"},
                                  {"peril 4660", "release 4660"},
                                  {"cancel_peril 4660"}};
  for (std::uint8_t status = 1; status <= 4; ++status) {
    Site site(with_statuses());
    site.over(burst(0x46, status));
    site.wait(1s);
    CHECK(site.events == events.at(status - 1));
    CHECK(site.requests.at(0).alert == (status == 2 ? 1 : 0));
    CHECK(site.aired.empty());
    site.answer(0, true);
    site.wait(1s);
    CHECK(messages_in(site.aired) == Messages{mdc::status_ack(unit)});
  }
}

TEST_CASE("when a status is refused, granted in part, overtaken or unmapped then it gets no ack") {
  Site site(with_statuses());
  site.over(burst(0x46, 1));
  site.answer(0, false, "no");
  site.over(burst(0x46, 2));
  site.answer(1, true, "the alert stays");
  site.over(burst(0x46, 4));
  site.over(burst(0x46, 9));
  site.answer(2, true);
  site.wait(1s);
  CHECK(site.aired.empty());
  CHECK(site.logged("the alert stays"));
  CHECK(site.logged("MDC status 9 from radio 4660 (MDC 1234) is mapped to nothing"));
}

TEST_CASE("when a radio is in peril then its key-ups say so, until that is refused or over") {
  for (const bool refused : {false, true}) {
    Site site(with_statuses());
    site.over(burst(0x46, 3));
    site.over(start_id());
    site.over(start_id(2));
    if (refused) site.answer(0, false);
    if (!refused) site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_NORMAL});
    site.over(start_id());
    CHECK(site.events == Lines{"peril 4660", "release 4660", "peril 4660", "release 4660", "ptt 2",
                               "release 2", "ptt 4660", "release 4660"});
  }
}

TEST_CASE("when the radios cannot show a state then it is logged") {
  Site site;
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_IMMINENT_PERIL});
  site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_NORMAL});
  site.tell({.kind = LMR_INDICATION_ALERT, .on = 0});
  CHECK(site.logged("in imminent peril, which the radios cannot show"));
  CHECK(site.logged("back to normal"));
  CHECK(site.logged("the alert of sip:alice@mcptt.example has ended"));
  CHECK(site.aired.empty());
}

TEST_CASE("when a radio's alert is over then its key-up does not hide an MCPTT emergency") {
  for (const bool accepted : {false, true}) {
    Site site;
    site.over(alarm());
    site.answer(0, accepted);
    site.wait(5s);
    if (accepted) site.tell({.kind = LMR_INDICATION_ALERT, .on = 0});
    site.aired.clear();
    site.over(start_id() + hum(200));
    site.answer(1, true);
    site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = LMR_PRIORITY_EMERGENCY});
    site.wait(5s);
    CHECK(sound_in(site.aired) > 900);
  }
}

TEST_CASE("when an emergency is cancelled and another begins at once then that one is sounded") {
  Site site;
  site.over(alarm());
  site.over(start_id() + hum(200));
  site.answer(1, true);
  for (const std::uint32_t priority :
       {LMR_PRIORITY_EMERGENCY, LMR_PRIORITY_NORMAL, LMR_PRIORITY_EMERGENCY}) {
    site.tell({.kind = LMR_INDICATION_PRIORITY, .priority = priority});
  }
  site.wait(5s);
  CHECK(sound_in(site.aired) > 900);
}

TEST_CASE("when a radio asks anew while an acknowledgement waits then only the new answer counts") {
  for (const bool status : {false, true}) {
    Site site(with_statuses());
    site.play((status ? burst(0x46, 1) : alarm()) + silence(40));
    site.answer(0, true);
    site.over((status ? burst(0x46, 2) : alarm()) + silence(40));
    site.wait(5s);
    CHECK(site.aired.empty());
    site.answer(1, true);
    site.wait(1s);
    CHECK(messages_in(site.aired) ==
          Messages{status ? mdc::status_ack(unit) : mdc::emergency_ack(unit)});
  }
}

TEST_CASE("when the link comes back then an emergency that stands is sounded again, but once") {
  for (const std::uint32_t kind : {LMR_INDICATION_PRIORITY, LMR_INDICATION_ALERT}) {
    for (const bool stands : {false, true}) {
      Site site(Keys{{"link_timeout", "5s"}});
      site.wait(10s);
      site.tell({.kind = kind, .priority = LMR_PRIORITY_EMERGENCY, .on = 1});
      site.wait(10s);
      if (!stands) site.tell({.kind = kind});
      for (const bool sounds : {stands, false}) {
        site.aired.clear();
        site.unkey();
        site.wait(10s);
        CHECK((sound_in(site.aired) > 900) == sounds);
      }
    }
  }
}

}  // namespace lmr::analog::test
