#include "lmr-adapters/analog/usrp.hpp"
#include "tests/analog/site.hpp"

namespace lmr::analog::test {
namespace {

/// Every protocol with every rule that it can key by.
std::vector<Keys> keyings() {
  return {{},
          {{"keying", "packets"}},
          {{"keying", "voice"}},
          {{"protocol", "rtp"}},
          {{"protocol", "rtp"}, {"keying", "voice"}}};
}

}  // namespace

TEST_CASE("when an over has no ID then it is radio 0's, and all of it is passed on") {
  for (const auto& keys : keyings()) {
    for (const int length : {60, 400, 2000}) {
      Site site(keys);
      site.over(hum(length));
      site.wait(2s);
      CHECK(site.events == Lines{"ptt 0", "release 0"});
      CHECK(sound_in(site.speech) == length);
    }
  }
}

TEST_CASE("when an over has PTT IDs then it is that radio's, and only its speech is passed on") {
  for (const auto& keys : keyings()) {
    for (std::size_t shift = 0; shift < 160; shift += 13) {
      Site site(keys);
      site.over(silence(200) + Samples(shift) + start_id() + silence(10) + hum(600) + silence(10) +
                burst(0x01, 0x00) + hum(100));
      site.wait(2s);
      CHECK(site.events == Lines{"ptt 4660", "release 4660"});
      CHECK(sound_in(site.speech) == 600);
      CHECK(site.logged("radio 4660 (MDC 1234) keyed up"));
    }
  }
}

TEST_CASE("when an ID comes after the wait then the over goes on under it") {
  Site site;
  site.over(silence(900) + start_id() + silence(10) + hum(300));
  CHECK(site.events == Lines{"ptt 0", "release 0", "ptt 4660", "release 4660"});
  CHECK(sound_in(site.speech) == 300);
}

TEST_CASE("when the only ID is at the end then it names a short over, and is logged for a long") {
  Site site;
  site.over(hum(240) + silence(10) + burst(0x01, 0x00));
  site.over(hum(2000) + silence(10) + burst(0x01, 0x00));
  CHECK(site.events == Lines{"ptt 4660", "release 4660", "ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 2240);
  CHECK(site.logged("ended with the PTT ID of radio 4660 (MDC 1234)"));
}

TEST_CASE("when a second radio follows within the hang time then each has its own over") {
  Site site(Keys{{"protocol", "rtp"}});
  site.over(start_id(1) + hum(300) + start_id(2) + hum(300));
  site.wait(1s);
  CHECK(site.events == Lines{"ptt 1", "release 1", "ptt 2", "release 2"});
}

TEST_CASE("when packets stop with no end then the over ends after the hang time") {
  Site site;
  site.play(hum(1000));
  site.wait(260ms);
  CHECK(site.events == Lines{"ptt 0"});
  site.wait(40ms);
  CHECK(site.events == Lines{"ptt 0", "release 0"});
}

TEST_CASE("when audio comes with the PTT flag clear then it is no over, but its alarm counts") {
  Site site;
  for (const Frame& frame : frames_of(hum(1000) + alarm() + hum(1000))) {
    Datagram packet = Usrp(false).write(frame, {});
    packet[15] = 0;
    site.deliver(packet);
  }
  CHECK(site.events == Lines{"alert 4660"});
}

TEST_CASE("when keying is by voice then a soft onset and the pauses between words are kept") {
  Site site(Keys{{"keying", "voice"}});
  site.play(silence(2000) + hum(20) + silence(2000));
  CHECK(site.events.empty());
  site.play(hum(200, 200) + hum(400) + silence(900) + hum(400) + silence(1500));
  CHECK(site.events == Lines{"ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 1000);
}

TEST_CASE("when keying is by voice and the talker is slow to begin then the ID still holds") {
  Site site(Keys{{"keying", "voice"}});
  site.play(start_id() + silence(2000) + hum(400) + silence(1500));
  CHECK(site.events == Lines{"ptt 4660", "release 4660"});
}

TEST_CASE("when a carrier outlasts the time limit then it is cut off, but not an alarm over it") {
  Site site(Keys{{"time_limit", "5s"}});
  site.play(hum(8000));
  CHECK(site.events == Lines{"ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 5000);
  CHECK(site.logged("has been keyed up for 5s"));
  site.over(alarm());
  site.over(hum(100));
  CHECK(site.events == Lines{"ptt 0", "release 0", "alert 4660", "ptt 0", "release 0"});
}

TEST_CASE("when an over is only an alarm and a squelch tail then it is an alert and no call") {
  for (const auto& keys : keyings()) {
    for (const int tail : {0, 150}) {
      Site site(keys);
      site.over(silence(300) + alarm() + hum(tail));
      site.wait(2s);
      CHECK(site.events == Lines{"alert 4660"});
    }
  }
}

TEST_CASE("when speech follows an alarm then it is that radio's key-up, after the alert") {
  for (const auto& keys : keyings()) {
    Site site(keys);
    site.over(alarm() + silence(400) + hum(700));
    site.wait(2s);
    CHECK(site.events == Lines{"alert 4660", "ptt 4660", "release 4660"});
    CHECK(sound_in(site.speech) == 700);
  }
}

TEST_CASE("when a talking radio raises an alarm then it keys up anew, so as to be promoted") {
  Site site;
  site.over(start_id() + silence(10) + hum(400) + silence(10) + alarm() + silence(10) + hum(400));
  CHECK(site.events == Lines{"ptt 4660", "release 4660", "alert 4660", "ptt 4660", "release 4660"});
  CHECK(sound_in(site.speech) == 800);
}

TEST_CASE("when a burst is damaged, or has a second block, then all of it is muted") {
  Samples damaged = alarm();
  std::reverse(damaged.begin() + 700, damaged.end());
  Site site;
  site.over(hum(1000) + silence(10) + damaged + silence(10) + burst(0x35, 0x89) + hum(93) +
            silence(10) + hum(500));
  CHECK(site.events == Lines{"ptt 0", "release 0"});
  CHECK(sound_in(site.speech) == 1500);
  CHECK(site.logged("too damaged to read"));
  CHECK(site.logged("MDC op 35 arg 89 unit 1234 has no meaning"));
}

}  // namespace lmr::analog::test
