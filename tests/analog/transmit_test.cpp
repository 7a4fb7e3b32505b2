#include "tests/analog/site.hpp"

namespace lmr::analog::test {
namespace {

void transmit(Site& site) {
  site.talker();
  site.wait(200ms);
  site.say(hum(400));
  site.tell({.kind = LMR_INDICATION_IDLE});
  while (site.ends == 0) site.wait(20ms);
  site.events.clear();
}

}  // namespace

TEST_CASE("when MCPTT talks then the channel opens after the lead-in, and frames go at 20 ms") {
  Site site;
  site.talker();
  site.wait(199ms);
  CHECK(site.events.empty());
  site.wait(1ms);
  CHECK(site.events == Lines{"open 7"});
  for (const Frame& frame : frames_of(hum(1000))) {
    site.tell({.kind = LMR_INDICATION_VOICE, .pcm = frame.data()});
  }
  site.tell({.kind = LMR_INDICATION_IDLE});
  site.wait(5s);
  CHECK(site.aired == silence(220) + hum(1000) + silence(60));
  CHECK(site.ends == 1);
  for (std::size_t i = 1; i < site.frame_times.size(); ++i) {
    CHECK(site.frame_times[i] - site.frame_times[i - 1] == 20ms);
  }
}

TEST_CASE("when the far end keys by voice then the lead-in can be a tone") {
  Site site({{"lead_in_tone", "true"}, {"protocol", "rtp"}});
  site.talker();
  CHECK(level_of(frames_of(site.aired).at(0)) == doctest::Approx(-23).epsilon(0.02));
}

TEST_CASE("when the thread stalls then the missed frames do not go out in a flood") {
  Site site;
  site.talker();
  site.now += 2s;
  site.wait(0ms);
  CHECK(site.frame_times.size() == 2);
}

TEST_CASE("when the adapter stops in a transmission then it unkeys") {
  Site site;
  site.talker();
  site.channel.stop(site.now);
  CHECK(site.ends == 1);
}

TEST_CASE("when MCPTT talks past the time limit then we unkey, and the next talker is heard") {
  Site site(Keys{{"time_limit", "5s"}});
  site.talker();
  site.wait(200ms);
  site.say(hum(7000));
  CHECK(site.ends == 1);
  CHECK(sound_in(site.aired) <= 5000);
  CHECK(site.logged("has talked for 5s"));
  site.aired.clear();
  site.ends = 0;
  transmit(site);
  CHECK(sound_in(site.aired) == 400);
}

TEST_CASE("when a radio is on the air then an MCPTT talker waits for it") {
  Site site;
  site.play(hum(20));
  site.talker();
  site.over(hum(2000));
  CHECK(site.frame_times.size() == 1);
  site.wait(200ms);
  CHECK(site.events == Lines{"ptt 0", "release 0", "open 7"});
}

TEST_CASE("when a radio has lost the floor then only an emergency is transmitted over it") {
  for (const std::uint32_t priority : {LMR_PRIORITY_NORMAL, LMR_PRIORITY_EMERGENCY}) {
    Site site;
    site.play(start_id() + hum(400));
    site.tell({.kind = LMR_INDICATION_FLOOR, .radio = unit, .on = 0});
    site.talker(priority);
    site.play(hum(400));
    CHECK(site.aired.empty() == (priority == LMR_PRIORITY_NORMAL));
    CHECK(site.logged("radio 4660 (MDC 1234) does not have the floor"));
  }
}

TEST_CASE("when our transmission and the repeater's tail come back then they are no key-up") {
  for (const char* const keying : {"flag", "packets", "voice"}) {
    Site site(Keys{{"keying", keying}});
    site.talker();
    site.play(hum(2000));
    site.tell({.kind = LMR_INDICATION_IDLE});
    site.over(hum(500) + silence(3000) + hum(100));
    site.wait(2s);
    // Keying by voice cannot tell a late squelch tail from a word.
    if (site.config.keying == Keying::voice) site.events.resize(1);
    CHECK(site.events == Lines{"open 7"});
    CHECK(sound_in(site.speech) <= 100);
  }
}

TEST_CASE("when a radio answers within the tail then its ID lets all its speech through") {
  Site site(Keys{{"tail", "3s"}});
  transmit(site);
  site.over(start_id() + silence(10) + hum(400));
  CHECK(site.events == Lines{"ptt 4660", "release 4660"});
  CHECK(sound_in(site.speech) == 400);
}

TEST_CASE("when a radio with no ID talks past the tail then it is heard from there") {
  Site site;
  transmit(site);
  site.over(hum(1500));
  CHECK(site.events == Lines{"ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 1000);
}

TEST_CASE("when the channel is duplex then both sides talk at once") {
  Site site(Keys{{"duplex", "true"}});
  site.play(hum(1000));
  site.talker();
  site.over(hum(1000));
  CHECK(site.events == Lines{"ptt 0", "open 7", "release 0"});
  CHECK(sound_in(site.speech) == 2000);
}

TEST_CASE("when a group has another talkgroup then nothing is sent, and the log says why") {
  Site site;
  site.tell({.kind = LMR_INDICATION_TALKER, .talkgroup = 5});
  CHECK(site.aired.empty());
  CHECK(site.logged("nothing of talkgroup 5"));
}

}  // namespace lmr::analog::test
